"""San Francisco as the benchmarks use it."""

from pathlib import Path

from tests.benchmarks.measure import output_of
from tests.support import SHARED

CALLS = SHARED / "calls/sf-2018-citywide-12-days.zip"


def built_region(scratch, roads="roads.geojson"):
    files = {"roads": roads, "stations": "stations.geojson", "hospitals": "hospitals.csv"}
    inputs = (f"--{flag}={SHARED / 'san-francisco' / name}" for flag, name in files.items())
    folder = Path(scratch, "region")
    output_of(
        "dispatch-assistant",
        "region",
        "build",
        *inputs,
        "--timezone=America/Los_Angeles",
        "--out",
        folder,
    )
    return folder
