"""The chance that a person in a reported crash needs an ambulance."""

from functools import lru_cache

import numpy as np
from msgspec import Struct

from models.budget.rules import Budget, Rule
from models.budget.scores import ScoreCounts, odds_factor, shift_odds
from models.budget.thresholds import Choice, choose
from models.crash.facts import FACTS, Level
from models.runtime.facts import Facts
from models.runtime.folder import StoredModel
from models.runtime.reasons import Explained, explain

NAME = "crash"
GRAPH = "crash.onnx"
SCORES = "crash-scores.json"


class HeldOutScores(Struct, frozen=True):
    """Rows of score, not needed, needed. `base_rate` is the share in need in the training data."""

    base_rate: float
    levels: dict[Level, list[tuple[float, float, float]]]

    def at_base_rate(self, rate: float) -> dict[Level, ScoreCounts]:
        return {
            level: ScoreCounts.from_counts(*np.transpose(rows)).at_base_rate(rate)
            for level, rows in self.levels.items()
        }


def choose_for_any_mix(counts: dict[Level, ScoreCounts], budget: Budget) -> Choice:
    # The probability on screen must itself reach the promised chance.
    floor = budget.value if budget.rule is Rule.CHANCE else 0
    return choose(counts.values(), budget.rule, budget.value, floor)


class CrashModel:
    def __init__(self, stored: StoredModel) -> None:
        stored.require_facts(FACTS)
        self.card = stored.card
        self.graph = stored.graph(GRAPH)
        self.held_out = stored.table(SCORES, HeldOutScores)
        self.threshold_for = lru_cache(maxsize=8)(self._threshold_for)

    def score(self, facts: Facts, base_rate: float) -> Explained:
        """The probability where `base_rate` of reports need an ambulance, with its reasons."""
        factor = odds_factor(self.held_out.base_rate, base_rate)
        return explain(
            lambda rows: shift_odds(self.graph(rows), factor), self.graph.encoder, facts, FACTS
        )

    def _threshold_for(self, budget: Budget) -> Choice:
        return choose_for_any_mix(self.held_out.at_base_rate(budget.base_rate), budget)
