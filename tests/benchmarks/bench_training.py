"""Training on enlarged copies of the real files. The copies say nothing about quality."""

import tempfile
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd

from tests.benchmarks.measure import program, seconds_and_gigabytes, show
from tests.support import SHARED


def enlarged_crashes(folder, copies=15):
    folder.mkdir()
    with zipfile.ZipFile(SHARED / "crashes/ges-2013-drivers.zip") as archive:
        for name in archive.namelist():
            table = pd.read_csv(archive.open(name))
            parts = [
                table.assign(CASENUM=table["CASENUM"] + copy * 10**8) for copy in range(copies)
            ]
            pd.concat(parts).to_csv(folder / name, index=False)
    return folder


def enlarged_calls(file, rows=2_700_000):
    """New York's 32 columns over and over, with a caller's number and an age as Kiviladze has."""
    table = pd.read_csv(SHARED / "calls/nyc-2013-2017-sample.csv.gz", dtype=str)
    random = np.random.default_rng(0)
    for copy in range(-(-rows // len(table))):
        table.assign(
            CAD_INCIDENT_ID=f"{copy + 1}-" + table["CAD_INCIDENT_ID"],
            PHONE=random.integers(10**6, 2 * 10**6, len(table)),
            AGE=random.integers(0, 100, len(table)),
        ).to_csv(file, mode="a", header=copy == 0, index=False)
    layout = Path(__file__).parents[2] / "assistant/history/layouts/new-york.toml"
    mapping = file.with_suffix(".toml")
    mapping.write_text(
        layout.read_text().replace("[columns]", '[columns]\ncaller = "PHONE"\nage_years = "AGE"')
    )
    return file, "--mapping", mapping


def main():
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for name, arguments, minutes, gigabytes in (
            ("716,000 crash rows", ("crash", enlarged_crashes(folder / "crashes")), 10, 4),
            ("2.7 million calls", ("calls", *enlarged_calls(folder / "calls.csv")), 15, 6),
        ):
            seconds, peak = seconds_and_gigabytes(
                program("dispatch-train"), *arguments, "--out", folder / "models"
            )
            show(f"Train on {name}", seconds / 60, "min", most=minutes)
            show(f"Train on {name}, peak memory", peak, "GB", most=gigabytes)
