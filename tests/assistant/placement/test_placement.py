import itertools
import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from assistant.cli.main import main
from assistant.placement.balanced import balanced_greedy
from assistant.placement.orlib import read_orlib
from assistant.placement.p_median import solve
from tests.support import east, grid_region, run


@given(st.integers(0, 10_000), st.integers(1, 5), st.integers(0, 2), st.booleans())
def test_the_answer_and_its_bound_match_trying_every_choice(seed, added, fixed_count, whole):
    cost = np.random.default_rng(seed).random((12, 30)) * 20
    cost, fixed = cost.round() if whole else cost, list(range(fixed_count))
    choices = itertools.combinations(range(fixed_count, 12), added)
    best = min(cost[[*fixed, *choice]].min(axis=0).sum() for choice in choices)
    found = solve(cost, fixed_count + added, fixed)
    assert found.objective == pytest.approx(best, rel=1e-4)
    assert best * 0.999 <= found.lower_bound <= best * (1 + 1e-6)
    assert set(fixed) <= set(found.sites)
    assert len(set(found.sites)) == fixed_count + added


def test_out_of_time_the_bound_is_still_honest():
    cost = np.random.default_rng(0).random((60, 60))
    hurried, optimum = solve(cost, 6, seconds=0), solve(cost, 6).objective
    assert hurried.lower_bound < optimum <= hurried.objective


@pytest.mark.parametrize(("name", "optimum"), [("pmed1", 5819), ("pmed6", 7824), ("pmed15", 1729)])
def test_known_optima(shared, name, optimum):
    file = shared / f"p-median/{name}.txt"
    result = json.loads(run(main, "place", "--orlib", file, "--json").stdout)
    assert (result["objective"], result["lower_bound"]) == (optimum, optimum)
    assert read_orlib(file)[0][np.array(result["sites"]) - 1].min(axis=0).sum() == optimum


def test_balance_evens_out_the_work():
    places = np.concatenate([np.linspace(0, 1, 30), [20, 40]])
    distance, demand = abs(places[:, None] - places), np.ones(32)

    def busiest(balance):
        return np.bincount(
            distance[balanced_greedy(distance, demand, 3, balance)].argmin(axis=0)
        ).max()

    assert busiest(2) < busiest(0) == 30


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("2 1 3\n1 2 5\n", "only 2 candidates"),
        ("3 1 1\n1 2 5\n", "node 3 is unreachable"),
        ("2 2 1\n1 2 5\n", "has 1 edges"),
        ("2 1 1\n1 two 5\n", "line 2"),
    ],
)
def test_bad_instances_are_refused(tmp_path, text, why):
    (tmp_path / "instance.txt").write_text(text)
    assert why in run(main, "place", "--orlib", tmp_path / "instance.txt", expect=1).stderr


def test_the_next_station_goes_where_the_fixed_one_serves_worst(tmp_path):
    grid_region().write(tmp_path / "region")
    crashes = [east(0.5)] * 30 + [east(9.5, 3)] * 10 + [east(0, -40)]
    lines = (f"2025-01-01 10:00,{point}" for point in crashes)
    (tmp_path / "crashes.csv").write_text("\n".join(["time,latitude,longitude", *lines]))
    (tmp_path / "fixed.csv").write_text(f"name,latitude,longitude\nWest,{east(0)}\n")
    files = (
        "--region",
        tmp_path / "region",
        "--demand",
        tmp_path / "crashes.csv",
        "--fixed",
        tmp_path / "fixed.csv",
    )
    result = run(main, "place", *files, "--sites", 1, "--report", tmp_path / "sites.html", "--json")
    found = json.loads(result.stdout)
    assert [(s["name"], s["share"], s["fixed"]) for s in found["sites"]] == [
        ("West", 0.75, True),
        ("Street 3", 0.25, False),
    ]
    assert found["lower_bound"] == pytest.approx(found["objective"], rel=1e-4)
    assert found["objective"] < found["with_fixed_only"]
    assert "1 of 41 demand points are unreachable" in result.stderr
    assert "data:image/svg+xml" in (tmp_path / "sites.html").read_text()
