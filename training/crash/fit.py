"""Fit the crash model, and score every person from a model that never saw their crash."""

import logging
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain

import msgspec
import numpy as np
import pandas as pd
from sklearn.ensemble import HistGradientBoostingClassifier

from assistant.errors import InputError
from models.budget.intervals import Estimate
from models.budget.rules import Rule
from models.budget.scores import ScoreCounts
from models.budget.thresholds import choose, outcome
from models.crash.facts import FACTS, Level
from models.crash.model import GRAPH, NAME, SCORES, HeldOutScores, ScoreRows
from models.crash.profiles import LEVELS, PROFILES, Profile
from models.runtime.encoding import Vector
from models.runtime.folder import StoredModel
from models.runtime.manifest import Provenance
from training.crash.dataset import Crashes, labelled
from training.crash.profiles import cut_down, held_out_scores, score_rows
from training.crash.recipes import VIEWS, recipe_for
from training.fitting.checks import check_for_leaks, refuse_if_too_little
from training.fitting.columns import fit_encoder
from training.fitting.cores import side_by_side
from training.fitting.export import Fitted, hold_out_for_export, package
from training.fitting.hiding import hidden_copies
from training.fitting.metrics import auc, calibration_error

log = logging.getLogger(__name__)

FOLDS = 5
REFERENCE_BUDGET = 0.05
# Enough to set a threshold by, and every profile scores them all twice.
_MOST_IN_TABLES = 60_000


@dataclass(frozen=True)
class CrashRun:
    """`people` has each one's `fold`. `scores` are held-out probabilities, in the same order."""

    model: StoredModel
    people: pd.DataFrame
    scores: dict[Level, Vector]
    spent_on_new_folds: dict[Level, Estimate]


def prepare(crashes: Crashes, use_weights: bool = False) -> tuple[pd.DataFrame, Provenance]:
    """The people to learn from, each with a weight and a fold."""
    sieve = labelled(crashes)
    if use_weights:
        if sieve.rows["weight"].isna().all():
            raise InputError("Survey weights were asked for, but there is no WEIGHT column.")
        sieve.drop("with no survey weight", ~(sieve.rows["weight"] > 0))
    refuse_if_too_little(sieve, "needed", "taken to hospital")
    people = sieve.rows.sort_values("id", ignore_index=True)
    people["weight"] = people["weight"] / people["weight"].mean() if use_weights else 1.0
    people["fold"] = _folds(people["crash"])
    description = crashes.description + (", with survey weights" if use_weights else "")
    dates = people["date"].min(), people["date"].max()
    return people, Provenance(
        description, crashes.files, len(people), *dates, sieve.dropped, crashes.skipped
    )


def train_crash_model(crashes: Crashes, use_weights: bool = False, long: bool = False) -> CrashRun:
    people, data = prepare(crashes, use_weights)
    warnings = check_for_leaks(people, FACTS, "needed")
    log.info("Fitting the final model, and one for each of %d folds.", FOLDS)
    learn, check = hold_out_for_export(people)
    final, *folds = side_by_side(
        partial(fit, long=long), chain([learn], _without_each_fold(people))
    )
    log.info("Scoring each kind of report.")
    scores = _level_scores(people, folds)
    spent = {level: spent_on_new_folds(people, scores[level]) for level in Level}
    held_out = held_out_tables(people, folds, final)
    model = package(
        NAME,
        {GRAPH: (final, check)},
        {SCORES: msgspec.json.encode(held_out)},
        data,
        {
            level: measure(people, scores[level]) | {"extra_runs_on_new_folds": spent[level].value}
            for level in Level
        },
        warnings,
    )
    return CrashRun(model, people, scores, spent)


def fit(people: pd.DataFrame, long: bool = False) -> Fitted:
    encoder = fit_encoder(people, FACTS, people["needed"])
    if not encoder.columns:
        raise InputError("No fact varies between the rows, so there is nothing to learn from.")
    rows, source = hidden_copies(encoder.matrix(people), encoder, VIEWS)
    settings, emphasis = recipe_for(len(people), long)
    weights = people["weight"].to_numpy()[source]
    if emphasis:
        weights = weights * np.repeat(emphasis, len(rows) // len(VIEWS))
    boosting = HistGradientBoostingClassifier(**settings, early_stopping=False, random_state=0)
    boosting.fit(rows, people["needed"].to_numpy(int)[source], weights if np.ptp(weights) else None)
    return Fitted(boosting, encoder)


def fit_folds(people: pd.DataFrame, long: bool = False) -> list[Fitted]:
    """For each fold, a model that never saw it."""
    return side_by_side(partial(fit, long=long), _without_each_fold(people))


def _without_each_fold(people: pd.DataFrame) -> Iterator[pd.DataFrame]:
    return (people[people["fold"] != fold] for fold in range(FOLDS))


def cross_validate(people: pd.DataFrame) -> dict[Level, Vector]:
    return _level_scores(people, fit_folds(people))


def _level_scores(people: pd.DataFrame, folds: list[Fitted]) -> dict[Level, Vector]:
    scores = side_by_side(
        lambda profile: held_out_scores(people, cut_down(people, profile), folds), LEVELS.values()
    )
    return dict(zip(LEVELS, scores, strict=True))


def held_out_tables(people: pd.DataFrame, folds: list[Fitted], final: Fitted) -> HeldOutScores:
    base_rate = float(np.average(people["needed"], weights=people["weight"]))
    if len(people) > _MOST_IN_TABLES:
        people = people.sample(_MOST_IN_TABLES, random_state=0)
    # Any other index builds its look-up table on first use, which two threads must not do at once.
    people = people.reset_index(drop=True)

    def table(profile: Profile) -> tuple[str, ScoreRows]:
        facts = cut_down(people, profile)
        return profile.id, score_rows(people, facts, held_out_scores(people, facts, folds), final)

    tables = dict(side_by_side(table, PROFILES))
    levels = {level: tables.pop(profile.id) for level, profile in LEVELS.items()}
    return HeldOutScores(base_rate, levels, tables)


def measure(people: pd.DataFrame, scores: Vector) -> dict[str, float]:
    needed, weights = people["needed"], people["weight"]
    counts = ScoreCounts.from_labels(scores, needed, weights)
    bought = outcome(counts, choose(counts, Rule.EXTRA_RUNS, REFERENCE_BUDGET).threshold).recall
    return {
        "auc": auc(needed, scores, weights),
        "calibration_error": calibration_error(needed, scores, weights),
        "recall_at_5_percent": bought.value,
        "recall_low": bought.low,
        "recall_high": bought.high,
    }


def spent_on_new_folds(people: pd.DataFrame, scores: Vector) -> Estimate:
    """Extra runs when each fold is judged by a threshold chosen on the other folds."""
    needed, weights, sent = people["needed"], people["weight"], np.zeros(len(people))
    for fold in range(FOLDS):
        own = (people["fold"] == fold).to_numpy()
        others = ScoreCounts.from_labels(scores[~own], needed[~own], weights[~own])
        threshold = choose(others, Rule.EXTRA_RUNS, REFERENCE_BUDGET).threshold
        sent[own] = threshold is not None and scores[own] >= threshold
    return outcome(ScoreCounts.from_labels(sent, needed, weights), 1).extra_runs


def _folds(crash: "pd.Series[int]") -> np.ndarray:
    """People in one crash share most of their facts, so they must share a fold."""
    position, distinct = pd.factorize(crash, sort=True)
    if len(distinct) < FOLDS * 10:
        raise InputError(f"Too few crashes: {len(distinct)}, and training needs {FOLDS * 10}.")
    return np.random.default_rng(0).permutation(len(distinct))[position] % FOLDS
