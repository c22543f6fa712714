"""Poisson models of the number of incidents, made to answer as classifiers do."""

from typing import Self

import numpy as np
from sklearn.linear_model import LogisticRegression, PoissonRegressor

from models.runtime.encoding import Matrix, Vector

_EM_ROUNDS = 4


class Poisson:
    counts_incidents = True

    def __init__(self) -> None:
        self._rate = PoissonRegressor(alpha=1e-7, solver="newton-cholesky", warm_start=True)

    def fit(self, rows: Matrix, counts: Vector, sample_weight: Vector) -> Self:
        self._rate.fit(rows.astype(np.float64), counts, sample_weight)
        return self

    def predict_proba(self, rows: Matrix) -> Vector:
        any_at_all = -np.expm1(-self._rate.predict(rows)) * self._can_happen(rows)
        return np.column_stack([1 - any_at_all, any_at_all])

    def _can_happen(self, rows: Matrix) -> Vector:
        return np.ones(len(rows))


class ZeroInflatedPoisson(Poisson):
    """A logistic model says if anything can happen, and a Poisson how often. Fitted by EM."""

    def fit(self, rows: Matrix, counts: Vector, sample_weight: Vector) -> Self:
        self._gate = LogisticRegression(solver="newton-cholesky", warm_start=True)
        is_open = np.where(counts > 0, 1, 0.5)
        twice, labels = np.vstack([rows, rows], dtype=np.float64), np.repeat([1, 0], len(rows))
        for _ in range(_EM_ROUNDS):
            super().fit(rows, counts, sample_weight * is_open)
            self._gate.fit(
                twice, labels, np.append(is_open, 1 - is_open) * np.tile(sample_weight, 2)
            )
            can_happen = self._can_happen(rows)
            quiet_but_open = can_happen * np.exp(-self._rate.predict(rows))
            is_open = np.where(
                counts > 0, 1, quiet_but_open / (quiet_but_open + 1 - can_happen + 1e-12)
            )
        return self

    def _can_happen(self, rows: Matrix) -> Vector:
        return np.asarray(self._gate.predict_proba(rows)[:, 1])
