"""Training the forecast on Nashville, with the last two months held out."""

import tempfile
from pathlib import Path

from models.runtime.manifest import read_manifest
from tests.benchmarks.measure import program, seconds_and_gigabytes, show
from tests.support import SHARED


def main():
    files = {"crashes": "crashes.csv.gz", "segments": "segments.csv", "weather": "weather.csv"}
    inputs = [f"--{flag}={SHARED / 'nashville' / name}" for flag, name in files.items()]
    with tempfile.TemporaryDirectory() as scratch:
        out = Path(scratch, "models")
        seconds, peak = seconds_and_gigabytes(
            program("dispatch-train"), "forecast", *inputs, "--out", out
        )
        ours = read_manifest(out).models["forecast"].metrics["ours"]
    show("Average precision over each segment's own rate", ours["times_own_rate"], least=1.25)
    show("Train, backtest and report", seconds / 60, "min", most=5)
    show("Peak memory", peak, "GB", most=4)
