"""A plot that takes on the console's theme, and that the mouse cannot drag."""

import pyqtgraph as pg
from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen

from ui.look.painting import CENTRE
from ui.look.theme import Tone, colour, font, px

_WIDEST_WORDS = 440


class Plot(pg.PlotWidget):  # type: ignore[misc]
    def __init__(self, name: str, across: str, up: str, legend_at: tuple[int, int]) -> None:
        super().__init__(enableMenu=False)
        self.titles = {"bottom": across, "left": up}
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMouseEnabled(False, False)
        self.hideButtons()
        self.getPlotItem().setContentsMargins(0, px(10), px(6), 0)
        self.key = self.addLegend(offset=legend_at, verSpacing=-4)
        self.start_over()

    def start_over(self) -> None:
        """Clear the plot, and take on the theme in force."""
        self.clear()
        self._put_words("")
        self.setBackground(colour("panel"))
        self.key.setLabelTextColor(colour(Tone.PLAIN))
        self.key.setLabelTextSize(f"{px(12)}px")
        for side, title in self.titles.items():
            axis = self.getAxis(side)
            axis.setPen(colour("line"))
            axis.setTextPen(colour(Tone.QUIET))
            axis.setStyle(tickFont=font(0.85), maxTickLevel=0)
            axis.setTickDensity(1.6)
            axis.setLabel(title, color=colour(Tone.QUIET).name(), **{"font-size": f"{px(11)}px"})

    def pen(self, tone: Tone, width: float = 1, alpha: float = 1) -> QPen:
        """A plot's lines count in the screen's own pixels, so they would be hairs at 4K."""
        pen = QPen(colour(tone, alpha), px(width) * self.devicePixelRatio())
        pen.setCosmetic(True)
        return pen

    def show_empty(self, why: str) -> None:
        """Words in place of bare axes, until the plot is started over."""
        self.clear()
        self._put_words(why)

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.empty:
            super().paintEvent(event)
            return
        room = self.viewport().rect()
        margin = max(px(16), (room.width() - px(_WIDEST_WORDS)) // 2)
        with QPainter(self.viewport()) as painter:
            painter.fillRect(room, colour("panel"))
            painter.setPen(colour(Tone.QUIET))
            painter.setFont(font(1.08))
            wrapped = CENTRE | Qt.TextFlag.TextWordWrap
            painter.drawText(room.adjusted(margin, 0, -margin, 0), wrapped, self.empty)

    def minimumSizeHint(self) -> QSize:
        return QSize(px(200), px(190))

    def _put_words(self, words: str) -> None:
        self.empty = words
        self.setAccessibleDescription(words)
        self.viewport().update()
