"""Measures of a probability against what happened."""

import numpy as np
from numpy.typing import ArrayLike
from sklearn.metrics import roc_auc_score

from models.runtime.encoding import Vector

_BINS = 10


def auc(happened: ArrayLike, scores: ArrayLike, weights: ArrayLike | None = None) -> float:
    """NaN where only one outcome occurs."""
    if len(np.unique(happened)) < 2:
        return np.nan
    return float(roc_auc_score(happened, scores, sample_weight=weights))


def calibration_curve(
    happened: ArrayLike, probability: ArrayLike, weights: ArrayLike | None = None
) -> tuple[Vector, Vector, Vector]:
    """Mean prediction, observed share and total weight, in ten bins of equal count."""
    said = np.asarray(probability, np.float64)
    weight = np.ones(len(said)) if weights is None else np.asarray(weights, np.float64)
    bins = np.searchsorted(np.quantile(said, np.arange(1, _BINS) / _BINS), said)
    total = np.bincount(bins, weight)
    used = total > 0
    predicted, observed = (
        np.bincount(bins, weight * values)[used] / total[used]
        for values in (said, np.asarray(happened, np.float64))
    )
    return predicted, observed, total[used]


def calibration_error(
    happened: ArrayLike, probability: ArrayLike, weights: ArrayLike | None = None
) -> float:
    predicted, observed, total = calibration_curve(happened, probability, weights)
    return float(np.average(abs(predicted - observed), weights=total))
