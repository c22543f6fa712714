"""Each segment's chance of an incident in a window."""

import numpy as np
from msgspec import Struct

from models.forecast.features import NAMES, WEATHER, Past, Segments, features
from models.runtime.encoding import Matrix, Vector
from models.runtime.folder import StoredModel

NAME = "forecast"
GRAPH = "forecast.onnx"
CONTEXT = "forecast-context.json"


class Context(Struct, frozen=True):
    """The roads, and the incidents from which long-run rates come."""

    roads: Segments
    segments: list[int]
    windows: list[int]
    weather: list[float | None]
    start: int
    end: int


def plain_chance(rows: Matrix) -> Vector:
    """The smoothed rate alone, for want of enough history to fit a model."""
    return np.asarray(-np.expm1(-rows[:, NAMES.index("smoothed_rate")].astype(np.float64)))


def corrected_chance(rows: Matrix, log_factor: Vector) -> Vector:
    """The graph corrects the smoothed rate. Trees alone would be too coarse among the busiest."""
    return np.asarray(np.minimum(plain_chance(rows) * np.exp(log_factor), 0.999))


class ForecastModel:
    def __init__(self, stored: StoredModel) -> None:
        stored.require_facts(NAMES)
        self.card = stored.card
        self._graph = stored.graph(GRAPH) if GRAPH in stored.files else None
        context = stored.table(CONTEXT, Context)
        self.middles = np.array(context.roads.middles)
        self._fixed = {
            name: np.array(values, float) for name, values in context.roads.fixed.items()
        }
        segments, windows = np.array(context.segments, int), np.array(context.windows, int)
        weather, neighbours = np.array(context.weather, float), np.array(context.roads.neighbours)
        # The last hour matters only among recent incidents, which come from the centre itself.
        never = np.zeros(len(windows), bool)
        self.past = Past(segments, windows, never, weather, context.start, context.end, neighbours)

    def chances(self, window: int, recent: Past | None, weather: str = "unknown") -> Vector:
        segments = np.arange(len(self.middles))
        windows = np.full(len(segments), window)
        rows = features(
            self._fixed, self.past, recent, segments, windows, WEATHER.get(weather, np.nan)
        )
        if self._graph is None:
            return plain_chance(rows)
        used = [NAMES.index(name) for name in self._graph.encoder.names]
        return corrected_chance(rows, self._graph(rows[:, used]))
