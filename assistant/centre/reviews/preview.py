"""What a budget would buy, worked out from held-out scores before it is applied."""

from typing import NamedTuple

from models.budget.intervals import Estimate
from models.budget.rules import Budget
from models.budget.scores import ScoreCounts
from models.budget.thresholds import outcome


class PerThousand(NamedTuple):
    """Out of 1,000 automated reports."""

    sooner: Estimate
    extra_runs: Estimate

    def brief(self) -> str:
        return f"{self.sooner.value:.0f} / {self.extra_runs.value:.0f}"

    def sentence(self, cost_per_run: float | None = None) -> str:
        text = (
            f"Per 1,000 reports: {_ranged(self.sooner)} patients reached sooner, "
            f"{_ranged(self.extra_runs)} extra runs"
        )
        if cost_per_run is None:
            return f"{text}."
        return f"{text}, costing {_ranged(self.extra_runs.scaled(cost_per_run))}."


def per_thousand(counts: ScoreCounts, threshold: float | None, budget: Budget) -> PerThousand:
    bought, in_need = outcome(counts, threshold), 1000 * budget.base_rate
    return PerThousand(bought.recall.scaled(in_need), bought.extra_runs.scaled(in_need))


def _ranged(figure: Estimate) -> str:
    return f"{figure.value:,.0f} ({figure.low:,.0f}–{figure.high:,.0f})"
