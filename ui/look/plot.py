"""A plot that takes on the console's theme, and that the mouse cannot drag."""

import pyqtgraph as pg
from PySide6.QtCore import Qt

from ui.look.theme import Tone, colour, font, px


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
