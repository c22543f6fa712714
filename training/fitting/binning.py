"""Spare scikit-learn its slow way of binning weighted rows."""

import numpy as np

from models.runtime.encoding import Matrix

_BINS = 255
# Beyond this many rows scikit-learn bins a sample, which is quick.
_MOST_BINNED_WHOLE = 200_000


def binned(rows: Matrix) -> Matrix:
    """Each value moved to the nearest of 255 in its column.

    Given weights and more values than that, scikit-learn sorts the column once for every bin.
    It splits midway between values, so a raw value falls on the same side as its binned one.
    """
    if len(rows) > _MOST_BINNED_WHOLE:
        return rows
    rows = rows.copy()
    for column in rows.T:
        known = ~np.isnan(column)
        if len(np.unique(column[known])) > _BINS:
            kept = np.unique(np.quantile(column[known], np.linspace(0, 1, _BINS), method="lower"))
            column[known] = kept[np.searchsorted((kept[:-1] + kept[1:]) / 2, column[known])]
    return rows
