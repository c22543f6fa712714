"""Things on the map, at a fixed size whatever the zoom, with labels clear of each other."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from ui.look.ids import short_id
from ui.look.painting import CENTRE, draw_badge, draw_text, fill, width_of
from ui.look.theme import Tone, colour, font, px, theme_name
from ui.map.canvas import Layer
from ui.map.symbols import Shape, Symbol, stamp_of

# Past this many labels the map is unreadable, and drawing them is slow.
_MOST_LABELS = 70
_LABELS_IN_A_THRONG = 20
_REACH = 7
_LEAST_DOUBT, _EDGE_MARGIN = 17, 60
_PLACES = (Shape.STATION, Shape.HOSPITAL)


class Marker(NamedTuple):
    """`x` and `y` are kilometres east and north. It may be as far as `doubt_km` from there."""

    id: str
    symbol: Symbol
    x: float
    y: float
    doubt_km: float = 0

    @property
    def shape(self) -> Shape:
        return self.symbol.shape

    @property
    def selected(self) -> bool:
        return self.symbol.selected

    def as_selected(self) -> "Marker":
        return self._replace(symbol=self.symbol._replace(selected=True))


_Placed = tuple[int, int, Marker]


class MarkerLayer(Layer):
    def __init__(self) -> None:
        super().__init__()
        self.markers: Sequence[Marker] = ()
        self._labels: list[tuple[QRect, Marker]] = []
        self._visible: list[_Placed] = []

    def put(self, markers: Sequence[Marker]) -> None:
        """Earlier markers get the better places for their labels, and are drawn on top."""
        if markers != self.markers:
            self.markers = markers
            self.update()

    def marker_at(self, pixel: QPointF) -> Marker | None:
        targets = self._labels + _boxed(self._visible)
        return next((marker for box, marker in targets if box.contains(pixel.toPoint())), None)

    def paint(self, painter: QPainter) -> None:
        to_pixels, screen = painter.transform(), painter.viewport()
        painter.resetTransform()
        reach, width, height = px(_REACH), screen.width(), screen.height()
        across, up, left, top = to_pixels.m11(), to_pixels.m22(), to_pixels.dx(), to_pixels.dy()
        placed = [(round(left + across * m.x), round(top + up * m.y), m) for m in self.markers]
        visible = []
        for x, y, marker in placed:
            if marker.doubt_km and (radius := marker.doubt_km * across) < max(width, height):
                radius = max(radius, px(_LEAST_DOUBT))
                _draw_doubt(painter, QPointF(x, y), radius, marker.symbol.tone)
            if 0 <= x < width and 0 <= y < height:
                visible.append((x, y, marker))
            elif marker.symbol.is_emergency:
                visible.append((*_at_the_edge(x, y, screen), marker))
        look = (reach, theme_name(), painter.device().devicePixelRatio())
        for x, y, marker in reversed(visible):
            stamp, half = stamp_of(marker.symbol, *look)
            painter.drawPixmap(x - half, y - half, stamp)
        self._label(painter, visible, screen)

    def _label(self, painter: QPainter, visible: list[_Placed], screen: QRect) -> None:
        # Names of places give way to the work, and in a throng only the first few get a label.
        is_crowded = len(visible) > _MOST_LABELS / 2
        most = _MOST_LABELS if len(visible) < 2 * _MOST_LABELS else _LABELS_IN_A_THRONG
        named = _boxed(visible[:most])
        taken = [box for box, marker in named if marker.shape is not Shape.STATION]
        labels: list[tuple[QRect, Marker]] = []
        area = self.canvas.area
        for box, marker in named:
            if not marker.id or (is_crowded and marker.shape in _PLACES):
                continue
            text = _words(marker, is_beyond=not area.contains(marker.x, marker.y))
            label = _clear_place(box, text, taken, screen)
            if label is None and (marker.selected or marker.symbol.is_emergency):
                label = _clear_place(box, text, [each for each, _ in labels], screen)
            if label:
                taken.append(label)
                labels.append((label, marker))
                _draw_label(painter, label, text, marker.symbol)
        self._labels, self._visible = labels, visible


def _at_the_edge(x: int, y: int, screen: QRect) -> tuple[int, int]:
    """A crew in danger is never out of sight."""
    margin = px(_EDGE_MARGIN)
    return min(max(x, margin), screen.right() - margin), min(
        max(y, margin), screen.bottom() - margin
    )


def _words(marker: Marker, is_beyond: bool) -> str:
    if marker.symbol.is_emergency:
        return f"{marker.id} EMERGENCY{', out of view' if is_beyond else ''}"
    return short_id(marker.id) if marker.shape is Shape.CASE else marker.id


def _boxed(placed: list[_Placed]) -> list[tuple[QRect, Marker]]:
    reach = px(_REACH)
    return [
        (QRect(x - 2 * reach, y - 4 * reach, 4 * reach, 3 * reach), each)
        if each.shape is Shape.CANDIDATE
        else (QRect(x - reach, y - reach, 2 * reach, 2 * reach), each)
        for x, y, each in placed
    ]


def _clear_place(symbol: QRect, text: str, taken: list[QRect], screen: QRect) -> QRect | None:
    width, height = min(width_of(text, font(0.85, bold=True)) + px(8), px(190)), px(15)
    for step in (0, 1, -1, 2):
        top = symbol.center().y() - height // 2 + step * (height + 1)
        for left in (symbol.right() + 2, symbol.left() - width - 1):
            label = QRect(left, top, width, height)
            if screen.contains(label) and not any(map(label.intersects, taken)):
                return label
    return None


def _draw_label(painter: QPainter, box: QRect, text: str, symbol: Symbol) -> None:
    is_a_place = symbol.shape in _PLACES
    fill(painter, QRectF(box), "land", 0.7 if is_a_place else 0.95, px(3))
    if is_a_place:
        draw_text(painter, box, text, Tone.QUIET, font(0.85), CENTRE)
    else:
        draw_badge(painter, box, text, symbol.tone, solid=symbol.selected or symbol.is_emergency)


def _draw_doubt(painter: QPainter, middle: QPointF, radius: float, tone: Tone) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(QPen(colour(tone, 0.8), px(1), Qt.PenStyle.DashLine))
    painter.setBrush(colour(tone, 0.07))
    painter.drawEllipse(middle, radius, radius)
