"""The ground, drawn once into tiles, so that a moving view or a moving unit costs only copying."""

import math
import time
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple, Protocol

import numpy as np
from PySide6.QtCore import QPointF, QRect, QRectF, QTimer
from PySide6.QtGui import QPainter, QPixmap, QRegion, QTransform

from models.runtime.encoding import Vector
from ui.look.theme import colour, px, theme_name
from ui.map.canvas import Layer

SIDE = 256
REST_MILLISECONDS = 120
# While zooming, tiles are stretched by up to this much before new ones are drawn.
MOST_STRETCH = 1.5
_DRAWING_SECONDS_A_FRAME = 0.005
_OLDER_SHEETS, _STAND_IN_STRETCH = 2, 5

_Cell = tuple[int, int]


class Tile(NamedTuple):
    """`scale` is the screen's own pixels to a km, and `dot` how many of them make a `px(1)`."""

    column: int
    row: int
    scale: float
    dot: float

    @property
    def zoom(self) -> float:
        """Decides the detail, which should not depend on how fine the screen is."""
        return self.scale / self.dot

    def pixels(self, km: Vector) -> Vector:
        return np.stack(
            [
                km[..., 0] * self.scale - self.column * SIDE,
                km[..., 1] * -self.scale - self.row * SIDE,
            ],
            axis=-1,
        )

    def touches(self, bounds: Vector, margin: float) -> Vector:
        """Which boxes come within a margin of pixels. The rows are west, south, east and north."""
        left, top = self.column * SIDE - margin, self.row * SIDE - margin
        west, north, side = left / self.scale, -top / self.scale, (SIDE + 2 * margin) / self.scale
        across = (bounds[0] <= west + side) & (bounds[2] >= west)
        return np.flatnonzero(across & (bounds[1] <= north) & (bounds[3] >= north - side))


class Drawing(Protocol):
    def draw(self, painter: QPainter, tile: Tile) -> None: ...


class _Sheet(NamedTuple):
    """The tiles of one scale."""

    scale: float
    tiles: dict[_Cell, QPixmap]


class TileLayer(Layer):
    """Each frame draws a few missing tiles. Those of an earlier scale stand in for the rest."""

    def __init__(self, drawings: Sequence[Drawing]) -> None:
        super().__init__()
        self._drawings = drawings
        self._sheets: list[_Sheet] = []
        self._look: object = None
        self._scale = 0.0
        self.is_sharp = False
        self._zooming = QTimer(self, singleShot=True, interval=REST_MILLISECONDS)
        self._unfinished = QTimer(self, singleShot=True, interval=0)
        for timer in (self._zooming, self._unfinished):
            timer.timeout.connect(self.update)

    def paint(self, painter: QPainter) -> None:
        view, ratio = painter.transform(), painter.device().devicePixelRatio()
        dot = px(100) / 100 * ratio
        if (look := (theme_name(), dot)) != self._look:
            self._look, self._sheets = look, []
        sheet = self._sheet_for(view.m11() * ratio)
        for cell in sheet.tiles.keys() - _cells(self.canvas.area, sheet.scale, spare=1):
            del sheet.tiles[cell]
        deadline = time.perf_counter() + _DRAWING_SECONDS_A_FRAME
        missing = _middle_last(_cells(self.canvas.area, sheet.scale) - sheet.tiles.keys())
        while missing and time.perf_counter() < deadline:
            cell = missing.pop()
            sheet.tiles[cell] = self._drawn(Tile(*cell, sheet.scale, dot))
        corner = QPointF(round(view.dx() * ratio), round(view.dy() * ratio))
        painter.setTransform(QTransform.fromScale(1 / ratio, 1 / ratio))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        self._copy(painter, corner, sheet)
        if missing:
            self._unfinished.start()
            gaps = QRegion()
            for cell in missing:
                gaps += self._box(corner, sheet, cell)
            self._stand_in(painter, corner, gaps)
        else:
            del self._sheets[:-1]
        self.is_sharp = not missing and sheet.scale == self._scale

    def _sheet_for(self, scale: float) -> _Sheet:
        was_zooming = self._zooming.isActive()
        # Panning changes the scale in its last digits.
        if not math.isclose(scale, self._scale, rel_tol=1e-7):
            self._scale = scale
            self._zooming.start()
        stretch = self._scale / self._sheets[-1].scale if self._sheets else math.inf
        if stretch != 1 and not (was_zooming and 1 / MOST_STRETCH < stretch < MOST_STRETCH):
            self._sheets = [*self._sheets[-_OLDER_SHEETS:], _Sheet(self._scale, {})]
        return self._sheets[-1]

    def _drawn(self, tile: Tile) -> QPixmap:
        picture = QPixmap(SIDE, SIDE)
        picture.fill(colour("land"))
        with QPainter(picture) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for drawing in self._drawings:
                drawing.draw(painter, tile)
        return picture

    def _stand_in(self, painter: QPainter, corner: QPointF, gaps: QRegion) -> None:
        painter.save()
        for older in reversed(self._sheets[:-1]):
            if (
                not gaps.isEmpty()
                and 1 / _STAND_IN_STRETCH < self._scale / older.scale < _STAND_IN_STRETCH
            ):
                painter.setClipRegion(gaps)
                for box in self._copy(painter, corner, older):
                    gaps -= QRegion(box)
        painter.restore()

    def _copy(self, painter: QPainter, corner: QPointF, sheet: _Sheet) -> list[QRect]:
        boxes = []
        for cell in sheet.tiles.keys() & _cells(self.canvas.area, sheet.scale):
            boxes.append(self._box(corner, sheet, cell))
            painter.drawPixmap(boxes[-1], sheet.tiles[cell])
        return boxes

    def _box(self, corner: QPointF, sheet: _Sheet, cell: _Cell) -> QRect:
        """Neighbours round their shared edge alike, which leaves no seam."""
        side = SIDE * self._scale / sheet.scale
        x, y = corner.x() + cell[0] * side, corner.y() + cell[1] * side
        return QRect(round(x), round(y), round(x + side) - round(x), round(y + side) - round(y))


def _cells(area: QRectF, scale: float, spare: int = 0) -> set[_Cell]:
    """The columns and rows that cover an area in km."""
    edges = (area.left(), area.right(), -area.bottom(), -area.top())
    left, right, top, bottom = (math.floor(edge * scale / SIDE) for edge in edges)
    columns, rows = range(left - spare, right + spare + 1), range(top - spare, bottom + spare + 1)
    return set(product(columns, rows))


def _middle_last(cells: set[_Cell]) -> list[_Cell]:
    middle = [sum(axis) / len(cells) for axis in zip(*cells, strict=True)]
    return sorted(cells, key=lambda cell: -math.dist(cell, middle))
