"""Held-out scores as counts: how many people at each score did and did not need an ambulance."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from models.runtime.encoding import Vector


def shift_odds(probability: ArrayLike, factor: float) -> Vector:
    """Multiply the odds, which is how a probability follows a change of base rate."""
    p = np.asarray(probability, np.float64)
    return p * factor / (p * factor + 1 - p)


def odds_factor(from_rate: float, to_rate: float) -> float:
    return (to_rate / (1 - to_rate)) / (from_rate / (1 - from_rate))


@dataclass(frozen=True)
class ScoreCounts:
    """Scores ascend. Counts are always those observed, so that intervals reflect the evidence.

    `base_rate` is the share who need an ambulance where the scores are to be used.
    """

    scores: Vector
    not_needed: Vector
    needed: Vector
    base_rate: float

    @classmethod
    def from_counts(cls, scores: ArrayLike, not_needed: ArrayLike, needed: ArrayLike) -> Self:
        distinct, at = np.unique(np.asarray(scores, np.float64), return_inverse=True)
        no, yes = (np.bincount(at, np.asarray(n, np.float64)) for n in (not_needed, needed))
        seen = no + yes > 0
        return cls(distinct[seen], no[seen], yes[seen], float(yes.sum() / (no + yes).sum()))

    @classmethod
    def from_labels(cls, scores: ArrayLike, needed: ArrayLike, weights: ArrayLike = 1) -> Self:
        """Weighted people are scaled to the number of equal ones that would be as informative."""
        yes = np.asarray(needed, np.float64)
        weight = np.broadcast_to(np.asarray(weights, np.float64), yes.shape)
        weight = weight * weight.sum() / (weight**2).sum()
        return cls.from_counts(scores, (1 - yes) * weight, yes * weight)

    def at_base_rate(self, rate: float) -> Self:
        """Calibrated scores as they would read where this share needs an ambulance."""
        scores = shift_odds(self.scores, odds_factor(self.base_rate, rate))
        return type(self)(scores, self.not_needed, self.needed, rate)

    def first_sent(self, thresholds: ArrayLike) -> np.ndarray:
        """Index the arrays below with this. They end with an entry for sending to nobody."""
        return np.searchsorted(self.scores, np.asarray(thresholds, np.float64))

    @cached_property
    def true_positives(self) -> Vector:
        return sum_from_top(self.needed)

    @cached_property
    def false_positives(self) -> Vector:
        return sum_from_top(self.not_needed)

    @cached_property
    def recall(self) -> Vector:
        return np.asarray(self.true_positives / self.true_positives[0])

    @cached_property
    def extra_runs(self) -> Vector:
        return np.asarray(self.false_positives / (self.true_positives[0] * self.reweighting))

    @cached_property
    def reweighting(self) -> float:
        """How many times more common the need is at the base rate than in the counts, in odds."""
        observed = self.needed.sum() / (self.needed + self.not_needed).sum()
        return odds_factor(float(observed), self.base_rate)

    @cached_property
    def smoothed_chance(self) -> Vector:
        """The share in need at each score, made monotone, before any change of base rate."""
        return _rising_shares(self.needed, self.needed + self.not_needed)


def _rising_shares(parts: Vector, wholes: Vector) -> Vector:
    """Isotonic regression: neighbours are pooled until no share is below the one before it.

    SciPy has it, but only with all of its optimizers, which would cost a console 25 MB.
    """
    pools: list[tuple[float, float, int]] = []
    for part, whole in zip(parts.tolist(), wholes.tolist(), strict=True):
        size = 1
        while pools and pools[-1][0] * whole > part * pools[-1][1]:
            last_part, last_whole, last_size = pools.pop()
            part, whole, size = part + last_part, whole + last_whole, size + last_size
        pools.append((part, whole, size))
    return np.repeat([part / whole for part, whole, _ in pools], [size for *_, size in pools])


def sum_from_top(counts: Vector) -> Vector:
    return np.append(np.cumsum(counts[::-1])[::-1], 0)
