"""The strips along the map's top and bottom."""

from collections.abc import Set

from PySide6.QtCore import QRect, QRectF
from PySide6.QtGui import QPainter

from ui.look.painting import RIGHT, draw_text, fill, width_of
from ui.look.theme import Tone, font, px
from ui.map.canvas import Layer
from ui.map.symbols import Shape, Symbol, draw_symbol
from ui.map.things import CLOSED_ROAD, SLOW_ROAD

_KEY = {
    "unit": Symbol(Shape.UNIT, Tone.QUIET),
    "estimated": Symbol(Shape.UNIT, Tone.QUIET, is_estimated=True),
    "case": Symbol(Shape.CASE, Tone.QUIET),
    "report": Symbol(Shape.REPORT, Tone.QUIET),
    "hospital": Symbol(Shape.HOSPITAL, Tone.QUIET),
    "station": Symbol(Shape.STATION, Tone.QUIET),
}
_ROADS = {"closed": CLOSED_ROAD, "slow": SLOW_ROAD}


class Legend(Layer):
    """What the shapes mean, and a scale bar."""

    HEIGHT = 27

    note = ""
    key = _KEY

    def cover(self, marked: Set[Symbol]) -> None:
        """Trouble on the roads is listed while there is some, and first, as the end may be cut."""
        key = {word: symbol for word, symbol in _ROADS.items() if symbol in marked} | _KEY
        if key != self.key:
            self.key = key
            self.update()

    def explain(self, note: str) -> None:
        """Say what the shading means."""
        self.note = note
        self.update()

    def paint(self, painter: QPainter) -> None:
        pixels_per_km, screen = painter.transform().m11(), painter.viewport()
        strip = screen.adjusted(0, screen.height() - px(self.HEIGHT) - 1, 0, 0)
        if not (self.note or self.canvas.exposed.intersects(strip)):
            return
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
        steps = [step * 10.0**power for power in range(-2, 4) for step in (1, 2, 5)]
        km = max((each for each in steps if each * pixels_per_km <= px(70)), default=steps[0])
        bar = QRectF(
            line.right() - km * pixels_per_km, line.center().y(), km * pixels_per_km, px(2)
        )
        fill(painter, bar, Tone.QUIET)
        line.setRight(int(bar.left()) - px(6))
        used = draw_text(
            painter,
            line,
            f"{km:g} km" if km >= 1 else f"{km * 1000:g} m",
            Tone.QUIET,
            font(0.85),
            RIGHT,
        )
        line.setRight(line.right() - used)
        for word, symbol in self.key.items():
            if line.width() < px(20) + width_of(word, font(0.85)):
                break
            box = QRect(line.x(), line.y() + px(2), px(12), px(12))
            draw_symbol(painter, box, symbol)
            line.setLeft(box.right() + px(4))
            line.setLeft(
                line.left() + draw_text(painter, line, word, Tone.QUIET, font(0.85)) + px(7)
            )
