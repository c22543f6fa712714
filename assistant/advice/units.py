"""Which unit? The ranking put into words: why the first is first, and why the others are not."""

import copy
from collections.abc import Callable, Iterable
from enum import StrEnum

import numpy as np
from msgspec import Struct

from assistant.advice.cover import covered_only_by
from assistant.advice.handicaps import delay_on_board
from assistant.advice.ranking import Exclusion, Fleet, Ranking
from assistant.advice.sharing import has_nobody
from assistant.advice.situation import Situation
from assistant.advice.widening import exact_for_soonest, share_out_exactly
from assistant.clock import minutes_between
from assistant.domain.cases import Case
from assistant.domain.duty import why_spared
from assistant.domain.needs import Care
from assistant.domain.whereabouts import meeting_point
from assistant.points import Point, km_between
from models.calls.durations import Minutes
from models.runtime.encoding import Vector

_LISTED = 6
_SUSPICIOUS_DRIVE_MINUTES = 120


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
        if len(cut_off) and (nearest := self._nearest(ranking, cut_off)[0]) not in others:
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
        fleet, ranking = self.fleet, self._rankings[case.id][0]
        if not fleet.units:
            return "This centre has no units yet."
        if any(ranking.meets[index] for index in self._held_for(case.id)):
            return ""
        what, out = "ALS unit" if ranking.need.care is Care.ALS else "unit", ranking.exclusions
        fit = ranking.meets & ~out[Exclusion.OUT_OF_SERVICE] & ~out[Exclusion.ON_THIS_CASE]
        fit &= ~out[Exclusion.NO_MEDICS]
        if fit.any() and out[Exclusion.NO_POSITION][fit].all():
            return f"No {what} has a known position, so none can be advised."
        fit &= ~out[Exclusion.NO_POSITION]
        near = fit & ~out[Exclusion.TOO_FAR]
        if fit.any() and out[Exclusion.UNREACHABLE][fit].all():
            return f"No {what} can reach it: closed roads cut it off."
        if fit.any() and not near.any():
            index, km = self._nearest(ranking, np.flatnonzero(fit & np.isfinite(ranking.drive)))
            unit = fleet.units[index].id
            return f"The nearest {what}, {unit}, is {km:,.0f} km away. Check the position."
        some_cut_off = (fit & fleet.available & out[Exclusion.UNREACHABLE]).any()
        none = f"No {what} {'that can reach it ' if some_cut_off else ''}is available."
        coming = [
            (found.free_in.expected, unit.id)
            for unit, found, could in zip(fleet.units, fleet.prospects, near, strict=True)
            if found and unit.case and could
        ]
        if not coming:
            return none
        minutes, unit = min(coming)
        return f"{none} Next free: {unit}, in about {minutes:.0f} min."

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

    def _nearest(self, ranking: Ranking, among: Vector) -> tuple[int, float]:
        """As the crow flies: the unit's index, and its distance in kilometres."""
        assert ranking.need.location
        km = km_between(self.fleet.here[among], ranking.need.location)
        return int(among[km.argmin()]), float(km.min())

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
        verdict = self._why(ranking, index) if advised else self._why_not(ranking, index, first)
        doing = ""
        if how is DispatchKind.QUEUE and found:
            doing = f"; {unit.status}, free in about {found.free_in.expected:.0f} min"
        elif how is DispatchKind.DIVERT:
            doing = f"; {unit.status} for case {unit.case}"
        cautions = self._cautions(ranking, index, how) if advised else self._staleness(index)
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

    def _why(self, ranking: Ranking, index: int) -> str:
        case, need = ranking.case, ranking.need
        if need.aboard:
            lacking = "" if ranking.meets[index] else "; ALS still needed"
            return f"Relief: the patient is aboard {need.aboard}{lacking}"
        if need.location and not self.fleet.fixes[index].is_known:
            return "Free, and no other unit can go. Ask where it is"
        if not ranking.meets[index]:
            follows = any(ranking.meets[each] for each in self._held_for(case.id))
            return f"First response; {'ALS follows' if follows else 'ALS still needed'}"
        if need.meets:
            return f"ALS to meet {need.meets}, which has the patient"
        if need.care is Care.ALS and case.is_attended:
            is_there = any(run.has_arrived for run in case.live_runs)
            return "ALS for the crew on scene" if is_there else "ALS to follow the first response"
        if ranking.is_last_resort[index]:
            return "Last resort, as there are too few other units"
        if not need.location:
            state = "Available" if self.fleet.available[index] else "Busy"
            return f"{state}. With no position, distance is not compared"
        if self.fleet.partner[index]:
            return "Partner vehicle, as our own would be later"
        if ranking.arrival[index] <= ranking.arrival.min():
            return "Expected first"
        if need.care is Care.ALS and ranking.arrival[index] <= ranking.arrival[ranking.meets].min():
            return "First with ALS"
        return "First that suits and can be spared"

    def _why_not(self, ranking: Ranking, index: int, first: int | None) -> str:
        if exclusion := ranking.exclusion(index):
            reason = exclusion is Exclusion.OUT_OF_SERVICE and self.fleet.units[index].out_reason
            return f"{exclusion}: {reason}" if reason else exclusion.value
        if ranking.need.location and not self.fleet.fixes[index].is_known:
            return Exclusion.NO_POSITION.value
        if first is not None and not self.fleet.fixes[first].is_known:
            first = None
        later = 0 if first is None else ranking.arrival[index] - ranking.arrival[first]
        given = self._given.get(index)
        if given and given.case.id == ranking.case.id:
            return "Next for this case"
        if not ranking.meets[index] and not (has_nobody(ranking.case) and ranking.need.location):
            return "No ALS on board"
        if given and later <= 0 and given.case.priority.urgency >= ranking.case.priority.urgency:
            return f"Needed more by {given.case.id}"
        if reasons := self._why_spared(index):
            is_later = later >= 0.05 and ranking.need.location
            return "; ".join([f"{later:.1f} min later", *reasons] if is_later else reasons)
        if first is None or not ranking.need.location:
            return "Available" if self.fleet.available[index] else "Busy"
        if later >= 0:
            return f"{later:.1f} min later" if later >= 0.05 else "Just as soon"
        sooner = f"{-later:.1f} min sooner"
        if not ranking.meets[index]:
            return f"{sooner}, but this needs ALS"
        if ranking.has_gap[index]:
            return f"{sooner} only in a straight line"
        if self.fleet.partner[index]:
            return "Partner; one of our own is near enough"
        if self.fleet.available[index]:
            return f"Only {sooner}; its ALS crew is kept free"
        return f"Only {sooner}, too little to {'divert' if ranking.diverts[index] else 'wait for'}"

    def _cautions(self, ranking: Ranking, index: int, how: DispatchKind) -> Iterable[str]:
        yield from self._why_spared(index)
        if how is not DispatchKind.ASSIGN:
            yield "Confirm with the crew"
        if how is DispatchKind.DIVERT and self.fleet.has_patient[index]:
            delay = delay_on_board(self.situation, ranking.case, ranking.arrival[index])
            yield f"Delays the patient on board by about {delay:.0f} min"
        is_placed = self.fleet.fixes[index].is_known
        if is_placed and ranking.drive[index] > _SUSPICIOUS_DRIVE_MINUTES:
            km = self._nearest(ranking, np.array([index]))[1]
            yield f"It is {km:,.0f} km away: check the position"
        yield from self._staleness(index)
        if stations := covered_only_by(self.fleet, index):
            more = f" and {len(stations) - 2} more" if len(stations) > 2 else ""
            yield f"Leaves {', '.join(stations[:2])}{more} uncovered"

    def _why_spared(self, index: int) -> list[str]:
        return why_spared(self.fleet.units[index], self.situation.now, self.situation.board.policy)

    def _staleness(self, index: int) -> tuple[str, ...]:
        """A tracker that has gone quiet is worth a warning. Having none is not."""
        board = self.situation.board
        fix = board.fix_of(self.fleet.units[index])
        age = minutes_between(fix.at, self.situation.now)
        is_stale = not fix.inferred and age > board.policy.stale_position_minutes
        return (f"Position is {age:.0f} min old",) if is_stale else ()
