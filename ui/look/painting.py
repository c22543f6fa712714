"""Text and badges for widgets that paint themselves."""

from functools import lru_cache

from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetrics, QPainter, QStaticText

from ui.look.theme import Tone, colour, font, px

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
CENTRE = Qt.AlignmentFlag.AlignCenter

_SLACK_BEFORE = {LEFT: 0, CENTRE: 0.5, RIGHT: 1}
# A few screens' worth. Placing a line's letters costs more than drawing them.
_LINES_KEPT = 1024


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
    line, width, slack, height = _set_line(text, face, box.width())
    painter.setFont(face)
    painter.setPen(colour(tone))
    indent = slack * _SLACK_BEFORE[align]
    painter.drawStaticText(QPointF(box.x() + indent, box.y() + (box.height() - height) / 2), line)
    return width


@lru_cache(_LINES_KEPT)
def _set_line(text: str, face: QFont, room: int) -> tuple[QStaticText, int, float, float]:
    """The line with its letters placed, its width, the room that it leaves, and its height."""
    one_line = text.replace("\n", " ").replace("\t", " ")
    fitted = QFontMetrics(face).elidedText(one_line, Qt.TextElideMode.ElideRight, room)
    line = QStaticText(fitted)
    line.setTextFormat(Qt.TextFormat.PlainText)
    line.prepare(font=face)
    return line, width_of(fitted, face), room - line.size().width(), line.size().height()


def draw_badge(painter: QPainter, box: QRect, text: str, tone: Tone, solid: bool = False) -> None:
    fill(painter, QRectF(box), tone, 1 if solid else 0.17, px(3))
    draw_text(painter, box, text, "window" if solid else tone, font(0.85, bold=True), CENTRE)


def fill(painter: QPainter, box: QRectF, name: str, alpha: float = 1, radius: float = 0) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour(name, alpha))
    painter.drawRoundedRect(box, radius, radius)
