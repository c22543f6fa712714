"""Trees that rise with delta-V, calibrated to the survey's weights on crashes they never saw."""

import logging
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
import pandas as pd
from sklearn.ensemble import HistGradientBoostingClassifier
from sklearn.linear_model import LogisticRegression

from models.runtime.encoding import Vector
from models.severity.facts import DELTA_V, FACTS
from models.severity.model import Calibration, Line, log_odds
from training.crash.fit import FOLDS
from training.fitting.columns import fit_encoder
from training.fitting.cores import side_by_side
from training.fitting.export import Fitted, hold_out_for_export
from training.fitting.hiding import View, hidden_copies, patchy

log = logging.getLogger(__name__)


class Shown(StrEnum):
    """Which facts a held-out score was given."""

    ALL = "all facts"
    NO_PERSON = "without age and sex"
    PATCHY = "delta-V and a random share of the rest"
    NO_DELTA_V = "without delta-V"


_IMPERSONAL = [name for name in FACTS if name not in ("age", "sex")]
_VIEWS = (View(list(FACTS)), View(_IMPERSONAL), *[View(list(FACTS), patchy=True)] * 2)
# The weights span five orders of magnitude. In full, they would leave a few rows to teach it all.
_WEIGHT_POWER = 0.25
# A harder crash, a rollover, a second impact, a fire or an open belt never lowers a chance.
_DIRECTIONS = {DELTA_V: 1, "rollover": 1, "impacts": 1, "fire": 1, "belt": -1}


@dataclass(frozen=True)
class Learned:
    """`scores` are calibrated and held out, in the order of `people`. `check` was not fitted to."""

    people: pd.DataFrame
    scores: dict[Shown, Vector]
    calibration: Calibration
    fitted: Fitted
    check: pd.DataFrame


def learn(people: pd.DataFrame, outcome: str) -> Learned:
    folds = [(people["fold"] == fold).to_numpy() for fold in range(FOLDS)]
    raw = {shown: np.empty(len(people)) for shown in Shown}
    log.info("Fitting the final model for %r, and one for each of %d folds.", outcome, FOLDS)
    rows, check = hold_out_for_export(people)
    parts = [rows, *(people[~own] for own in folds)]
    final, *trials = side_by_side(lambda part: fit(part, outcome), parts)
    for own, trial in zip(folds, trials, strict=True):
        for shown, estimates in _estimates(trial, people[own]).items():
            raw[shown][own] = estimates
    scores = {shown: np.empty(len(people)) for shown in Shown}
    for own in folds:
        calibration = _calibration(people, outcome, raw, ~own)
        for shown in Shown:
            has_delta_v = people[DELTA_V][own].notna().to_numpy() & (shown is not Shown.NO_DELTA_V)
            scores[shown][own] = calibration(raw[shown][own], has_delta_v)
    calibration = _calibration(people, outcome, raw, np.ones(len(people), bool))
    return Learned(people, scores, calibration, final, check)


def fit(people: pd.DataFrame, outcome: str) -> Fitted:
    encoder = fit_encoder(people, FACTS, people[outcome])
    rows, source = hidden_copies(encoder.matrix(people), encoder, _VIEWS)
    boosting = HistGradientBoostingClassifier(
        max_iter=160,
        learning_rate=0.08,
        max_leaf_nodes=20,
        min_samples_leaf=200,
        l2_regularization=50,
        max_features=0.4,
        monotonic_cst=[_DIRECTIONS.get(name, 0) for name in encoder.names],
        early_stopping=False,
        random_state=0,
    )
    weights = people["weight"].to_numpy() ** _WEIGHT_POWER
    boosting.fit(rows, people[outcome].to_numpy(int)[source], (weights / weights.mean())[source])
    return Fitted(boosting, encoder)


def _estimates(fitted: Fitted, people: pd.DataFrame) -> dict[Shown, Vector]:
    encoder = fitted.encoder
    rows = encoder.matrix(people)
    is_delta_v = np.array(encoder.names) == DELTA_V
    return {
        Shown.ALL: fitted(rows),
        Shown.NO_PERSON: fitted(encoder.only(rows, _IMPERSONAL)),
        Shown.PATCHY: fitted(np.where(is_delta_v, rows, patchy(rows, np.random.default_rng(1)))),
        Shown.NO_DELTA_V: fitted(encoder.only(rows, FACTS.keys() - {DELTA_V})),
    }


def _calibration(
    people: pd.DataFrame, outcome: str, raw: dict[Shown, Vector], used: Vector
) -> Calibration:
    measured = used & people[DELTA_V].notna().to_numpy()
    # Rich reports and bare ones share a line.
    rich_and_bare = [raw[shown][measured] for shown in (Shown.ALL, Shown.PATCHY)]
    return Calibration(
        _line(people[measured], outcome, rich_and_bare),
        _line(people[used], outcome, [raw[Shown.NO_DELTA_V][used]]),
    )


def _line(people: pd.DataFrame, outcome: str, scorings: list[Vector]) -> Line:
    said = log_odds(np.concatenate(scorings))
    happened, weights = (np.tile(people[c], len(scorings)) for c in (outcome, "weight"))
    line = LogisticRegression(C=1e6, tol=1e-6)
    line.fit(said[:, np.newaxis], happened, weights / weights.mean())
    # A falling line would undo the rise with delta-V.
    if line.coef_.item() <= 0:
        return Line(0, log_odds(np.array(np.average(happened, weights=weights))).item())
    return Line(line.coef_.item(), line.intercept_.item())
