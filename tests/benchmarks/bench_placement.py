"""The p-median solver: the OR-Library, spopt beside it, and Nashville's segments."""

import json
import tempfile
import time
from pathlib import Path

import numpy as np
import pulp
from spopt.locate import PMedian

from assistant.placement.orlib import read_orlib
from assistant.placement.p_median import solve
from tests.benchmarks.measure import output_of, program, seconds_and_gigabytes, show
from tests.support import SHARED


def main():
    folder = SHARED / "p-median"
    optima = dict(
        line.split()
        for line in (folder / "pmedopt.txt").read_text().splitlines()[1:]
        if line.strip()
    )
    instances, solved, proved, slowest = sorted(folder.glob("pmed[0-9]*.txt")), 0, 0, 0
    for file in instances:
        start = time.perf_counter()
        result = json.loads(output_of("dispatch-assistant", "place", "--orlib", file, "--json"))
        slowest = max(slowest, time.perf_counter() - start)
        solved += result["objective"] == float(optima[file.stem])
        proved += result["objective"] == result["lower_bound"]
    show("OR-Library instances at the known optimum", solved, least=len(instances))
    show("Of those, proved optimal", proved)
    show("The slowest, as a whole command", slowest, "s", most=30)

    for name in ("pmed6", "pmed11"):
        distances, count = read_orlib(folder / f"{name}.txt")
        start = time.perf_counter()
        ours = solve(distances, count)
        between = time.perf_counter()
        theirs = PMedian.from_cost_matrix(distances, np.ones(len(distances)), count).solve(
            pulp.HiGHS(msg=False), results=False
        )
        end = time.perf_counter()
        assert round(theirs.problem.objective.value()) == ours.objective
        show(f"{name}: spopt with HiGHS", end - between, "s")
        show(f"{name}: times faster than spopt", (end - between) / (between - start), least=10)

    with tempfile.TemporaryDirectory() as scratch:
        region, result = Path(scratch, "region"), Path(scratch, "sites.json")
        output_of(
            "dispatch-assistant",
            "region",
            "build",
            "--roads",
            SHARED / "nashville/segments.csv",
            "--out",
            region,
        )
        asked = (
            "--region",
            region,
            "--demand",
            SHARED / "nashville/crashes.csv.gz",
            "--sites",
            "20",
            "--json",
        )
        with result.open("w") as output:
            seconds, peak = seconds_and_gigabytes(
                program("dispatch-assistant"), "place", *asked, output=output
            )
        show(
            "Nashville, p = 20: gap to the bound",
            100 * json.loads(result.read_text())["gap"],
            "%",
            most=1,
        )
        show("Nashville, p = 20: time", seconds, "s", most=60)
        show("Nashville, p = 20: peak memory", peak, "GB", most=4)
