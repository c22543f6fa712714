"""Things on the map, at a fixed size whatever the zoom."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QPainter, QPen, QRegion

from ui.look.painting import CENTRE, draw_badge, draw_text, fill
from ui.look.theme import Tone, colour, font, px, theme_name
from ui.map.canvas import Layer
from ui.map.layout import PLACES, REACH, Frame, Layout, Marker
from ui.map.symbols import Symbol, stamp_of

# More changes than this are quicker to repaint as one. They are found on a grid of so many pixels.
_MOST_PATCHES, _GRID = 64, 8


class MarkerLayer(Layer):
    """While the view stands still, only what has changed is repainted."""

    def __init__(self) -> None:
        super().__init__()
        self._groups: list[Sequence[Marker]] = [()]
        self._layout: Layout | None = None

    @property
    def markers(self) -> list[Marker]:
        return [marker for group in self._groups for marker in group]

    def put(self, prominent: Sequence[Marker], *others: Sequence[Marker]) -> None:
        """Earlier markers get the better places for their labels, and are drawn on top.

        Only the `prominent` may have large symbols. Any other group that is the same object as
        before is not laid out again.
        """
        if (groups := [prominent, *others]) == self._groups:
            return
        frame, old = self._frame(), self._layout
        self._groups, self._layout = groups, Layout(groups, frame, old)
        changes = [frame.screen]
        if old and old.frame == frame:
            changes = list(self._layout.changes_from(old))
        for box in changes if len(changes) <= _MOST_PATCHES else [frame.screen]:
            self.canvas.update(box)

    def marker_at(self, pixel: QPointF) -> Marker | None:
        targets = self._current_layout().targets()
        return next((marker for box, marker in targets if box.contains(pixel.toPoint())), None)

    def paint(self, painter: QPainter) -> None:
        layout, exposed = self._current_layout(), self.canvas.exposed
        painter.resetTransform()
        for x, y, radius, tone in layout.rings:
            _draw_doubt(painter, QPointF(x, y), radius, tone)
        look = (px(REACH), theme_name(), painter.device().devicePixelRatio())
        for x, y, symbol in reversed(_stamps_in(layout, exposed)):
            stamp, half = stamp_of(symbol, *look)
            painter.drawPixmap(x - half, y - half, stamp)
        for box, text, marker in layout.labels:
            if exposed.intersects(box):
                _draw_label(painter, box, text, marker.symbol)

    def _frame(self) -> Frame:
        return Frame(self.canvas.to_pixels, self.canvas.rect(), px(100))

    def _current_layout(self) -> Layout:
        frame = self._frame()
        if self._layout is None or self._layout.frame != frame:
            self._layout = Layout(self._groups, frame)
        return self._layout


def _stamps_in(layout: Layout, region: QRegion) -> list[tuple[int, int, Symbol]]:
    """Those that may reach into the region."""
    screen, reach = layout.frame.screen, 2 * px(REACH) + 1
    is_near = np.zeros((screen.height() // _GRID + 1, screen.width() // _GRID + 1), bool)
    for box in region:  # type: ignore[attr-defined]
        left, top, right, bottom = box.getCoords()
        rows = slice(max(top - reach, 0) // _GRID, (bottom + reach) // _GRID + 1)
        is_near[rows, max(left - reach, 0) // _GRID : (right + reach) // _GRID + 1] = True
    near, (prominent, *others) = is_near.tolist(), layout.groups
    small = (each for group in others for each in group.stamps)
    return prominent.stamps + [each for each in small if near[each[1] // _GRID][each[0] // _GRID]]


def _draw_label(painter: QPainter, box: QRect, text: str, symbol: Symbol) -> None:
    is_a_place = symbol.shape in PLACES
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
