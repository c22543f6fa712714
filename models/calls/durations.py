"""Time until a busy crew is free, given what it is doing and for how long it has been at it.

Of the jobs in the history, only those that lasted at least this long are still possible. So the
estimate keeps updating, and a long stay on scene shifts the odds of a transport as it did there.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from msgspec import Struct

from models.runtime.encoding import Vector

# With fewer jobs left than this, the crew is in the tail, where remaining time stops shrinking.
_TAIL_JOBS = 5


class Minutes(NamedTuple):
    """An expected duration with its 10-90% range."""

    expected: float
    low: float
    high: float

    def then(self, other: "Minutes") -> "Minutes":
        return Minutes(self.expected + other.expected, self.low + other.low, self.high + other.high)


class Durations(Struct, frozen=True):
    """Evenly spaced quantiles. Scene times are multiples of the median predicted for the case.

    Where the history did not say when crews left, the scene time `includes_hospital_trip`.
    """

    scene_if_transported: tuple[float, ...]
    scene_if_not: tuple[float, ...]
    transport_minutes: tuple[float, ...]
    handover_minutes: tuple[float, ...]
    includes_hospital_trip: bool = False


class SceneRemainder(NamedTuple):
    until_free: Minutes
    transport_chance: float


class TimeUntilFree:
    def __init__(self, durations: Durations) -> None:
        self._transported = np.array(durations.scene_if_transported)
        self._released = np.array(durations.scene_if_not)
        self._transport = np.array(durations.transport_minutes)
        self._handover = np.array(durations.handover_minutes)
        shuffled = np.random.default_rng(0).permutation
        self._shuffled_handover = shuffled(self._handover)
        self._after_scene = shuffled(self._transport) + self._shuffled_handover
        if durations.includes_hospital_trip:
            self._after_scene = np.zeros_like(self._after_scene)
        self._on_scene = lru_cache(maxsize=4_000)(self._work_out_on_scene)
        self._transporting = lru_cache(maxsize=1_000)(self._work_out_transporting)
        self._at_hospital = lru_cache(maxsize=1_000)(self._work_out_at_hospital)

    def on_scene(self, spent: float, median: float, hospitalization: float) -> SceneRemainder:
        return self._on_scene(int(spent), max(1, round(median)), round(hospitalization * 50) / 50)

    def transporting(self, spent: float) -> Minutes:
        return self._transporting(int(spent))

    def at_hospital(self, spent: float) -> Minutes:
        return self._at_hospital(int(spent))

    def _work_out_on_scene(self, spent: int, median: int, chance: float) -> SceneRemainder:
        chance = min(max(chance, 0.01), 0.99)
        scene = np.concatenate([self._transported, self._released]) * median
        goes = np.arange(len(scene)) < len(self._transported)
        after = np.concatenate([self._after_scene, np.zeros(len(self._released))])
        left = _remaining(scene, spent)
        weights = np.where(left >= 0, np.where(goes, chance, 1 - chance), 0.0)
        return SceneRemainder(
            _summary(left + after, weights), float(weights[goes].sum() / weights.sum())
        )

    def _work_out_transporting(self, spent: int) -> Minutes:
        left = _remaining(self._transport, spent)
        return _summary(left + self._shuffled_handover, np.where(left >= 0, 1.0, 0.0))

    def _work_out_at_hospital(self, spent: int) -> Minutes:
        left = _remaining(self._handover, spent)
        return _summary(left, np.where(left >= 0, 1.0, 0.0))


def _remaining(durations: Vector, spent: float) -> Vector:
    """Negative for the jobs that would already be over."""
    return durations - min(spent, float(np.sort(durations)[-_TAIL_JOBS]))


def _summary(minutes: Vector, weights: Vector) -> Minutes:
    """The weighted quantiles are NumPy's inverted CDF, without the checks that take most of it."""
    order = minutes.argsort()
    so_far = weights[order].cumsum()
    low, high = minutes[order[np.searchsorted(so_far / so_far[-1], [0.1, 0.9])]]
    return Minutes(float((minutes * weights).sum() / weights.sum()), float(low), float(high))
