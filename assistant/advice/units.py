"""Which unit? The choice for every waiting case, and the near misses."""

import copy
from collections.abc import Callable, Iterable
from enum import StrEnum

import numpy as np
from msgspec import Struct

from assistant.advice.ranking import Exclusion, Fleet, Ranking
from assistant.advice.situation import Situation
from assistant.advice.unit_reasons import Reasons
from assistant.advice.widening import exact_for_soonest, share_out_exactly
from assistant.domain.cases import Case
from assistant.domain.whereabouts import meeting_point
from assistant.points import Point
from models.calls.durations import Minutes

_LISTED = 6


class DispatchKind(StrEnum):
    """How the unit would get the case."""

    ASSIGN = "assign"
    QUEUE = "queue"
    DIVERT = "divert"


class Pick(Struct, frozen=True):
    """`minutes` until arrival is None when the case or the unit has no position."""

    unit: str
    how: DispatchKind
    minutes: float | None
    arrival: Minutes | None = None


class UnitOption(Struct, frozen=True):
    """`estimated` is true when the unit's position comes from its statuses, not a tracker.

    `calibrated` is true when the centre has learned the time of drives like this one.
    """

    unit: str
    how: DispatchKind
    arrival: Minutes | None
    by_road: bool
    advised: bool
    why: str
    cautions: tuple[str, ...] = ()
    estimated: bool = False
    calibrated: bool = False

    def __str__(self) -> str:
        arrival = f", {self.arrival.expected:.1f} min" if self.arrival else ""
        doubts = (*self.cautions, *["Position estimated"] * self.estimated)
        return ". ".join([f"{self.unit} ({self.how}{arrival}): {self.why}", *doubts])


class SupersededError(Exception):
    """There is a newer board to advise on."""


class Plan:
    """The units for all of the waiting cases, chosen together."""

    def __init__(
        self,
        situation: Situation,
        waiting: Iterable[Case],
        is_superseded: Callable[[], bool] = lambda: False,
    ) -> None:
        self.situation = situation
        placed = (case for case in waiting if case.can_be_sent_to)
        cases = sorted(placed, key=lambda case: (-case.priority.urgency, case.first_called_at))

        def check() -> None:
            if is_superseded():
                raise SupersededError

        self.fleet = Fleet(situation, check)
        self._rankings: dict[str, list[Ranking]] = {}
        for case in cases:
            self._rankings[case.id] = self._rank(case)
            check()
        self._given = share_out_exactly(self.fleet, self._rankings, check)

    def including(self, case: Case) -> "Plan":
        """The plan as it would be if this case were waiting too."""
        if not case.can_be_sent_to:
            return self
        wider = copy.copy(self)
        wider._rankings = {**self._rankings, case.id: self._rank(case)}
        wider._given = share_out_exactly(self.fleet, wider._rankings)
        return wider

    def all_picks(self) -> dict[str, list[Pick]]:
        """Each case's units in the order to send them, and the most urgent case first."""
        advised = {case: self._advised(case) for case in self._rankings}
        return {case: list(map(self._pick, units)) for case, units in advised.items() if units}

    def picks(self) -> dict[str, Pick]:
        """The next unit for each case that gets one, the most urgent case first."""
        advised = {case: self._advised(case) for case in self._rankings}
        return {case: self._pick(units[0]) for case, units in advised.items() if units}

    def wants(self, unit: str) -> bool:
        """Whether the unit is advised for any case."""
        return any(unit in self.advised_for(case) for case in self._rankings)

    def advised_for(self, case: str) -> tuple[str, ...]:
        """The call signs, in the order to send them."""
        return tuple(self.fleet.units[index].id for index in self._advised(case))

    def ranking(self, case: Case) -> Ranking:
        """For the case's greatest need, with exact times for every unit that could be listed."""
        listed = _LISTED + sum(unit.case == case.id for unit in self.fleet.units)
        return exact_for_soonest(self.fleet, self._rankings[case.id][0], listed)

    def options(self, case: Case) -> list[UnitOption]:
        """The advised units first, then the near misses."""
        ranking, advised = self.ranking(case), self._advised(case.id)
        others = [
            index
            for index in np.argsort(ranking.arrival, kind="stable").tolist()
            if index not in advised and self.fleet.units[index].case != case.id
        ][: max(0, _LISTED - len(advised))]
        # A unit that is cut off may look the nearest on the map, so it is not left out unsaid.
        cut_off = np.flatnonzero(ranking.exclusions[Exclusion.UNREACHABLE] & self.fleet.available)
        if len(cut_off) and (nearest := self.fleet.nearest(ranking, cut_off)[0]) not in others:
            others.insert(min(1, len(others)), nearest)
        first = next((i for i in advised if ranking.meets[i]), advised[0] if advised else None)
        given = {index: exact_for_soonest(self.fleet, self._given[index], 1) for index in advised}
        return [
            *(self._option(given[index], index, True, first) for index in advised),
            *(self._option(ranking, index, False, first) for index in others),
        ]

    def destination(self, case: Case) -> Point | None:
        """Where the first of the advised units would drive to."""
        return self._given[self._advised(case.id)[0]].need.location

    def shortage(self, case: Case) -> str:
        """What to say when no unit can be advised for the case's greatest need."""
        return self._reasons.shortage(self._rankings[case.id][0])

    @property
    def _reasons(self) -> Reasons:
        return Reasons(self.fleet, self._given)

    def _rank(self, case: Case) -> list[Ranking]:
        board, now = self.situation.board, self.situation.now
        needs = [need._replace(location=meeting_point(board, need, now)) for need in case.needs]
        ranked = {need: self.fleet.rank(case, need) for need in set(needs)}
        return [ranked[need] for need in needs]

    def _held_for(self, case: str) -> list[int]:
        """A first response comes first, and then the soonest."""
        held = [index for index, given in self._given.items() if given.case.id == case]
        return sorted(held, key=lambda i: (self._given[i].meets[i], self._given[i].cost[i]))

    def _advised(self, case: str) -> list[int]:
        """A case is queued on one unit at a time, so any other busy unit is only held for it."""
        held = self._held_for(case)
        busy = [i for i in held if self._how(self._given[i], i) is DispatchKind.QUEUE]
        soonest = min(busy, key=lambda index: self._given[index].cost[index], default=None)
        return [index for index in held if index == soonest or index not in busy]

    def _pick(self, index: int) -> Pick:
        ranking = self._given[index]
        is_timed = ranking.need.location and self.fleet.fixes[index].is_known
        minutes = float(ranking.arrival[index]) if is_timed else None
        return Pick(
            self.fleet.units[index].id,
            self._how(ranking, index),
            minutes,
            self.fleet.arrival(ranking, index),
        )

    def _how(self, ranking: Ranking, index: int) -> DispatchKind:
        if ranking.diverts[index]:
            return DispatchKind.DIVERT
        return DispatchKind.QUEUE if self.fleet.units[index].case else DispatchKind.ASSIGN

    def _option(self, ranking: Ranking, index: int, advised: bool, first: int | None) -> UnitOption:
        unit, found = self.fleet.units[index], self.fleet.prospects[index]
        how, arrival = self._how(ranking, index), self.fleet.arrival(ranking, index)
        reasons = self._reasons
        verdict = reasons.why(ranking, index) if advised else reasons.why_not(ranking, index, first)
        doing = ""
        if how is DispatchKind.QUEUE and found:
            doing = f"; {unit.status}, free in about {found.free_in.expected:.0f} min"
        elif how is DispatchKind.DIVERT:
            doing = f"; {unit.status} for case {unit.case}"
        cautions = reasons.cautions(ranking, index) if advised else reasons.staleness(index)
        cautions = (*self.fleet.on_the_way(ranking, index), *cautions)
        by_road, estimated = bool(ranking.by_road[index]), self.fleet.fixes[index].inferred
        calibrated = bool(ranking.drives.calibrated[index])
        return UnitOption(
            unit.id,
            how,
            arrival,
            by_road,
            advised,
            verdict + doing,
            cautions,
            estimated,
            calibrated,
        )
