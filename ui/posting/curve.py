"""Minutes sooner against extra driving, with a point for each setting."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal

from assistant.simulation.posting.trade_off import Outcome
from ui.look.plot import Plot
from ui.look.theme import Tone, colour, font, px

# How much of the width and of the height of the plot a label takes.
_LABEL_SHARE = (0.04, 0.06)


class Curve(Plot):
    picked = Signal(str)

    def __init__(self) -> None:
        across, up = "Extra driving, %", "Minutes sooner, on average"
        super().__init__("What extra driving buys", across, up, (4, 2))
        self.getAxis("left").enableAutoSIPrefix(False)

    def put(self, outcomes: Sequence[Outcome], chosen: str) -> None:
        self.start_over()
        driving = np.array([100 * each.extra_driving_share for each in outcomes])
        estimates = [each.sooner_min for each in outcomes]
        sooner, low, high = np.array([(each.value, each.low, each.high) for each in estimates]).T
        pen = self.pen(Tone.QUIET, alpha=0.6)
        self.addItem(
            pg.ErrorBarItem(x=driving, y=sooner, top=high - sooner, bottom=sooner - low, pen=pen)
        )
        self.plot(driving, sooner, pen=self.pen(Tone.ACTIVE, 1.5), antialias=True)
        self.points = pg.ScatterPlotItem(pen=None, antialias=True)
        self.points.setCursor(Qt.CursorShape.PointingHandCursor)
        self.points.sigClicked.connect(lambda _, spots: self.picked.emit(spots[0].data()))
        self.addItem(self.points)
        for outcome, x, y in zip(outcomes, driving, sooner, strict=True):
            is_chosen = outcome.name == chosen
            ink = colour(Tone.PLAIN if is_chosen else Tone.ACTIVE)
            size = px(17 if is_chosen else 12)
            self.points.addPoints([x], [y], data=[outcome.name], brush=ink, size=size)
        across, up = (driving.min(), max(driving.max(), 5)), (low.min(), max(high.max(), 0.1))
        self.setRange(xRange=across, yRange=up, padding=0.1)
        spots = np.column_stack([driving / np.ptp(across), sooner / np.ptp(up)])
        for first, members in _crowds(spots).items():
            names = [outcomes[nth].name for nth in members]
            ink = colour(Tone.PLAIN if chosen in names else Tone.ACTIVE)
            label = pg.TextItem(", ".join(names), ink, anchor=(-0.2, -0.05))
            label.setFont(font(0.92, bold=chosen in names))
            label.setPos(driving[first], sooner[first])
            self.addItem(label, ignoreBounds=True)


def _crowds(spots: np.ndarray) -> dict[int, list[int]]:
    """Points too close to be labelled apart, under the first of them."""
    crowds: dict[int, list[int]] = {}
    for nth, spot in enumerate(spots):
        near = (first for first in crowds if (abs(spots[first] - spot) < _LABEL_SHARE).all())
        crowds.setdefault(next(near, nth), []).append(nth)
    return crowds
