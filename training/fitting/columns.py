"""Choose a model's inputs from its training rows."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from models.runtime.encoding import Column, Encoder, category_key
from models.runtime.facts import Fact

_MOST_CATEGORIES = 1000
_RAREST_FACT = 0.001
# A category's average is pulled towards the overall one as if by this many rows.
_PRIOR_ROWS = 10


def fit_encoder(rows: pd.DataFrame, facts: Mapping[str, Fact], outcome: ArrayLike) -> Encoder:
    """Use each fact that varies. Categories are ordered by outcome, so that trees split them well.

    skl2onnx exports scikit-learn's own categorical splits wrongly, so they cannot be used.
    """
    target = np.asarray(outcome, np.float64)
    return Encoder(
        [
            Column(name, _by_outcome(rows[name], target) if fact.kind == "choice" else None)
            for name, fact in facts.items()
            if name in rows
            and rows[name].nunique() > 1
            and rows[name].notna().mean() >= _RAREST_FACT
        ]
    )


def _by_outcome(values: "pd.Series[str]", target: np.ndarray) -> tuple[str, ...]:
    totals = pd.Series(target, values.index).groupby(values, observed=True).agg(["sum", "size"])
    totals = totals.groupby(category_key).sum().nlargest(_MOST_CATEGORIES, "size")
    smoothed = (totals["sum"] + _PRIOR_ROWS * target.mean()) / (totals["size"] + _PRIOR_ROWS)
    return tuple(smoothed.sort_values(kind="stable").index)
