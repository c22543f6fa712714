import itertools
import json
import math
import shutil

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from models.crash.facts import FACTS, Level, level_of
from models.errors import ModelError
from models.library import Models
from models.runtime.folder import BUNDLED
from tests.support import GRAVE


def values_of(fact):
    if fact.kind == "choice":
        return st.sampled_from(fact.choices or ("Ford", "Never heard of"))
    return st.booleans() if fact.kind == "flag" else st.integers(*map(int, fact.limits))


@given(st.fixed_dictionaries({}, optional={name: values_of(fact) for name, fact in FACTS.items()}))
def test_any_subset_of_facts_gets_reasons_that_add_up(models, facts):
    need = models.crash.score(facts, 0.15)
    assert 0 < need.estimate < 1
    assert need.baseline + sum(r.effect for r in need.reasons) == pytest.approx(need.estimate)
    assert {reason.fact for reason in need.reasons} <= set(facts)


@pytest.mark.parametrize(
    ("extra", "tolerance"), [({}, 1e-6), ({"hour": 3, "sex": "male", "urban": False}, 0.015)]
)
def test_reasons_are_shapley_values(models, extra, tolerance):
    facts, graph = GRAVE | extra, models.crash.graph
    subsets = [s for n in range(len(facts) + 1) for s in itertools.combinations(facts, n)]
    rows = np.array([graph.encoder.row({name: facts[name] for name in s}) for s in subsets])
    worth = dict(zip(map(frozenset, subsets), graph(rows), strict=True))
    for reason in models.crash.score(facts, models.crash.held_out.base_rate).reasons:
        exact = sum(
            (worth[s | {reason.fact}] - worth[s]) / (len(facts) * math.comb(len(facts) - 1, len(s)))
            for s in worth
            if reason.fact not in s
        )
        assert reason.effect == pytest.approx(exact, abs=tolerance)


def test_unknown_lies_between_no_and_yes(models):
    no, unknown, yes = (
        models.crash.score(f, 0.15).estimate for f in ({"airbag": False}, {}, {"airbag": True})
    )
    assert no < unknown < yes
    assert unknown == pytest.approx(0.15, abs=0.01)


def test_reasons_are_in_plain_words(models):
    assert models.crash.score({"rollover": True}, 0.15).reasons[0].words == "Rolled over"


def test_the_level_is_that_of_the_hardest_fact():
    assert [level_of(f) for f in ({}, {"hour": 1, "age": 30}, {"belt": True})] == [
        Level.EASY,
        Level.MEDIUM,
        Level.VEHICLE,
    ]


def test_the_bundle_is_small_and_holds_only_onnx_and_json():
    assert sum(file.stat().st_size for file in BUNDLED.iterdir()) < 5_000_000
    assert {file.suffix for file in BUNDLED.iterdir()} - {".html"} == {".onnx", ".json"}


def edit_manifest(folder, change):
    manifest = json.loads((folder / "manifest.json").read_text())
    change(manifest)
    (folder / "manifest.json").write_text(json.dumps(manifest))


@pytest.mark.parametrize(
    ("damage", "why"),
    [
        (
            lambda folder: (folder / "crash.onnx").write_bytes(b"junk"),
            "does not match its checksum",
        ),
        (lambda folder: (folder / "crash.onnx").unlink(), "Cannot read"),
        (lambda folder: (folder / "manifest.json").write_text("{"), "is damaged"),
        (lambda folder: edit_manifest(folder, lambda m: m.update(format=2)), "Upgrade"),
        (
            lambda folder: edit_manifest(
                folder, lambda m: m["models"]["crash"]["features"]["crash.onnx"].pop()
            ),
            "cannot be run",
        ),
    ],
)
def test_a_damaged_model_is_replaced_by_the_reason(tmp_path, damage, why):
    folder = shutil.copytree(BUNDLED, tmp_path / "models")
    damage(folder)
    crash = Models.load(folder).crash
    assert isinstance(crash, ModelError)
    assert why in str(crash)


def test_a_long_stay_on_scene_makes_a_transport_less_likely(models):
    early, late = (models.calls.until_free.on_scene(spent, 16, 0.8) for spent in (0, 45))
    assert early.transport_chance == pytest.approx(0.8)
    assert late.transport_chance < 0.55
    assert models.calls.until_free.at_hospital(10_000).expected > 0
