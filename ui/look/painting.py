"""Text and badges for widgets that paint themselves."""

from functools import lru_cache

from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetrics, QPainter

from ui.look.theme import Tone, colour, font, px

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
CENTRE = Qt.AlignmentFlag.AlignCenter

# A few screens' worth. Measuring a line costs more than drawing it.
_LINES_KEPT = 2048


@lru_cache(_LINES_KEPT)
def width_of(text: str, face: QFont) -> int:
    return QFontMetrics(face).horizontalAdvance(text) + 2 if text else 0


def draw_text(
    painter: QPainter,
    box: QRect,
    text: str,
    tone: str = Tone.PLAIN,
    face: QFont | None = None,
    align: Qt.AlignmentFlag = LEFT,
) -> int:
    """Draw one line, shortened to fit, and return the width that it took."""
    if not text:
        return 0
    face = face or font()
    fitted, width = _shortened(text, face, box.width())
    painter.setFont(face)
    painter.setPen(colour(tone))
    painter.drawText(box, align | Qt.TextFlag.TextSingleLine, fitted)
    return width


@lru_cache(_LINES_KEPT)
def _shortened(text: str, face: QFont, room: int) -> tuple[str, int]:
    fitted = QFontMetrics(face).elidedText(text, Qt.TextElideMode.ElideRight, room)
    return fitted, width_of(fitted, face)


def draw_badge(painter: QPainter, box: QRect, text: str, tone: Tone, solid: bool = False) -> None:
    fill(painter, QRectF(box), tone, 1 if solid else 0.17, px(3))
    draw_text(painter, box, text, "window" if solid else tone, font(0.85, bold=True), CENTRE)


def fill(painter: QPainter, box: QRectF, name: str, alpha: float = 1, radius: float = 0) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour(name, alpha))
    painter.drawRoundedRect(box, radius, radius)
