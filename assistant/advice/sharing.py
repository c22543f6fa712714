"""Sharing the units out: each priority in turn takes its best from all that remain."""

from collections.abc import Sequence
from datetime import datetime

import numpy as np

from assistant.advice.ranking import LAST_RESORT, Ranking
from assistant.clock import minutes_between
from assistant.domain.cases import Case
from assistant.domain.needs import crews_of
from models.runtime.encoding import Vector

# By how many minutes a crew without ALS must beat the ALS unit to be sent ahead of it.
_FIRST_RESPONSE_LEAD, _NEAREST_TOO_LEAD = 10.0, 0.5
_MINUTES_TO_DOUBLE_WEIGHT = 20
# Leaving a case without a unit counts as an arrival this late.
_UNSERVED_MINUTES = 10_000.0


def share_out(cases: Sequence[Sequence[Ranking]], now: datetime) -> dict[int, Ranking]:
    """The need for each unit, by its index. Each case comes as its needs, the greatest first."""
    sharing = _Sharing(now)
    for urgency in sorted({needs[0].case.priority.urgency for needs in cases}, reverse=True):
        sharing.serve([needs for needs in cases if needs[0].case.priority.urgency == urgency])
    sharing.pass_last_resorts_up()
    return sharing.given


def has_nobody(case: Case) -> bool:
    """Whether any crew is better than none. After one has been and gone, only ALS adds anything."""
    return not crews_of(case)


class _Sharing:
    def __init__(self, now: datetime) -> None:
        self._now = now
        self.given: dict[int, Ranking] = {}

    def serve(self, cases: Sequence[Sequence[Ranking]]) -> None:
        """Within one priority: somebody for each case, then first responses, then the backups."""
        alone = [needs[0] for needs in cases if has_nobody(needs[0].case)]
        firsts = self._match(
            [(each, each.cost + ~each.meets * _FIRST_RESPONSE_LEAD) for each in alone]
        )
        ahead = self._match(
            [
                (each, _cost_ahead_of(unit, each))
                for unit, each in firsts.items()
                if each.meets[unit]
            ]
        )
        unmet = {needs[0].case.id: list(needs) for needs in cases}
        for unit, ranking in (firsts | ahead).items():
            needs = unmet[ranking.case.id]
            if met := next((each for each in needs if each.meets[unit]), None):
                needs.remove(met)
        rest = [each for needs in unmet.values() for each in needs]
        self._match([(each, np.where(each.meets, each.cost, np.inf)) for each in rest])

    def pass_last_resorts_up(self) -> None:
        """A crew that loses its break anyway goes to a more urgent case that it reaches sooner."""
        given = self.given
        for unit in [unit for unit, ranking in given.items() if ranking.is_last_resort[unit]]:
            gains = {
                other: _gain_of_swap(unit, given[unit], other, given[other]) for other in given
            }
            other = max(gains, key=gains.__getitem__)
            if gains[other] > 0:
                given[unit], given[other] = given[other], given[unit]

    def _match(self, places: Sequence[tuple[Ranking, Vector]]) -> dict[int, Ranking]:
        """Give out the remaining units so that the costs, weighted by waiting, are least."""
        places = [(ranking, cost) for ranking, cost in places if np.isfinite(cost).any()]
        if not places:
            return {}
        weights = np.array([self._weight(ranking.case) for ranking, _ in places])
        costs = np.minimum([cost for _, cost in places], _UNSERVED_MINUTES)
        gains = weights[:, np.newaxis] * (_UNSERVED_MINUTES - costs)
        gains[:, list(self.given)] = 0
        matched = {unit: places[at][0] for at, unit in _best_pairs(gains) if gains[at, unit] > 0}
        self.given |= matched
        return matched

    def _weight(self, case: Case) -> float:
        waited = minutes_between(case.first_called_at, self._now)
        return 1 + max(0, waited) / _MINUTES_TO_DOUBLE_WEIGHT


def _gain_of_swap(spared: int, lower: Ranking, other: int, higher: Ranking) -> float:
    """The minutes that the more urgent case gains, if each unit can do the other's job."""
    if (
        higher.case.priority.urgency <= lower.case.priority.urgency
        or not higher.is_last_resort[spared]
        or higher.is_last_resort[other]
        or higher.waits[spared]
        or higher.cost[spared] - LAST_RESORT >= higher.cost[other]
        or np.isinf(lower.cost[other])
        or any(each.meets[spared] != each.meets[other] for each in (lower, higher))
    ):
        return 0
    return float(higher.arrival[other] - higher.arrival[spared])


def _cost_ahead_of(als: int, ranking: Ranking) -> Vector:
    """Finite only for the crews that are worth sending ahead of this ALS unit."""
    lead = _NEAREST_TOO_LEAD if ranking.case.nearest_too else _FIRST_RESPONSE_LEAD
    is_worth_it = ~ranking.meets & (ranking.arrival < ranking.arrival[als] - lead)
    # Nobody is diverted, or waited for, to gain less than the centre's margins.
    return np.where(is_worth_it & (ranking.cost < ranking.cost[als]), ranking.cost, np.inf)


def _best_pairs(gains: Vector) -> list[tuple[int, int]]:
    """Rows with columns, each used once, for the greatest total."""
    if len(gains) == 1:  # The usual case, which spares a launch the import.
        return [(0, int(gains.argmax()))]
    from assistant.geography.kernels import linear_sum_assignment

    rows, columns = linear_sum_assignment(gains, maximize=True)
    return list(zip(rows.tolist(), columns.tolist(), strict=True))
