"""San Francisco's twelve days through `shadow`, on the city's centrelines."""

import json
import resource
import tempfile
from pathlib import Path

from assistant.cli.main import main as assistant
from tests.benchmarks.measure import program, seconds_and_gigabytes, show
from tests.support import SHARED, run


def main():
    city, calls = SHARED / "san-francisco", SHARED / "calls/sf-2018-citywide-12-days.zip"
    with tempfile.TemporaryDirectory() as folder:
        region, printed = Path(folder, "region"), Path(folder, "result.json")
        places = ("--stations", city / "stations.geojson", "--hospitals", city / "hospitals.csv")
        roads = ("--roads", city / "centrelines.zip")
        run(assistant, "region", "build", *roads, *places, "--out", region)
        flags = ("--region", region, "--out", Path(folder, "report.html"), "--json")
        with printed.open("wb") as output:
            command = (program("dispatch-assistant"), "shadow", calls, *flags)
            seconds, gigabytes = seconds_and_gigabytes(*command, output=output)
        result = json.loads(printed.read_text())
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    show("Twelve days, with the report", seconds, "s", most=60)
    show("Processor time", used.ru_utime + used.ru_stime, "s")
    show("Memory", gigabytes, "GB")
    for group, figures in {"agreement": result["agreement"], **result["estimates"]}.items():
        for name, figure in figures.items():
            if isinstance(figure, int | float):
                show(f"{group.capitalize()}: {name.replace('_', ' ')}", figure)
