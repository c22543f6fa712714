"""Fit hospitalization and time on scene: test on the latest fifth, then learn from everything."""

import logging
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any

import msgspec
import numpy as np
import pandas as pd
from sklearn.ensemble import HistGradientBoostingClassifier, HistGradientBoostingRegressor

from assistant.centre.past.calls import History
from assistant.errors import InputError
from assistant.history.columns import minutes
from models.calls.durations import Durations
from models.calls.facts import FACTS
from models.calls.model import (
    DISTRICTS,
    DURATIONS,
    HOSPITALIZATION,
    NAME,
    SCENE,
    Part,
    ordered_range,
)
from models.runtime.encoding import Encoder, Vector
from models.runtime.folder import StoredModel
from models.runtime.manifest import Provenance
from training.calls.dataset import LONGEST_MINUTES, is_latest, labelled, provenance
from training.calls.districts import learn_districts
from training.calls.support import caveats, gaps, includes_hospital_trip
from training.fitting.checks import check_for_leaks, refuse_if_too_few, refuse_if_too_little
from training.fitting.columns import fit_encoder
from training.fitting.cores import side_by_side
from training.fitting.export import Fitted, hold_out_for_export, package
from training.fitting.hiding import View, hidden_copies
from training.fitting.metrics import auc, calibration_error

log = logging.getLogger(__name__)

_QUANTILES = (np.arange(100) + 0.5) / 100
_MOST_CORRECTION = 0.03
_FEWEST_FOR_QUANTILES = 20
# Stand-ins, with a warning, for an export that has no hospital times.
_ASSUMED_MINUTES = {"transport": (5, 30), "handover": (15, 55)}
_VIEWS = (View(list(FACTS)), View(list(FACTS)), View(list(FACTS), patchy=True))


@dataclass(frozen=True)
class CallsRun:
    """`tested` is the latest fifth, with what a model fitted to the earlier calls said of it."""

    model: StoredModel
    tested: pd.DataFrame
    parts: tuple[Part, ...]


def prepare(
    history: History, parts: Collection[Part] = tuple(Part)
) -> tuple[pd.DataFrame, Provenance]:
    """The calls to learn from. `tested` marks the latest fifth of each source."""
    sieve = labelled(history, parts)
    calls = sieve.rows.reset_index(drop=True)
    calls["tested"] = is_latest(calls)
    if Part.HOSPITALIZATION not in parts:
        refuse_if_too_few(sieve)
        return calls.assign(hospitalized=np.nan), provenance(history, sieve)
    refuse_if_too_little(sieve, "hospitalized", "taken to hospital")
    if calls.loc[~calls["tested"], "hospitalized"].nunique() < 2:
        raise InputError("One class only: the earlier four fifths of the calls all ended alike.")
    return calls, provenance(history, sieve)


def train_call_models(history: History) -> CallsRun:
    """Fit the parts that the history supports. The card's warnings name the rest."""
    missing = gaps(history.calls)
    parts = tuple(part for part in Part if part not in missing)
    calls, data = prepare(history, parts)
    warnings = [*caveats(calls, missing), *history.warnings]
    earlier, tested = calls[~calls["tested"]], calls[calls["tested"]].copy()
    learn, check = hold_out_for_export(calls)
    graphs, tables = {}, {}
    log.info("Fitting to the earlier calls, to test on the latest fifth, and then to all.")
    if Part.HOSPITALIZATION in parts:
        warnings += check_for_leaks(calls, FACTS, "hospitalized")
        final, trial = side_by_side(fit_hospitalization, (learn, earlier))
        graphs[HOSPITALIZATION], tested["probability"] = final, trial.predict(tested)
    if Part.SCENE in parts:
        aims = side_by_side(partial(_adjusted_quantile, earlier), SCENE)
        scenes = side_by_side(lambda job: fit_scene(*job), product((learn, earlier), aims))
        graphs |= dict(zip(SCENE.values(), scenes[: len(aims)], strict=True))
        tested = _with_scene_estimates(tested, earlier, scenes[len(aims) :])
        durations, assumed = _durations(calls, graphs[SCENE[0.5]].predict(calls))
        tables[DURATIONS] = msgspec.json.encode(durations)
        warnings += assumed
    model = package(
        NAME,
        {file: (fitted, check) for file, fitted in graphs.items()},
        tables | {DISTRICTS: msgspec.json.encode(learn_districts(calls))},
        data,
        {str(source): measure(rows, parts) for source, rows in tested.groupby("source")},
        tuple(warnings),
    )
    return CallsRun(model, tested, parts)


def _with_scene_estimates(
    tested: pd.DataFrame, earlier: pd.DataFrame, trials: Iterable[Fitted]
) -> pd.DataFrame:
    low, median, high = ordered_range(*(trial.predict(tested) for trial in trials))
    usual = tested["source"].map(earlier.groupby("source")["scene_minutes"].median())
    return tested.assign(scene_low=low, scene_median=median, scene_high=high, usual_scene=usual)


def fit_hospitalization(calls: pd.DataFrame) -> Fitted:
    encoder = fit_encoder(calls, FACTS, calls["hospitalized"])
    boosting = HistGradientBoostingClassifier(**_settings(len(calls), encoder))
    return _fit(boosting, encoder, calls, calls["hospitalized"].to_numpy(int))


def fit_scene(calls: pd.DataFrame, quantile: float) -> Fitted:
    encoder = fit_encoder(calls, FACTS, np.log1p(calls["scene_minutes"]))
    settings = _settings(len(calls), encoder) | {"monotonic_cst": None, "min_samples_leaf": 150}
    boosting = HistGradientBoostingRegressor(loss="quantile", quantile=quantile, **settings)
    return _fit(boosting, encoder, calls, calls["scene_minutes"].to_numpy())


def measure(tested: pd.DataFrame, parts: Collection[Part] = tuple(Part)) -> dict[str, float]:
    figures: dict[str, float] = {"tested": len(tested)}
    if Part.HOSPITALIZATION in parts:
        taken, said = tested["hospitalized"], tested["probability"]
        figures |= {"auc": auc(taken, said), "calibration_error": calibration_error(taken, said)}
    return figures | (_measure_scene(tested) if Part.SCENE in parts else {})


def _measure_scene(tested: pd.DataFrame) -> dict[str, float]:
    actual = tested["scene_minutes"]
    _, predicted_band, actual_band = scene_bands(tested)
    return {
        "scene_error_minutes": (actual - tested["scene_median"]).abs().mean(),
        "always_median_error_minutes": (actual - tested["usual_scene"]).abs().mean(),
        "range_holds": actual.between(tested["scene_low"], tested["scene_high"]).mean(),
        "right_band": (predicted_band == actual_band).mean(),
    }


def scene_bands(tested: pd.DataFrame) -> tuple[Vector, Vector, Vector]:
    """Kiviladze's three ranges of time: their edges, and each call's predicted and actual one."""
    edges = np.quantile(tested["scene_minutes"], [1 / 3, 2 / 3]).round()
    return (
        edges,
        np.digitize(tested["scene_median"], edges),
        np.digitize(tested["scene_minutes"], edges),
    )


def _adjusted_quantile(calls: pd.DataFrame, quantile: float) -> float:
    """The quantile to fit so that new calls meet this one: fitted ranges come out too narrow."""
    if quantile == 0.5:
        return quantile
    latest = is_latest(calls)
    bound = fit_scene(calls[~latest], quantile).predict(calls[latest])
    below = (calls.loc[latest, "scene_minutes"] < bound).mean()
    return float(quantile + np.clip(quantile - below, -_MOST_CORRECTION, _MOST_CORRECTION))


def _settings(rows: int, encoder: Encoder) -> dict[str, Any]:
    """Small histories get few, shallow trees."""
    return {
        "max_iter": int(np.clip(rows // 100, 40, 200)),
        "max_depth": 3 if rows < 20_000 else 4 if rows < 200_000 else 6,
        "learning_rate": 0.07,
        "min_samples_leaf": 50,
        "l2_regularization": 20,
        "max_features": 0.5,
        # Categories are already ordered by outcome. Holding to that order resists overfitting.
        "monotonic_cst": [int(column.categories is not None) for column in encoder.columns],
        "early_stopping": False,
        "random_state": 0,
    }


def _fit(estimator: Any, encoder: Encoder, calls: pd.DataFrame, outcome: np.ndarray) -> Fitted:
    if not encoder.columns:
        raise InputError("No fact varies between the calls, so there is nothing to learn from.")
    rows, source = hidden_copies(encoder.matrix(calls), encoder, _VIEWS)
    return Fitted(estimator.fit(rows, outcome[source]), encoder)


def _durations(calls: pd.DataFrame, median: Vector) -> tuple[Durations, tuple[str, ...]]:
    multiple, outcome = calls["scene_minutes"] / np.maximum(median, 1), calls["hospitalized"]
    legs = {
        "transport": minutes(calls, "transport", "at_hospital"),
        "handover": minutes(calls, "at_hospital", "available"),
    }
    warnings = []
    for leg, spent in legs.items():
        legs[leg] = spent[spent.between(0, LONGEST_MINUTES)]
        if len(legs[leg]) < _FEWEST_FOR_QUANTILES:
            low, high = _ASSUMED_MINUTES[leg]
            legs[leg] = pd.Series([float(low), float(high)])
            warnings.append(f"There are no {leg} times, so {low} to {high} minutes is assumed.")
    # With no outcome, every call counts on both sides.
    durations = Durations(
        _quantiles(multiple[outcome != 0]),
        _quantiles(multiple[outcome != 1]),
        _quantiles(legs["transport"]),
        _quantiles(legs["handover"]),
        includes_hospital_trip(calls),
    )
    return durations, tuple(warnings)


def _quantiles(values: "pd.Series[float]") -> tuple[float, ...]:
    return tuple(np.quantile(values, _QUANTILES).round(3).tolist())
