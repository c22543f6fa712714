"""Predicted against actual arrivals."""

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from assistant.centre.queries import ReviewArrivals
from assistant.centre.reviews.arrivals import FEWEST, Agreement, ArrivalReview
from ui.desk import Desk
from ui.look.keyed_table import Cell
from ui.look.page_area import PageTable
from ui.look.plot import Plot
from ui.look.theme import Tone, colour, px
from ui.look.widgets import Text, column

_COLUMNS = {
    "Medians, from dispatch": 0,
    "Runs": 60,
    "Predicted": 90,
    "Actual": 80,
    "Late by": 85,
    "In range (aim 80%)": 140,
    "": 56,
}
_NO_RUNS = (
    "No runs to compare yet.\n\n"
    "A run shows here once a unit that was sent with a predicted time is on scene."
)


class ArrivalsView(QWidget):
    drift_known = Signal(bool)

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self.verdict = Text(style="notice")
        self.groups = PageTable("Arrivals", _COLUMNS, _cells)
        self.plot = Plot("Predicted against actual", "Predicted, min", "Actual, min", (4, 2))
        layout = column(self.verdict, self.groups, margins=(0, 8))
        layout.addWidget(self.plot, 1)
        self.setLayout(layout)

    def reload(self) -> None:
        self._desk.ask(ReviewArrivals(), self._show)

    def _show(self, review: ArrivalReview) -> None:
        if review.warning:
            self.verdict.put(review.warning, Tone.URGENT)
        elif len(review.latest) >= FEWEST:
            self.verdict.put("Arrivals agree with the times that were shown.", Tone.GOOD)
        else:
            self.verdict.put(f"It takes {FEWEST} runs to judge the predictions by.", Tone.PLAIN)
        self.drift_known.emit(bool(review.warning))
        self.groups.show_rows({group.name: group for group in review.groups})
        self.groups.fit_to_rows()
        self.groups.setVisible(bool(review.groups))
        self._draw(np.array(review.latest).reshape(-1, 2))

    def _draw(self, runs: np.ndarray) -> None:
        if not len(runs):
            self.plot.show_empty(_NO_RUNS)
            return
        self.plot.start_over()
        # A forgotten status must not squeeze the rest into a corner.
        most = max(10, 1.2 * np.quantile(runs, 0.97))
        dots = {"symbolBrush": colour(Tone.ACTIVE, 0.6), "symbolPen": None, "symbolSize": px(6)}
        self.plot.plot([0, most], [0, most], pen=self.plot.pen(Tone.QUIET), name="As predicted")
        self.plot.plot(*np.minimum(runs, most).T, pen=None, symbol="o", name="A run", **dots)
        self.plot.setRange(xRange=(0, most), yRange=(0, most), padding=0.02)


def _cells(group: Agreement) -> list[Cell]:
    return [
        Cell(group.name),
        Cell(f"{group.runs:,}"),
        Cell(f"{group.predicted:.1f} min"),
        Cell(f"{group.actual:.1f} min"),
        Cell(f"{group.late_by:+.1f} min"),
        Cell(f"{group.in_range:.0%}"),
        Cell("DRIFT" if group.warning else "", Tone.URGENT, bold=True),
    ]
