"""Things on the map, at a fixed size whatever the zoom, with labels clear of each other."""

from collections.abc import Sequence
from enum import IntEnum, auto
from functools import lru_cache
from typing import NamedTuple

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QPainter, QPen, QPixmap, QPolygonF

from ui.look.painting import CENTRE, RIGHT, draw_badge, draw_text, fill, width_of
from ui.look.theme import Tone, colour, font, px, theme_name

# Past this many labels the map is unreadable, and drawing them is slow.
_MOST_LABELS = 70
_LABELS_IN_A_THRONG = 20
_REACH = 7


class Shape(IntEnum):
    STATION = auto()
    HOSPITAL = auto()
    UNIT = auto()
    CASE = auto()
    REPORT = auto()
    CLOSURE = auto()
    PIN = auto()


_PLACES = (Shape.STATION, Shape.HOSPITAL)


class Marker(NamedTuple):
    """`x` and `y` are kilometres east and north."""

    id: str
    shape: Shape
    x: float
    y: float
    tone: Tone
    selected: bool = False


class ScreenLayer(pg.GraphicsObject):  # type: ignore[misc]
    """A layer that covers the view and paints in pixels."""

    def boundingRect(self) -> QRectF:
        return self.viewRect() or QRectF()

    def viewTransformChanged(self) -> None:
        super().viewTransformChanged()
        self.prepareGeometryChange()


class MarkerLayer(ScreenLayer):
    def __init__(self) -> None:
        super().__init__()
        self.markers: Sequence[Marker] = ()
        self._labels: list[tuple[QRect, Marker]] = []
        self._visible: list[tuple[int, int, Marker]] = []

    def put(self, markers: Sequence[Marker]) -> None:
        """Earlier markers get the better places for their labels, and are drawn on top."""
        if markers != self.markers:
            self.markers = markers
            self.update()

    def marker_at(self, pixel: QPointF) -> Marker | None:
        targets = self._labels + _boxed(self._visible)
        return next((marker for box, marker in targets if box.contains(pixel.toPoint())), None)

    def paint(self, painter: QPainter, *_: object) -> None:
        to_pixels, screen = painter.transform(), painter.viewport()
        painter.resetTransform()
        reach, width, height = px(_REACH), screen.width(), screen.height()
        across, up, left, top = to_pixels.m11(), to_pixels.m22(), to_pixels.dx(), to_pixels.dy()
        placed = ((round(left + across * m.x), round(top + up * m.y), m) for m in self.markers)
        visible = [(x, y, each) for x, y, each in placed if 0 <= x < width and 0 <= y < height]
        look = (reach, theme_name(), painter.device().devicePixelRatio())
        for x, y, marker in reversed(visible):
            stamp = _stamp(marker.shape, marker.tone, marker.selected, *look)
            painter.drawPixmap(x - 3 * reach, y - 3 * reach, stamp)
        # Names of places give way to the work, and in a throng only the first few get a label.
        is_crowded = len(visible) > _MOST_LABELS / 2
        most = _MOST_LABELS if len(visible) < 2 * _MOST_LABELS else _LABELS_IN_A_THRONG
        named = _boxed(visible[:most])
        taken = [box for box, marker in named if marker.shape is not Shape.STATION]
        labels: list[tuple[QRect, Marker]] = []
        for box, marker in named:
            if not marker.id or (is_crowded and marker.shape in _PLACES):
                continue
            label = _clear_place(box, marker, taken, screen)
            if label is None and marker.selected:
                label = _clear_place(box, marker, [each for each, _ in labels], screen)
            if label:
                taken.append(label)
                labels.append((label, marker))
                _draw_label(painter, label, marker)
        self._labels, self._visible = labels, visible


def _boxed(placed: list[tuple[int, int, Marker]]) -> list[tuple[QRect, Marker]]:
    reach = px(_REACH)
    return [(QRect(x - reach, y - reach, 2 * reach, 2 * reach), each) for x, y, each in placed]


def _clear_place(symbol: QRect, marker: Marker, taken: list[QRect], screen: QRect) -> QRect | None:
    width, height = min(width_of(marker.id, font(0.85, bold=True)) + px(8), px(130)), px(15)
    for step in (0, 1, -1, 2):
        top = symbol.center().y() - height // 2 + step * (height + 1)
        for left in (symbol.right() + 2, symbol.left() - width - 1):
            label = QRect(left, top, width, height)
            if screen.contains(label) and not any(map(label.intersects, taken)):
                return label
    return None


def _draw_label(painter: QPainter, box: QRect, marker: Marker) -> None:
    is_a_place = marker.shape in _PLACES
    fill(painter, QRectF(box), "land", 0.7 if is_a_place else 0.95, px(3))
    if is_a_place:
        draw_text(painter, box, marker.id, Tone.QUIET, font(0.85), CENTRE)
    else:
        draw_badge(painter, box, marker.id, marker.tone, solid=marker.selected)


@lru_cache(256)
def _stamp(
    shape: Shape, tone: Tone, selected: bool, reach: int, _theme: str, ratio: float
) -> QPixmap:
    """A symbol drawn once, in the middle of a square three times its size."""
    side = round(6 * reach * ratio)
    stamp = QPixmap(side, side)
    stamp.setDevicePixelRatio(ratio)
    stamp.fill(Qt.GlobalColor.transparent)
    with QPainter(stamp) as painter:
        box = QRect(2 * reach, 2 * reach, 2 * reach, 2 * reach)
        _draw_symbol(painter, box, Marker("", shape, 0, 0, tone, selected))
    return stamp


def _draw_symbol(painter: QPainter, box: QRect, marker: Marker) -> None:
    area = QRectF(box)
    middle, reach = area.center(), area.width() / 2
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    if marker.selected:
        painter.setPen(QPen(colour(Tone.PLAIN), px(1.5)))
        painter.setBrush(colour(marker.tone, 0.2))
        painter.drawEllipse(middle, reach * 1.9, reach * 1.9)
    painter.setPen(QPen(colour("land"), 1))
    painter.setBrush(colour(marker.tone))
    if marker.shape is Shape.UNIT:
        painter.drawEllipse(middle, reach * 0.65, reach * 0.65)
    elif marker.shape is Shape.HOSPITAL:
        draw_badge(painter, box, "H", marker.tone, solid=True)
    elif marker.shape is Shape.CLOSURE:
        painter.drawEllipse(middle, reach * 0.8, reach * 0.8)
        fill(painter, area.adjusted(reach * 0.5, reach * 0.85, -reach * 0.5, -reach * 0.85), "land")
    elif marker.shape is Shape.PIN:
        painter.drawEllipse(middle, reach * 0.4, reach * 0.4)
    elif marker.shape is Shape.STATION:
        painter.setPen(QPen(colour(marker.tone), 1))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(area.adjusted(1, 1, -1, -1))
    else:
        is_case = marker.shape is Shape.CASE
        corners = [(0, -1), (1, 0), (0, 1), (-1, 0)] if is_case else [(0, -1), (1, 0.8), (-1, 0.8)]
        painter.drawPolygon(QPolygonF([middle + QPointF(x, y) * reach * 1.1 for x, y in corners]))


class Legend(ScreenLayer):
    """What the shapes mean, and a scale bar."""

    HEIGHT = 27

    note = ""

    def explain(self, note: str) -> None:
        """Say what the shading means."""
        self.note = note
        self.update()

    def paint(self, painter: QPainter, *_: object) -> None:
        pixels_per_km, screen = painter.transform().m11(), painter.viewport()
        painter.resetTransform()
        if self.note:
            fill(painter, QRectF(0, 0, screen.width(), px(22)), "land", 0.85)
            draw_text(
                painter,
                QRect(px(10), 0, screen.width() - px(20), px(22)),
                self.note,
                face=font(0.9),
            )
        line = QRect(px(10), screen.bottom() - px(21), screen.width() - px(20), px(16))
        fill(painter, QRectF(0, line.top() - px(4), screen.width(), px(self.HEIGHT)), "land", 0.85)
        for shape in (Shape.UNIT, Shape.CASE, Shape.REPORT, Shape.HOSPITAL, Shape.STATION):
            symbol = QRect(line.x(), line.y() + px(2), px(12), px(12))
            _draw_symbol(painter, symbol, Marker("", shape, 0, 0, Tone.QUIET))
            line.setLeft(symbol.right() + px(5))
            used = draw_text(painter, line, shape.name.lower(), Tone.QUIET, font(0.85))
            line.setLeft(line.left() + used + px(10))
        steps = [step * 10.0**power for power in range(-2, 4) for step in (1, 2, 5)]
        km = max((each for each in steps if each * pixels_per_km <= px(90)), default=steps[0])
        bar = QRectF(
            line.right() - km * pixels_per_km, line.center().y(), km * pixels_per_km, px(2)
        )
        fill(painter, bar, Tone.QUIET)
        line.setRight(int(bar.left()) - px(6))
        draw_text(
            painter,
            line,
            f"{km:g} km" if km >= 1 else f"{km * 1000:g} m",
            Tone.QUIET,
            font(0.85),
            RIGHT,
        )
