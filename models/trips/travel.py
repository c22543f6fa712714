"""A correction to plain travel times, by hour, weekday and priority (Rathore)."""

from functools import lru_cache

import numpy as np

from models.calls.facts import FACTS as CALL_FACTS
from models.runtime.encoding import Vector
from models.runtime.facts import HOUR, WEEKDAY, number
from models.runtime.folder import StoredModel

NAME = "travel"
GRAPH = "travel.onnx"
FACTS = {
    fact.name: fact
    for fact in (
        number("plain_minutes", "{:.0f} min", 0, 600),
        HOUR,
        WEEKDAY,
        CALL_FACTS["priority"],
    )
}

_PLAIN_MINUTES = np.array([0.5, 1, 2, 3, 4, 6, 8, 11, 15, 20, 30, 45, 70])


class TravelModel:
    """The graph gives the logarithm of actual over plain time."""

    def __init__(self, stored: StoredModel) -> None:
        stored.require_facts(FACTS)
        self.card = stored.card
        self._graph = stored.graph(GRAPH)
        self._curve = lru_cache(512)(self._work_out_curve)

    def corrected(self, plain: Vector, hour: int, weekday: int, priority: str) -> Vector:
        curve = self._curve(hour, weekday, priority)
        beyond = np.maximum(plain - _PLAIN_MINUTES[-1], 0) * curve[-1] / _PLAIN_MINUTES[-1]
        return np.asarray(np.interp(plain, [0, *_PLAIN_MINUTES], [0, *curve]) + beyond)

    def _work_out_curve(self, hour: int, weekday: int, priority: str) -> Vector:
        """Made to rise, so that a correction never puts a farther unit before a nearer one."""
        when = {"hour": hour, "weekday": weekday, "priority": priority}
        rows = [self._graph.encoder.row({**when, "plain_minutes": m}) for m in _PLAIN_MINUTES]  # type: ignore[dict-item]
        minutes = _PLAIN_MINUTES * np.exp(self._graph(np.array(rows)))
        return np.asarray(np.maximum.accumulate(minutes) + 1e-3 * _PLAIN_MINUTES)
