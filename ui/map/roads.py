"""Roads by class: fine lines from afar, and their own width close up."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPen

from assistant.geography.roads.network import Network, RoadClass
from models.runtime.encoding import Vector
from ui.look.theme import colour
from ui.map.lines import draw_segments
from ui.map.tiles import Tile


class _Style(NamedTuple):
    surface: str
    least_width: float
    metres: float
    least_zoom: float = 0
    line: Qt.PenStyle = Qt.PenStyle.SolidLine


# From the bottom up.
_STYLES = {
    RoadClass.FERRY: _Style("ferry", 1.4, 0, line=Qt.PenStyle.DashLine),
    RoadClass.SERVICE: _Style("street", 0.7, 3, least_zoom=90),
    RoadClass.STREET: _Style("street", 0.9, 7, least_zoom=6),
    RoadClass.SECONDARY: _Style("lesser_road", 1, 9),
    RoadClass.RAMP: _Style("freeway", 1, 6),
    RoadClass.MAIN: _Style("road", 1.6, 11),
    RoadClass.FREEWAY: _Style("freeway", 2, 14),
}
_WIDEST_ZOOM = 1700
_SIMPLIFIED_BELOW_ZOOM = 60
# Round ends cost many times more, and are not missed on a thinner line.
_ROUND_FROM_PIXELS = 5


class RoadDrawing:
    def __init__(self, network: Network) -> None:
        self._points = network.flat_points
        classes = network.road_class[network.edge_of_point[network.legs]]
        self._legs = {each: network.legs[classes == each] for each in _STYLES}
        self._bounds = {each: bounds_of(self._ends(legs)) for each, legs in self._legs.items()}

    def draw(self, painter: QPainter, tile: Tile) -> None:
        for road_class, style in _STYLES.items():
            if tile.zoom < style.least_zoom:
                continue
            own_width = style.metres / 1000 * min(tile.zoom, _WIDEST_ZOOM)
            width = max(style.least_width, own_width) * tile.dot
            legs = self._legs[road_class][tile.touches(self._bounds[road_class], width)]
            ends = tile.pixels(self._ends(legs))
            if tile.zoom < _SIMPLIFIED_BELOW_ZOOM:
                ends = np.rint(ends * 2) / 2
                ends = ends[(ends[:, 0] != ends[:, 1]).any(axis=1)]
            if len(ends):
                self._stroke(painter, ends, QPen(colour(style.surface), width, style.line))

    def _ends(self, legs: Vector) -> Vector:
        return np.stack([self._points[legs], self._points[legs + 1]], axis=1)

    def _stroke(self, painter: QPainter, ends: Vector, pen: QPen) -> None:
        if pen.widthF() >= _ROUND_FROM_PIXELS:
            pen.setCapStyle(Qt.PenCapStyle.RoundCap)
            painter.setPen(pen)
            painter.drawPointsNp(*np.unique(ends.reshape(-1, 2), axis=0).T.copy())
            pen.setCapStyle(Qt.PenCapStyle.FlatCap)
        painter.setPen(pen)
        draw_segments(painter, ends)


def bounds_of(ends: Vector) -> Vector:
    """Rows of west, south, east and north, for pairs of points."""
    low, high = np.minimum(ends[:, 0], ends[:, 1]), np.maximum(ends[:, 0], ends[:, 1])
    return np.ascontiguousarray(np.hstack([low, high]).T, np.float32)
