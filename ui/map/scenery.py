"""Water, parks and, close up, buildings."""

from functools import lru_cache

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPainterPath, QPen

from assistant.geography.scenery import Scenery
from assistant.geography.sources.content import FeatureKind
from assistant.points import Point
from models.runtime.encoding import Vector
from ui.look.theme import colour
from ui.map.lines import path_through
from ui.map.roads import bounds_of
from ui.map.tiles import SIDE, Tile

# From the bottom up: the surface, and the least zoom at which it shows.
_STYLES = {
    FeatureKind.PARK: ("park", 0),
    FeatureKind.WATER: ("water", 0),
    FeatureKind.RIVER: ("water", 12),
    FeatureKind.BUILDING: ("building", 340),
}
_OUTLINED_FROM_ZOOM = 900
_RIVER_KM = 0.005
_PATCHES_KEPT = 512


class SceneryDrawing:
    def __init__(self, scenery: Scenery, origin: Point) -> None:
        self._scenery, self._origin = scenery, origin
        self._bounds = bounds_of(origin.offsets_km(scenery.bounds).reshape(-1, 2, 2))
        self._opened = lru_cache(_PATCHES_KEPT)(self._open)

    def draw(self, painter: QPainter, tile: Tile) -> None:
        river_width = max(1.2 * tile.dot, _RIVER_KM * tile.scale)
        near = tile.touches(self._bounds, river_width)
        for kind, (surface, least_zoom) in _STYLES.items():
            if tile.zoom < least_zoom:
                continue
            if kind is FeatureKind.RIVER:
                pen = QPen(colour(surface), river_width, c=Qt.PenCapStyle.RoundCap)
            elif kind is FeatureKind.BUILDING and tile.zoom >= _OUTLINED_FROM_ZOOM:
                pen = QPen(colour("land"), 0)
            else:
                pen = QPen(Qt.PenStyle.NoPen)
            painter.setPen(pen)
            painter.setBrush(
                Qt.BrushStyle.NoBrush if kind is FeatureKind.RIVER else colour(surface)
            )
            for patch in near[self._scenery.kind[near] == kind].tolist():
                painter.drawPath(self._path(patch, tile, river_width))

    def _open(self, patch: int) -> tuple[Vector, Vector]:
        points, sizes = self._scenery.rings(patch)
        return self._origin.offsets_km(points), np.repeat(np.arange(len(sizes)), sizes)

    def _path(self, patch: int, tile: Tile, margin: float) -> QPainterPath:
        km, ring = self._opened(patch)
        points = tile.pixels(km)
        seen = _points_that_show(points, ring, margin)
        points, ring = points[seen], ring[seen]
        joined = np.append(ring[1:] == ring[:-1], False)
        path = path_through(points, joined)
        if not self._scenery.has_holes[patch]:
            path.setFillRule(Qt.FillRule.WindingFill)
        return path


def _points_that_show(points: Vector, ring: Vector, margin: float) -> Vector:
    """Leave out rings beyond the tile, runs of points beyond one side, and runs in one pixel."""
    x, y = points.T
    side = (x < -margin) + 2 * (x > SIDE + margin) + 4 * (y < -margin) + 8 * (y > SIDE + margin)
    is_new_ring = ring[1:] != ring[:-1]
    is_beyond = np.bitwise_and.reduceat(side, np.flatnonzero(np.append(True, is_new_ring))) > 0
    turns = is_new_ring | (side[1:] != side[:-1])
    moves = (np.diff(np.floor(x)) != 0) | (np.diff(np.floor(y)) != 0)
    kept = np.append(True, turns | (moves & (side[1:] == 0))) | np.append(turns, True)
    return np.flatnonzero(kept & ~is_beyond[ring])
