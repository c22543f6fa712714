"""A plot of places, over the roads. Its points are kilometres east and north."""

from collections.abc import Sequence

import numpy as np

from assistant.geography.roads.network import Network
from assistant.pages.plots.axes import Axis
from assistant.pages.plots.layers import Layer, Strokes
from assistant.pages.plots.plot import Plot
from assistant.pages.plots.svg import ROAD
from models.runtime.encoding import Vector

# More than these would only be slower to draw, and harder to read.
_MOST_LEGS = 60_000


def map_of(
    title: str, network: Network | None, low: Vector, high: Vector, layers: Sequence[Layer]
) -> Plot:
    roads = [_roads(network, low, high)] if network else []
    across, up = Axis("km", low[0], high[0]), Axis("", low[1], high[1])
    return Plot(title, across, up, [*roads, *layers], is_to_scale=True, has_grid=False)


def inside(points: Vector, low: Vector, high: Vector) -> Vector:
    return np.asarray(((low <= points) & (points <= high)).all(axis=1))


def _roads(network: Network, low: Vector, high: Vector) -> Strokes:
    flat, shown = network.flat_points, inside(network.flat_points, low, high)
    legs = network.legs[shown[network.legs] | shown[network.legs + 1]]
    largest_first = np.argsort(network.road_class[network.edge_of_point[legs]], kind="stable")
    legs = legs[largest_first[:_MOST_LEGS]]
    return Strokes(np.stack([flat[legs], flat[legs + 1]], axis=1), colour=ROAD, width=0.5)
