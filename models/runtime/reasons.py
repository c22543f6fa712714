"""Why a model said what it said: Shapley values over "this fact is known or unknown".

Models are trained with facts hidden at random, so they can be asked about any subset directly.
With few facts every subset is scored. With more, facts are revealed in a fixed sample of orders,
each also reversed. Either way, baseline plus effects is exactly the estimate.
"""

import math
from collections.abc import Callable, Mapping
from functools import cache

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

from models.runtime.encoding import Encoder, Matrix, Vector
from models.runtime.facts import Fact, Facts, Value

_ROWS_PER_EXPLANATION = 128


class Reason(Struct, frozen=True):
    fact: str
    value: Value
    words: str
    effect: float


class Explained(Struct, frozen=True):
    """`baseline` is the estimate with nothing known. Reasons come strongest first."""

    estimate: float
    baseline: float
    reasons: tuple[Reason, ...]


def explain(
    predict: Callable[[Matrix], Vector], encoder: Encoder, facts: Facts, words: Mapping[str, Fact]
) -> Explained:
    row = encoder.row(facts)
    known = np.flatnonzero(~np.isnan(row))
    subsets, weights = _design(len(known))
    rows = np.full((len(subsets), len(row)), np.nan, np.float32)
    rows[:, known] = np.where(subsets, row[known], np.nan)
    estimates = predict(rows)
    names = [encoder.names[at] for at in known]
    reasons = [
        Reason(name, facts[name], words[name].words(facts[name]), effect)
        for name, effect in zip(names, (weights @ estimates).tolist(), strict=True)
    ]
    reasons.sort(key=lambda reason: -abs(reason.effect))
    return Explained(float(estimates[-1]), float(estimates[0]), tuple(reasons))


@cache
def _design(facts: int) -> tuple[NDArray[np.bool_], Vector]:
    """The subsets to score, from empty to full, and the map from their scores to effects."""
    steps = _all_steps(facts) if 2**facts <= _ROWS_PER_EXPLANATION else _sampled_steps(facts)
    subsets = sorted({0, *(before | 1 << fact for before, fact, _ in steps)})
    row_of = {subset: row for row, subset in enumerate(subsets)}
    weights = np.zeros((facts, len(subsets)))
    for before, fact, weight in steps:
        weights[fact, row_of[before | 1 << fact]] += weight
        weights[fact, row_of[before]] -= weight
    members = [[bool(subset >> fact & 1) for fact in range(facts)] for subset in subsets]
    return np.array(members, bool), weights


# A step reveals one fact after a subset of the others, held as a bit mask, and carries a weight.
_Step = tuple[int, int, float]


def _all_steps(facts: int) -> list[_Step]:
    return [
        (before, fact, 1 / (facts * math.comb(facts - 1, before.bit_count())))
        for before in range(2**facts)
        for fact in range(facts)
        if not before >> fact & 1
    ]


def _sampled_steps(facts: int) -> list[_Step]:
    random = np.random.default_rng(0)
    pairs = max(1, _ROWS_PER_EXPLANATION // (2 * facts))
    orders = [random.permutation(facts).tolist() for _ in range(pairs)]
    return [
        (sum(1 << earlier for earlier in order[:position]), fact, 1 / (2 * pairs))
        for order in (*orders, *(order[::-1] for order in orders))
        for position, fact in enumerate(order)
    ]
