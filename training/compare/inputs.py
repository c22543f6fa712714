"""Inputs for candidates that cannot take missing values or ordered categories."""

import warnings

import numpy as np
from sklearn.ensemble import RandomForestRegressor
from sklearn.experimental import enable_iterative_imputer  # noqa: F401
from sklearn.impute import IterativeImputer

from models.runtime.encoding import Encoder, Matrix

_BINS = 8
_RAREST_KEPT = 10


def one_hot(encoder: Encoder, learn: Matrix, test: Matrix) -> tuple[Matrix, Matrix]:
    """A column for each category, each bin of a number, and "unknown". Numbers stay too, scaled."""
    both, blocks = np.vstack([learn, test]), []
    for at, column in enumerate(encoder.columns):
        values, known = both[:, at], learn[~np.isnan(learn[:, at]), at]
        if column.categories is None and len(np.unique(known)) > 2:
            blocks.append(np.nan_to_num((values - known.mean()) / known.std())[:, np.newaxis])
            edges = np.unique(np.quantile(known, np.arange(1, _BINS) / _BINS))
            values = np.where(np.isnan(values), np.nan, np.searchsorted(edges, values))
        codes = np.nan_to_num(values, nan=-1)
        seen, counts = np.unique(codes[: len(learn)], return_counts=True)
        blocks.append(codes[:, np.newaxis] == seen[counts >= _RAREST_KEPT])
    matrix = np.hstack(blocks, dtype=np.float32)
    return matrix[: len(learn)], matrix[len(learn) :]


def forest_imputed(learn: Matrix, test: Matrix) -> tuple[Matrix, Matrix]:
    """Burkman's round robin: a forest fills each fact from the others, fitted on `learn` alone."""
    forest = RandomForestRegressor(20, min_samples_leaf=10, max_features="sqrt", random_state=0)
    imputer = IterativeImputer(
        forest,
        max_iter=2,
        initial_strategy="most_frequent",
        skip_complete=True,
        keep_empty_features=True,
        random_state=0,
    )
    with warnings.catch_warnings(action="ignore"):
        return imputer.fit_transform(learn).round(), imputer.transform(test).round()
