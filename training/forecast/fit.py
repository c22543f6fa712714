"""Fit the forecast, and backtest it on windows that it never saw."""

import logging
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

import msgspec
import numpy as np
import pandas as pd
from sklearn.ensemble import HistGradientBoostingRegressor

from assistant.errors import InputError
from models.forecast.features import NAMES, RECENT_NAMES
from models.forecast.model import CONTEXT, GRAPH, NAME, Context, corrected_chance, plain_chance
from models.forecast.windows import DAY, WEEK, starts_of, window_of
from models.runtime.encoding import Column, Encoder, Matrix, Vector
from models.runtime.folder import StoredModel
from models.runtime.manifest import Provenance
from training.fitting.binning import binned
from training.fitting.cores import side_by_side
from training.fitting.export import Fitted, hold_out_for_export, package
from training.forecast.dataset import SegmentWindows
from training.forecast.scoring import own_rate, quality

log = logging.getLogger(__name__)

OURS, OWN_RATE, SMOOTHED = "ours", "own rate by time of day", "smoothed rate"

_FEWEST_WINDOWS, _FEWEST_INCIDENTS = 12 * WEEK, 1000
_QUIET_ROWS = 600_000
_ROWS_AT_ONCE = 500_000

Predictor = Callable[[Matrix], Vector]


class Sample(NamedTuple):
    """Every row with an incident, and some without. Weighted, they stand for all of the rows."""

    rows: Matrix
    counts: Vector
    weights: Vector
    segments: Vector


@dataclass(frozen=True)
class ForecastRun:
    """`chances` and `counts` are by segment and tested window."""

    model: StoredModel
    windows: Vector
    chances: dict[str, Vector]
    counts: Vector

    def backtest(self, panel: SegmentWindows) -> pd.DataFrame:
        segments, windows = panel.grid(self.windows)
        ids = pd.Series(panel.roads.ids)
        # Ids that are plain numbers stay numbers, as they would be on reading the table.
        plain = ids.astype("int64") if ids.str.fullmatch(r"0|[1-9]\d{0,17}").all() else ids
        return pd.DataFrame(
            {
                "segment": plain.array.take(segments),
                "window_start": starts_of(windows).astype("datetime64[us]"),
                "probability": self.chances[OURS].ravel(),
            }
        )


def first_tested(panel: SegmentWindows, asked: datetime | None) -> int:
    """The day asked for, or else the last two months, or the last fifth of a short record."""
    start, end = panel.past.start, panel.past.end
    if asked is None:
        last_day = pd.Timestamp(starts_of(np.array(end - 1)).item())
        two_months = window_of((last_day.to_period("M") - 1).to_timestamp())
        return (
            min(max(two_months, (end - (end - start) // 5) // DAY * DAY), end - DAY)
            if end - start < 60 * WEEK
            else two_months
        )
    if not start < window_of(asked) < end:
        first, last = (str(day)[:10] for day in starts_of(np.array([start, end - 1])))
        raise InputError(f"--test-from must be after {first} and no later than {last}.")
    return window_of(asked)


def train_forecast(panel: SegmentWindows, split: int, files: tuple[str, ...]) -> ForecastRun:
    past, tested = panel.past, np.arange(split, panel.past.end)
    learned = int((past.windows < split).sum())
    predictors: dict[str, Predictor] = {OURS: plain_chance, SMOOTHED: plain_chance}
    graphs, warnings = {}, []
    if split - past.start < _FEWEST_WINDOWS or learned < _FEWEST_INCIDENTS:
        warnings.append(
            f"Too little history for a model: {(split - past.start) // DAY} days and {learned:,} "
            f"incidents, where it needs {_FEWEST_WINDOWS // DAY} and {_FEWEST_INCIDENTS:,}. "
            "The forecast is plain rates."
        )
    else:
        log.info(
            "Fitting the final model, and one to test on the last %d days.", len(tested) // DAY
        )
        earlier, everything = sample(panel, split), sample(panel, past.end)
        learn, check = hold_out_for_export(pd.DataFrame(everything.rows, columns=NAMES))
        final, trial = side_by_side(
            fit, (Sample(*(part[learn.index] for part in everything)), earlier)
        )
        graphs[GRAPH], predictors[OURS] = (final, check), predictor(trial)
    log.info("Backtesting on all %d segments.", len(panel.roads))
    chances = forecast(panel, tested, predictors) | {OWN_RATE: own_rate(panel, split, tested)}
    counts = panel.counts(*panel.grid(tested)).reshape(len(panel.roads), -1).astype(np.int16)
    context = Context(
        panel.roads.as_model_segments(),
        past.segments.tolist(),
        past.windows.tolist(),
        past.weather.tolist(),
        past.start,
        past.end,
    )
    dates = (str(day)[:10] for day in starts_of(np.array([past.start, past.end - 1])))
    data = Provenance(
        "Incidents on road segments",
        files,
        len(past.windows),
        next(dates),
        next(dates),
        panel.dropped,
    )
    metrics = {name: quality(counts, said) for name, said in chances.items()}
    baseline = metrics[OWN_RATE]["average_precision"]
    metrics[OURS]["times_own_rate"] = (
        metrics[OURS]["average_precision"] / baseline if baseline else np.nan
    )
    model = package(
        NAME, graphs, {CONTEXT: msgspec.json.encode(context)}, data, metrics, tuple(warnings)
    )
    return ForecastRun(model, tested, chances, counts)


def sample(panel: SegmentWindows, before: int, quiet_rows: int = _QUIET_ROWS) -> Sample:
    """Quiet rows are drawn more often from busy segments, where the fine distinctions matter."""
    past, random = panel.past, np.random.default_rng(0)
    # The first windows have too little behind them to resemble the ones to be forecast.
    first = past.start + (before - past.start) // 6
    inside = (past.windows >= first) & (past.windows < before)
    hits = np.unique(np.column_stack([past.segments, past.windows])[inside], axis=0)
    odds = np.bincount(hits[:, 0], minlength=len(panel.roads)) + 2.0
    draws = min(quiet_rows, len(panel.roads) * (before - first))
    segments = np.sort(random.choice(len(odds), draws, p=odds / odds.sum()))
    windows = random.integers(first, before, draws)
    is_quiet = panel.counts(segments, windows) == 0
    weights = ((before - first) * odds.sum() / (draws * odds[segments]))[is_quiet]
    segments, windows = np.vstack([hits, np.column_stack([segments, windows])[is_quiet]]).T
    weights = np.append(np.ones(len(hits)), weights)
    return Sample(
        panel.features(segments, windows), panel.counts(segments, windows), weights, segments
    )


def fit(learn: Sample) -> Fitted:
    rows, random = learn.rows.copy(), np.random.default_rng(0)
    # A console may lack recent incidents, weather or congestion, so some rows lack them too.
    for names in (RECENT_NAMES, ("weather",), ("congestion",)):
        rows[np.ix_(random.random(len(rows)) < 0.1, np.isin(NAMES, names))] = np.nan
    used = [
        name for name, column in zip(NAMES, rows.T, strict=True) if np.isnan(column).mean() < 0.99
    ]
    boosting = HistGradientBoostingRegressor(
        loss="poisson",
        max_iter=160,
        learning_rate=0.06,
        max_leaf_nodes=12,
        min_samples_leaf=500,
        l2_regularization=300,
        max_features=0.4,
        early_stopping=False,
        random_state=0,
    )
    # Weighting a ratio by its denominator is Poisson regression with the plain chance as offset.
    plain = plain_chance(learn.rows)
    inputs = binned(rows[:, np.isin(NAMES, used)])
    boosting.fit(inputs, (learn.counts > 0) / plain, learn.weights * plain)
    return _LogFitted(boosting, Encoder([Column(name) for name in used]))


class _LogFitted(Fitted):
    """skl2onnx exports a Poisson model without its link, so the logarithm is what must agree."""

    def __call__(self, rows: Matrix) -> Vector:
        return np.asarray(np.log(super().__call__(rows)))


def predictor(fitted: Fitted) -> Predictor:
    used = np.isin(NAMES, fitted.encoder.names)
    return lambda rows: corrected_chance(rows, fitted(rows[:, used]))


def forecast(
    panel: SegmentWindows, windows: Vector, predictors: Mapping[str, Predictor]
) -> dict[str, Vector]:
    """Each predictor's chances, by segment and window."""
    shape = len(panel.roads), len(windows)
    chances = {name: np.empty(shape, np.float32) for name in predictors}
    count = min(shape[1], math.ceil(shape[0] * shape[1] / _ROWS_AT_ONCE))
    parts = np.array_split(np.arange(shape[1]), count)

    def fill(job: tuple[Vector, Matrix]) -> None:
        part, rows = job
        for name, predict in predictors.items():
            chances[name][:, part] = predict(rows).reshape(shape[0], -1)

    side_by_side(fill, ((part, panel.features(*panel.grid(windows[part]))) for part in parts))
    return chances
