"""Held-out scores against the threshold, and what each extra run buys."""

import numpy as np
import pyqtgraph as pg

from assistant.centre.reviews.preview import PerThousand
from models.budget.scores import ScoreCounts
from models.crash.kinds import ReportKind
from ui.look.plot import Plot
from ui.look.theme import Tone, colour, px

_BIN_EDGES = np.linspace(0, 1, 41)
# These are always drawn. Any other kind is drawn when it is chosen.
_TONES = {
    ReportKind.VEDS_DELTA_V: Tone.WARNING,
    ReportKind.VEDS: Tone.ACTIVE,
    ReportKind.ECALL: Tone.GOOD,
    ReportKind.PHONE: Tone.CARE,
}


class ScoreHistogram(Plot):
    def __init__(self) -> None:
        super().__init__("Scores and threshold", "Chance of need, %", "Reports per 1,000", (-8, 4))

    def put(self, counts: ScoreCounts, threshold: float | None) -> None:
        self.start_over()
        for name, people, share, tone in (
            ("Not needed", counts.not_needed, 1 - counts.base_rate, Tone.ACTIVE),
            ("Needed", counts.needed, counts.base_rate, Tone.WARNING),
        ):
            weights = people / people.sum() * share * 1000
            heights, _ = np.histogram(counts.scores, _BIN_EDGES, weights=weights)
            style = {"pen": self.pen(tone), "brush": colour(tone, 0.3), "fillLevel": 0}
            self.plot(100 * _BIN_EDGES, heights, stepMode="center", name=name, **style)
        if threshold is not None:
            label = {"color": colour(Tone.PLAIN), "position": 0.55, "anchors": [(0, 0), (0, 0)]}
            line = pg.InfiniteLine(
                100 * threshold, pen=self.pen(Tone.PLAIN), label="send →", labelOpts=label
            )
            self.addItem(line, ignoreBounds=True)


class TradeOff(Plot):
    def __init__(self) -> None:
        across, up = "Extra runs per 1,000 reports", "Patients reached sooner"
        super().__init__("What extra runs buy", across, up, (4, 2))

    def put(
        self, kinds: dict[ReportKind, ScoreCounts], chosen: ReportKind, bought: PerThousand
    ) -> None:
        self.start_over()
        reach, highest = max(20, 2.2 * bought.extra_runs.value), 1.0
        for kind, tone in ({chosen: Tone.PLAIN} | _TONES).items():
            if (counts := kinds.get(kind)) is None:
                continue
            extra, sooner = (
                1000 * counts.base_rate * each[::-1] for each in (counts.extra_runs, counts.recall)
            )
            pen = self.pen(tone, 2.5 if kind is chosen else 1)
            shown = slice(np.searchsorted(extra, reach) + 1)
            self.plot(extra[shown], sooner[shown], pen=pen, name=kind.words, antialias=True)
            highest = max(highest, float(np.interp(reach, extra, sooner)))
        marker = {"symbolBrush": colour(Tone.PLAIN), "symbolPen": None, "symbolSize": px(10)}
        self.plot([bought.extra_runs.value], [bought.sooner.value], symbol="o", **marker)
        self.setRange(xRange=(0, reach), yRange=(0, 1.25 * highest), padding=0.02)
