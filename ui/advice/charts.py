"""A probability against its threshold, and reasons as signed bars."""

from PySide6.QtCore import QRect, QRectF
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from models.runtime.reasons import Explained
from ui.look.painting import CENTRE, RIGHT, draw_text, fill, width_of
from ui.look.theme import Tone, font, px

_LINE = 18


class Gauge(QWidget):
    def __init__(self) -> None:
        super().__init__(accessibleName="Chance of need against the threshold")
        self._reading: tuple[float, float | None, Tone] = (0, None, Tone.QUIET)

    def put(self, probability: float, threshold: float | None, tone: Tone) -> None:
        self.setFixedHeight(px(34))
        if (probability, threshold, tone) != self._reading:
            self._reading = (probability, threshold, tone)
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        probability, threshold, tone = self._reading
        painter, width = QPainter(self), self.width()
        fill(painter, QRectF(0, px(4), width, px(8)), "line", radius=px(4))
        fill(painter, QRectF(0, px(4), width * probability, px(8)), tone, radius=px(4))
        if threshold is not None:
            fill(painter, QRectF(width * threshold - px(1), 0, px(2), px(16)), Tone.PLAIN)
            text = f"send at ≥ {threshold:.1%}"
            room = width_of(text, font(0.85))
            left = int(min(max(width * threshold - room / 2, 0), width - room))
            draw_text(
                painter, QRect(left, px(17), room, px(16)), text, Tone.QUIET, font(0.85), CENTRE
            )


class ReasonBars(QWidget):
    """The strongest reasons, and the rest as one, so that what is shown still adds up."""

    def __init__(self, name: str, start: str, unit: str, scale: float, most: int) -> None:
        super().__init__(accessibleName=name)
        self._start, self._unit, self._scale, self._most = start, unit, scale, most
        self._baseline = 0.0
        self._shown: object = None
        self.lines: list[tuple[str, float]] = []

    def put(self, explained: Explained | None) -> None:
        self.setVisible(explained is not None)
        if explained is None or (explained, px(_LINE)) == self._shown:
            return
        self._shown = explained, px(_LINE)
        shown, rest = explained.reasons[: self._most], explained.reasons[self._most :]
        self.lines = [(reason.words, reason.effect * self._scale) for reason in shown]
        if rest:
            words = rest[0].words if len(rest) == 1 else f"{len(rest)} other facts"
            self.lines.append((words, sum(reason.effect for reason in rest) * self._scale))
        self._baseline = explained.baseline * self._scale
        self.setAccessibleDescription("; ".join(f"{w}: {self._signed(e)}" for w, e in self.lines))
        self.setFixedHeight(px(_LINE) * (len(self.lines) + 1))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        painter, face = QPainter(self), font(0.95)
        figure_width, reach = px(68), px(40)
        axis = self.width() - figure_width - reach
        largest = max([abs(effect) for _, effect in self.lines] + [self._baseline / 8, 1e-9])
        line = QRect(0, 0, self.width(), px(_LINE))
        draw_text(painter, line, self._start, Tone.QUIET, face)
        start = (
            f"{self._baseline:.0f}%" if self._scale == 100 else f"{self._baseline:.1f} {self._unit}"
        )
        draw_text(painter, line, start, Tone.QUIET, face, RIGHT)
        fill(painter, QRectF(axis, px(_LINE), 1, px(_LINE) * len(self.lines)), "line")
        for words, effect in self.lines:
            line.translate(0, px(_LINE))
            tone = Tone.WARNING if effect > 0 else Tone.ACTIVE
            length = effect / largest * reach
            bar = QRectF(axis, line.y() + px(5), length, px(_LINE - 10)).normalized()
            fill(painter, bar, tone, radius=px(1))
            room = QRect(0, line.y(), int(min(axis, bar.left())) - px(6), line.height())
            draw_text(painter, room, words, Tone.PLAIN, face)
            draw_text(painter, line, self._signed(effect), Tone.PLAIN, face, RIGHT)

    def _signed(self, effect: float) -> str:
        decimals = int(self._scale == 1 or abs(effect) < 10)
        return f"{effect:+z.{decimals}f} {self._unit}".replace("-", "−")
