import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import isotonic_regression

from assistant.advice.reports import held_out_scores, models_in_use
from models.budget.intervals import proportion
from models.budget.rules import EXAMPLE_VALUES, Budget, Rule
from models.budget.scores import ScoreCounts
from models.budget.thresholds import HANDFUL, choose, outcome
from tests.support import run
from training.cli.main import main


def threshold(file, flag, value):
    return json.loads(run(main, "threshold", file, flag, value, "--json").stdout)


def test_burkmans_table_4(shared):
    found = threshold(shared / "scores/random-forest-hard.csv", "--max-extra-runs", 0.05)
    assert (found["false_positives"], found["true_positives"], found["warnings"]) == (
        5371,
        5805,
        [],
    )
    low, high = found["intervals"]["threshold"]
    assert 0.257 < low < found["threshold"] < high < 0.2595


@pytest.mark.parametrize(
    ("flag", "value", "expected"),
    [("--min-precision", "2/3", 0.277), ("--min-probability", "50%", 0.272)],
)
def test_burkmans_other_two_thresholds(shared, flag, value, expected):
    found = threshold(shared / "scores/random-forest-hard.csv", flag, value)
    assert found["threshold"] == pytest.approx(expected, abs=0.001)


def test_coarse_scores_are_called_so_and_stay_under_the_cap(shared):
    found = threshold(shared / "scores/balanced-bagging-hard.csv", "--max-extra-runs", 0.05)
    assert "too coarse" in found["warnings"][0]
    assert found["extra_runs"] <= 0.05


@pytest.mark.parametrize(
    ("name", "why"), [("random-forest-medium", "No threshold"), ("logistic-easy", "handful")]
)
def test_a_precision_out_of_reach_is_not_feasible(shared, name, why):
    found = threshold(shared / f"scores/{name}.csv", "--min-precision", "2/3")
    assert (found["feasible"], found["threshold"], found["true_positives"]) == (False, None, 0)
    assert why in found["warnings"][0]


def test_rows_and_counts_give_the_same_answer(tmp_path):
    (tmp_path / "counts.csv").write_text("score,not_needed,needed\n0.9,2,40\n0.1,90,10\n0.5,3,10\n")
    rows = ["0.9,0"] * 2 + ["0.9,1"] * 40 + ["0.1,0"] * 90 + ["0.1,1", "0.5,1"] * 10 + ["0.5,0"] * 3
    (tmp_path / "rows.csv").write_text("\n".join(["score,label", *rows]))
    counted, listed = (
        threshold(tmp_path / f, "--max-extra-runs", 0.1) for f in ("counts.csv", "rows.csv")
    )
    assert counted == listed
    assert (counted["threshold"], counted["false_positives"]) == (0.5, 5)


@pytest.mark.parametrize(
    ("content", "why"),
    [
        ("score,label\n0.1,1\n0.2,1\n", "both classes"),
        ("score,label\n0.1,1\n0.2,7\n", "row 3, column 'label'"),
        ("score,not_needed,needed\n0.1,-1,4\n", "cannot be negative"),
    ],
)
def test_bad_scores_are_refused(tmp_path, content, why):
    (tmp_path / "scores.csv").write_text(content)
    assert (
        why
        in run(main, "threshold", tmp_path / "scores.csv", "--min-precision", 0.5, expect=1).stderr
    )


@given(
    st.lists(st.tuples(st.integers(1, 400), st.integers(1, 400)), min_size=1, max_size=30),
    st.floats(0.01, 0.99),
)
def test_no_threshold_ever_breaks_its_rule(rows, value):
    counts = ScoreCounts.from_counts(np.arange(len(rows)), *np.transpose(rows))
    for rule in Rule:
        chosen = choose(counts, rule, value).threshold
        bought = outcome(counts, chosen)
        if rule is Rule.EXTRA_RUNS:
            assert bought.extra_runs.value <= value + 1e-9
            assert chosen in (None, 0) or outcome(counts, chosen - 1).extra_runs.value > value
        elif chosen is not None:
            assert bought.precision.value >= value - 1e-9


@pytest.mark.parametrize("base_rate", [0.08, 0.15, 0.4])
@pytest.mark.parametrize(
    ("rule", "value"), [(Rule.EXTRA_RUNS, 0.05), (Rule.PRECISION, 0.5), (Rule.CHANCE, 0.4)]
)
def test_the_budget_holds_for_every_profile_and_so_for_any_mix(models, rule, value, base_rate):
    terms = models_in_use(models, Budget(rule, value, base_rate)).terms
    scores = held_out_scores(models.crash, models.severity).at_base_rate(base_rate)
    assert terms.keys() == scores.keys()
    for id, counts in scores.items():
        if (chosen := terms[id].threshold) is None:
            continue
        at = counts.first_sent(chosen)
        hits = base_rate * counts.needed[at:].sum() / counts.needed.sum()
        misses = (1 - base_rate) * counts.not_needed[at:].sum() / counts.not_needed.sum()
        if rule is Rule.EXTRA_RUNS:
            assert misses / base_rate <= value + 1e-9
        else:
            assert outcome(counts, chosen).sent >= HANDFUL
            assert hits / (hits + misses) >= value - 1e-9


@pytest.mark.parametrize("rule", Rule)
def test_each_of_burkmans_examples_is_feasible_with_the_bundled_model(models, rule):
    assert models_in_use(models, Budget(rule, EXAMPLE_VALUES[rule])).threshold


def test_intervals_cover_the_truth_about_as_often_as_they_say():
    draws = np.random.default_rng(0).binomial(200, 0.05, 2000)
    covered = np.mean([(found := proportion(n, 200)).low <= 0.05 <= found.high for n in draws])
    assert 0.93 < covered < 0.98


@given(st.lists(st.tuples(st.integers(0, 30), st.booleans(), st.floats(0.01, 50)), min_size=1))
def test_the_chance_is_smoothed_as_scipy_would(people):
    scores, needed, weights = zip((0, True, 1), (30, False, 1), *people, strict=True)
    counts = ScoreCounts.from_labels(np.divide(scores, 30), needed, weights)
    everyone = counts.needed + counts.not_needed
    expected = isotonic_regression(counts.needed / everyone, weights=everyone).x
    assert counts.smoothed_chance == pytest.approx(expected)
