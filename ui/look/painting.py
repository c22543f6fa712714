"""Text and badges for widgets that paint themselves."""

from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetrics, QPainter

from ui.look.theme import Tone, colour, font, px

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
CENTRE = Qt.AlignmentFlag.AlignCenter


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
    face = face or font()
    painter.setFont(face)
    painter.setPen(colour(tone))
    fitted = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, box.width())
    painter.drawText(box, align | Qt.TextFlag.TextSingleLine, fitted)
    return width_of(fitted, face)


def draw_badge(painter: QPainter, box: QRect, text: str, tone: Tone, solid: bool = False) -> None:
    fill(painter, QRectF(box), tone, 1 if solid else 0.17, px(3))
    draw_text(painter, box, text, "window" if solid else tone, font(0.85, bold=True), CENTRE)


def fill(painter: QPainter, box: QRectF, name: str, alpha: float = 1, radius: float = 0) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour(name, alpha))
    painter.drawRoundedRect(box, radius, radius)
