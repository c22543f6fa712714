"""One score with its reasons."""

import numpy as np

from models.library import Models
from tests.benchmarks.measure import milliseconds, show
from tests.support import GRAVE, SHARED
from training.crash.dataset import read_nhtsa


def main():
    crash = Models.load().crash
    people = read_nhtsa([SHARED / "crashes/ges-2013-drivers.zip"]).people
    fullest = people[crash.graph.encoder.names].dropna().iloc[0].to_dict()
    for name, facts in (("5 facts", GRAVE), (f"all {len(fullest)} facts", fullest)):
        times = milliseconds(lambda facts=facts: crash.score(facts, 0.15), 500)
        show(f"Score with reasons, {name}, 99th percentile", np.quantile(times, 0.99), "ms", most=5)
