"""The shapes that stand for things on the map."""

from enum import IntEnum, auto
from functools import lru_cache
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QPainter, QPainterPath, QPen, QPixmap, QPolygonF

from ui.look.painting import CENTRE, draw_badge, draw_text, fill
from ui.look.theme import Tone, colour, font, px

LARGE_REACHES = 5


class Shape(IntEnum):
    STATION = auto()
    HOSPITAL = auto()
    UNIT = auto()
    CASE = auto()
    REPORT = auto()
    CLOSURE = auto()
    PIN = auto()
    CANDIDATE = auto()


class Symbol(NamedTuple):
    shape: Shape
    tone: Tone
    selected: bool = False
    is_estimated: bool = False
    is_emergency: bool = False
    number: int = 0

    @property
    def is_large(self) -> bool:
        return self.selected or self.is_emergency or self.shape is Shape.CANDIDATE


@lru_cache(256)
def stamp_of(symbol: Symbol, reach: int, _theme: str, ratio: float) -> tuple[QPixmap, int]:
    """A symbol drawn once in the middle of a square, and half of that square's side."""
    half = reach * (LARGE_REACHES if symbol.is_large else 2)
    stamp = QPixmap(round(2 * half * ratio), round(2 * half * ratio))
    stamp.setDevicePixelRatio(ratio)
    stamp.fill(Qt.GlobalColor.transparent)
    with QPainter(stamp) as painter:
        draw_symbol(painter, QRect(half - reach, half - reach, 2 * reach, 2 * reach), symbol)
    return stamp, half


def draw_symbol(painter: QPainter, box: QRect, symbol: Symbol) -> None:
    area = QRectF(box)
    middle, reach = area.center(), area.width() / 2
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    if symbol.shape is Shape.CANDIDATE:
        _draw_candidate(painter, middle, reach, symbol)
        return
    if symbol.is_emergency:
        _draw_beacon(painter, middle, reach)
    if symbol.selected:
        painter.setPen(QPen(colour(Tone.PLAIN), px(1.5)))
        painter.setBrush(colour(symbol.tone, 0.2))
        painter.drawEllipse(middle, reach * 1.9, reach * 1.9)
    painter.setPen(QPen(colour("land"), 1))
    painter.setBrush(colour(symbol.tone))
    if symbol.is_estimated:
        painter.setPen(QPen(colour(symbol.tone), reach * 0.28))
        painter.setBrush(colour("land"))
        painter.drawEllipse(middle, reach * 0.6, reach * 0.6)
    elif symbol.shape is Shape.UNIT:
        painter.drawEllipse(middle, reach * 0.75, reach * 0.75)
    elif symbol.shape is Shape.HOSPITAL:
        draw_badge(painter, box, "H", symbol.tone, solid=True)
    elif symbol.shape is Shape.CLOSURE:
        painter.drawEllipse(middle, reach * 0.8, reach * 0.8)
        fill(painter, area.adjusted(reach * 0.5, reach * 0.85, -reach * 0.5, -reach * 0.85), "land")
    elif symbol.shape is Shape.PIN:
        painter.drawEllipse(middle, reach * 0.4, reach * 0.4)
    elif symbol.shape is Shape.STATION:
        painter.setPen(QPen(colour(symbol.tone), 1))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(area.adjusted(1, 1, -1, -1))
    else:
        is_case = symbol.shape is Shape.CASE
        corners = [(0, -1), (1, 0), (0, 1), (-1, 0)] if is_case else [(0, -1), (1, 0.8), (-1, 0.8)]
        painter.drawPolygon(QPolygonF([middle + QPointF(x, y) * reach * 1.1 for x, y in corners]))


def _draw_beacon(painter: QPainter, middle: QPointF, reach: float) -> None:
    for size, alpha in ((4.6, 0.14), (3.2, 0.25), (1.9, 0.5)):
        painter.setPen(QPen(colour(Tone.URGENT), reach / 4))
        painter.setBrush(colour(Tone.URGENT, alpha))
        painter.drawEllipse(middle, reach * size, reach * size)


def _draw_candidate(painter: QPainter, tip: QPointF, reach: float, symbol: Symbol) -> None:
    """A numbered pin that stands on its place."""
    radius = reach * (1.55 if symbol.selected else 1.2)
    head = QRectF(tip.x() - radius, tip.y() - 2.7 * radius, 2 * radius, 2 * radius)
    pin = QPainterPath(tip)
    pin.arcTo(head, -36, 252)
    pin.closeSubpath()
    painter.setPen(QPen(colour("land" if symbol.selected else Tone.QUIET), reach / 5))
    painter.setBrush(colour(symbol.tone if symbol.selected else "panel"))
    painter.drawPath(pin)
    ink, face = ("land", font(1, bold=True)) if symbol.selected else (symbol.tone, font(0.85))
    draw_text(painter, head.toRect(), str(symbol.number), ink, face, CENTRE)
