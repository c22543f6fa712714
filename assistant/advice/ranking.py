"""Every unit's expected arrival at one need, and what speaks against sending it."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray

from assistant.advice.drives import Drives
from assistant.advice.handicaps import ON_BOARD_WEIGHT, as_partner, delay_on_board, may_be_diverted
from assistant.advice.hospitals import CUT_OFF, way_cautions
from assistant.advice.prospects import Prospect, is_cut_off, prospect, was_cut_off
from assistant.advice.situation import Situation
from assistant.domain.cases import Case, Priority
from assistant.domain.duty import is_spared
from assistant.domain.needs import Care, Need
from assistant.domain.units import Status, UnitKind
from assistant.geography.roads.travel import Bounded, Trips
from assistant.points import Point, km_between
from models.calls.durations import Minutes
from models.runtime.encoding import Vector
from models.trips.spread import in_turn

# A longer drive means a wrong position, which must not take a unit from the real cases.
LONGEST_DRIVE_MINUTES = 12 * 60

# The handicap, in minutes, of ALS where BLS would do.
_SPARES_ALS = 1.0
# The handicap of a unit that no road brings there, such as one across a strait from an island.
_ACROSS_A_GAP = 30.0
# The handicap of a crew on a break or at the end of its shift, which any other unit beats.
LAST_RESORT = float(LONGEST_DRIVE_MINUTES)
# At high priority, such a crew is spared only if another is just as soon.
_TIE_BREAK = 1e-4


class Exclusion(StrEnum):
    """Why a unit is listed but not advised."""

    OUT_OF_SERVICE = "Out of service"
    NO_POSITION = "Its position is not known"
    NO_ESTIMATE = "Busy, and it cannot be told for how long"
    ON_THIS_CASE = "Already on this case"
    NO_MEDICS = "Carries no medics"
    QUEUED = "Has another case queued"
    BUSY = "Busy units are not advised here"
    HOSPITALIZED = "Its patient will probably go to hospital"
    PARTNERS_OFF = "Partner vehicles are not advised here"
    UNREACHABLE = CUT_OFF
    STUCK = "Busy, and held up by closed roads"
    TOO_FAR = "Too far to advise"


@dataclass(frozen=True, eq=False)
class Ranking:
    """Arrays in the fleet's order. `cost` is arrival plus handicaps, or infinite if excluded.

    A unit with a finite cost that does not meet the need can still be a first response.
    With `has_gap`, the map has no way from the unit's origin, and its drive is a straight line.
    Without `is_exact`, it is beyond the search of a large network, and would take at least as long.
    With `is_last_resort`, its cost includes `LAST_RESORT`. With `waits`, it has a case to finish.
    """

    case: Case
    need: Need
    origins: Vector
    drives: Drives
    drive: Vector
    by_road: NDArray[np.bool_]
    has_gap: NDArray[np.bool_]
    is_exact: NDArray[np.bool_]
    arrival: Vector
    cost: Vector
    meets: NDArray[np.bool_]
    diverts: NDArray[np.bool_]
    waits: NDArray[np.bool_]
    is_last_resort: NDArray[np.bool_]
    exclusions: dict[Exclusion, NDArray[np.bool_]]

    def exclusion(self, index: int) -> Exclusion | None:
        return next((why for why, units in self.exclusions.items() if units[index]), None)


class Fleet:
    """The units as arrays, worked out once for all the cases that are waiting.

    `check` is called between units, any of which may take a search.
    """

    def __init__(self, situation: Situation, check: Callable[[], None] = lambda: None) -> None:
        self.situation = situation
        board = situation.board
        units = self.units = list(board.units.values())
        self.fixes = [situation.position(unit) for unit in units]
        placed = [(unit, fix.location) for unit, fix in zip(units, self.fixes, strict=True)]
        scenes = [case.call.location for case in board.cases.values() if case.call.location]
        situation.travel.expect([*(fix.location for fix in self.fixes), *scenes])
        self.prospects: list[Prospect | None] = []
        for each in placed:
            check()
            self.prospects.append(prospect(situation, *each))
        self._starts = [situation.arrivals.start(*each) for each in placed]
        self._known_turnouts: dict[tuple[Priority, bytes], Vector] = {}
        self._stuck = np.array([is_cut_off(situation, *each) for each in placed], bool)
        self.here = np.array([fix.location for fix in self.fixes]).reshape(-1, 2)
        self._free_at = self.here.copy()
        self._wait, self._transport_chance = np.full(len(units), np.inf), np.zeros(len(units))
        for index, found in enumerate(self.prospects):
            if found:
                self._wait[index], self._free_at[index] = found.free_in.expected, found.free_at
                self._transport_chance[index] = found.transport_chance
        self._on_case = np.array([unit.case or "" for unit in units], str)
        self._queued = np.array([unit.next_case or "" for unit in units], str)
        self._queued_urgency = np.array(
            [board.case(unit.next_case).priority.urgency if unit.next_case else 0 for unit in units]
        )
        self.available = np.array([unit.is_available for unit in units], bool)
        self._spared = np.array([is_spared(u, situation.now, board.policy) for u in units], bool)
        self.partner = np.array([unit.kind.is_partner for unit in units], bool)
        self.medics = np.array([unit.kind.has_medics for unit in units], bool)
        self._carries = np.array([Care.TRANSPORT.is_given_by(unit.kind) for unit in units], bool)
        self._unplaced = np.array([not fix.is_known for fix in self.fixes], bool)
        self._als = np.array([unit.kind is UnitKind.ALS for unit in units], bool)
        self.has_patient = np.array([unit.status is Status.TRANSPORTING for unit in units], bool)
        self._urgency_to_divert = np.array(
            [
                board.case(unit.case).priority.urgency + 1
                if unit.case and may_be_diverted(board, unit)
                else np.inf
                for unit in units
            ]
        )

    @property
    def held_up(self) -> tuple[str, ...]:
        return tuple(self.units[index].id for index in np.flatnonzero(self._stuck))

    def rank(self, case: Case, need: Need, needed: Vector | None = None) -> Ranking:
        """A large network is searched out to the `needed` units, or else the nearest free one."""
        policy = self.situation.board.policy
        busy = self._on_case != ""
        diverts = (self._urgency_to_divert <= case.priority.urgency) & bool(need.location)
        origins = np.where(diverts[:, np.newaxis], self.here, self._free_at)
        trips, is_exact = self._trips(need.location, origins, needed)
        to = need.location or Point(0, 0)
        drives = self.situation.arrivals.drives(trips, origins, to, case.priority)
        drive, by_road = drives.fitted.median, trips.by_road
        has_gap = np.zeros(len(origins), bool)
        if need.location and not by_road.all():
            has_gap = self.situation.travel.has_gap(origins, need.location)
        if need.location and (unplaced := self._unplaced & self.available).any():
            # Unknown is not near, but such a crew is better than none.
            drive = np.where(unplaced, LONGEST_DRIVE_MINUTES, drive)
            by_road, is_exact = by_road & ~unplaced, is_exact | unplaced
        arrival = np.where(diverts, 0, self._wait) + drive
        if need.location:
            alike = case.priority, diverts.tobytes()
            if alike not in self._known_turnouts:
                self._known_turnouts[alike] = self._turnouts(case.priority, diverts)
            arrival += self._known_turnouts[alike]

        waits = busy & ~diverts
        newly_waits = waits & (self._queued != case.id)
        cost = arrival + diverts * policy.diversion_margin_minutes
        if (delays := diverts & self.has_patient).any():
            cost[delays] += ON_BOARD_WEIGHT * delay_on_board(self.situation, case, arrival[delays])
        cost += newly_waits * policy.soon_free_margin_minutes
        # Only from the lowest priority, or a less urgent case could get the crew that was spared.
        if case.priority is Priority.LOW and need.care is not Care.ALS:
            cost += self._als * _SPARES_ALS
        exclusions = {
            Exclusion.OUT_OF_SERVICE: ~busy & ~self.available,
            Exclusion.ON_THIS_CASE: self._on_case == case.id,
            Exclusion.NO_POSITION: self._unplaced & busy & bool(need.location),
            Exclusion.UNREACHABLE: np.isinf(drive),
            Exclusion.NO_MEDICS: ~(self._carries if need.care is Care.TRANSPORT else self.medics),
            Exclusion.TOO_FAR: drive > LONGEST_DRIVE_MINUTES,
            Exclusion.STUCK: waits & self._stuck,
            Exclusion.NO_ESTIMATE: np.isinf(arrival),
            Exclusion.QUEUED: newly_waits & (self._queued_urgency >= case.priority.urgency),
            Exclusion.BUSY: waits & (self.partner | (not policy.soon_free_units)),
            Exclusion.HOSPITALIZED: waits
            & (self._transport_chance >= 0.5)
            & policy.skip_likely_hospitalized,
            Exclusion.PARTNERS_OFF: self.partner & (not policy.partners),
        }
        cost[np.any(list(exclusions.values()), axis=0)] = np.inf
        if np.isfinite(cost[by_road]).any():
            cost += has_gap * _ACROSS_A_GAP
        meets = self._als if need.care is Care.ALS else np.ones(len(self.units), bool)
        if self.partner.any():
            cost = np.where(self.partner, as_partner(policy, case, cost, self.medics), cost)
        spared = self._spared & (self._queued != case.id)
        is_high = case.priority is Priority.HIGH
        cost += spared * (_TIE_BREAK if is_high else LAST_RESORT)
        return Ranking(
            case,
            need,
            origins,
            drives,
            drive,
            by_road,
            has_gap,
            is_exact,
            arrival,
            cost,
            meets,
            diverts,
            waits,
            spared & (not is_high),
            exclusions,
        )

    def on_the_way(self, ranking: Ranking, index: int) -> list[str]:
        """What a unit's time does not show."""
        to, origin = ranking.need.location, Point(*ranking.origins[index].tolist())
        if to is None:
            return []
        cautions = way_cautions(self.situation.travel, origin, to)
        if np.isfinite(ranking.drive[index]) and was_cut_off(self.situation, self.units[index], to):
            cautions.insert(0, "May be cut off: it was last known to be beyond closed roads")
        return cautions

    def arrival(self, ranking: Ranking, index: int) -> Minutes | None:
        """With its range. None if the case has no position, or the unit no way there."""
        if self._unplaced[index] or not (
            ranking.need.location and np.isfinite(ranking.arrival[index])
        ):
            return None
        arrivals, priority = self.situation.arrivals, ranking.case.priority
        drive, found = ranking.drives.shown.one(index), self.prospects[index]
        if ranking.diverts[index] or not found:
            return in_turn(arrivals.turnout_if_diverted(self.units[index], priority), drive)
        return in_turn(found.free_in, arrivals.turnout(self._starts[index], priority), drive)

    def nearest(self, ranking: Ranking, among: Vector) -> tuple[int, float]:
        """As the crow flies: the unit's index, and its distance in kilometres."""
        assert ranking.need.location
        km = km_between(self.here[among], ranking.need.location)
        return int(among[km.argmin()]), float(km.min())

    def _turnouts(self, priority: Priority, diverts: NDArray[np.bool_]) -> Vector:
        arrivals = self.situation.arrivals
        by_start = {
            start: arrivals.turnout(start, priority).expected for start in set(self._starts)
        }
        minutes = np.array([by_start[start] for start in self._starts], float)
        for index in np.flatnonzero(diverts):
            minutes[index] = arrivals.turnout_if_diverted(self.units[index], priority).expected
        return minutes

    def _trips(self, to: Point | None, origins: Vector, needed: Vector | None) -> Bounded:
        travel, count = self.situation.travel, len(self.units)
        if not (to and count):
            return Bounded.exactly(Trips(np.zeros(count), np.zeros(count, bool)))
        if needed is None:
            needed = np.zeros(count, bool)
            if travel.is_large:
                needed[np.where(self.available, km_between(origins, to), np.inf).argmin()] = (
                    self.available.any()
                )
        trips, is_exact = travel.to_at_least(to, origins, needed)
        if not self.situation.board.may_have_closures:
            return Bounded(trips, is_exact)
        # Where a unit should end its job is no help if it cannot get out from where it is.
        gets_out = travel.reach(to, self.here)
        trips = Trips(np.where(gets_out, trips.minutes, np.inf), trips.by_road & gets_out)
        return Bounded(trips, is_exact | ~gets_out)
