"""Where should a free unit wait? One move at a time, and only one that is worth the drive."""

import math
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import lru_cache

import numpy as np
from msgspec import Struct

from assistant.advice.posting.coverage import Coverage
from assistant.advice.posting.demand import Demand
from assistant.advice.sharing import has_nobody
from assistant.domain.board import Board
from assistant.domain.duty import is_spared
from assistant.domain.units import Status, Unit
from assistant.domain.whereabouts import position_of
from assistant.geography.roads.travel import Travel
from assistant.points import Point
from models.runtime.encoding import Vector

MOVES_COUNT_FOR = timedelta(hours=8)

# The chance that a unit which is free now is gone by the time that its area needs it.
_BUSY = 0.12
# A gain counts for less the longer the drive to collect it, as the picture changes meanwhile.
_HORIZON_MINUTES = 10
# A crew at rest is moved only for this many times the gain that redirects one already driving.
_REST_FACTOR = 2
# Each time that a move adds this much driving, it must gain `post_gain_seconds` once more.
_MINUTES_FOR_THE_PRICE = 4
_RESTING_CONSIDERED = 2


class PostAdvice(Struct, frozen=True):
    """`gain_seconds` is how much sooner the next calls are reached, on average."""

    unit: str
    post: str
    drive_minutes: float
    gain_seconds: float

    def __str__(self) -> str:
        return (
            f"Post {self.unit} to {self.post}, {self.drive_minutes:.0f} min away: "
            f"calls are reached {self.gain_seconds:.0f} s sooner on average"
        )


class CoverageMap(Struct, frozen=True):
    """For each point, the calls expected this window, and the drive from the nearest free unit.

    The drive is None where closed roads keep every free unit out.
    """

    points: list[Point] = []
    calls: list[float] = []
    minutes: list[float | None] = []
    source: str = ""


def recent_moves(unit: Unit, now: datetime) -> tuple[datetime, ...]:
    return tuple(moved for moved in unit.moves if now - moved < MOVES_COUNT_FOR)


class PostAdvisor:
    def __init__(self, demand: Demand) -> None:
        self.demand = demand
        self._nothing_to_gain_in: object = None
        self._coverage_of = lru_cache(1)(
            lambda travel, *posts: Coverage(travel, posts, demand.points)
        )

    def advise(self, board: Board, now: datetime, travel: Travel) -> PostAdvice | None:
        free = _free_units(board)
        # A crew on a break or near its shift's end is not moved, but still covers its post.
        spare = [u for u in _not_needed(board, free) if not is_spared(u, now, board.policy)]
        if not (spare and board.policy.posting):
            return None
        local = now.astimezone(board.zone)
        standing = [(unit.id, unit.status, unit.post, unit.station) for unit in free]
        places = (board.stations, _handing_over(board))
        picture = (standing, [unit.id for unit in spare], local.hour, board.policy, places, travel)
        if picture == self._nothing_to_gain_in:
            return None
        offers = self._offers(board, now, travel, spare, self.demand.at(local))
        _, advice = max(offers, key=lambda offer: offer[0], default=(0, None))
        self._nothing_to_gain_in = None if advice else picture
        return advice

    def map(self, board: Board, now: datetime, travel: Travel) -> CoverageMap:
        """A free unit counts from its post, which is where it is or is heading."""
        held = list(_held_posts(board, now, travel).values())
        minutes = self._coverage(board, travel).minutes[held].min(axis=0).tolist() if held else []
        points = [Point(*each) for each in self.demand.points.tolist()]
        calls = self.demand.at(now.astimezone(board.zone)).tolist()
        drives = [each if math.isfinite(each) else None for each in minutes]
        return CoverageMap(points, calls, drives, self.demand.source)

    def _coverage(self, board: Board, travel: Travel) -> Coverage:
        """Its posts are the stations, and then the hospitals, where crews become free."""
        stations = (each.location for each in board.stations.values())
        hospitals = (each.location for each in board.hospitals.values())
        return self._coverage_of(travel, *stations, *hospitals)

    def _offers(
        self, board: Board, now: datetime, travel: Travel, spare: list[Unit], calls: Vector
    ) -> Iterator[tuple[float, PostAdvice]]:
        """Each move that beats the one before, with the seconds that it gains beyond its cost."""
        coverage, held = self._coverage(board, travel), _held_posts(board, now, travel)
        stations, coming = list(board.stations.values()), _handing_over(board)
        price, to_beat = board.policy.post_gain_seconds, 0.0
        loss = coverage.cost_of_leaving(list(held.values()), calls, _BUSY, coming)
        losses = {unit.id: loss[held[unit.id]] for unit in spare if unit.id in held}
        for unit in _movable(board, now, losses):
            others = [post for id, post in held.items() if id != unit.id]
            drives = coverage.with_one_more(others, calls, _BUSY, coming)[: len(stations)]
            gains = 60 * (drives[held[unit.id]] - drives)
            asking = price * (_REST_FACTOR if unit.status is Status.FREE else 1)
            if gains.max() - asking <= to_beat:
                continue
            here = position_of(board, unit, now).location
            anyway = travel.minutes(here, stations[held[unit.id]].location)
            for post in np.argsort(-gains).tolist():
                gain = float(gains[post])
                if gain - asking <= to_beat:
                    break
                drive = travel.minutes(here, stations[post].location)
                extra = max(drive - anyway, 0)
                cost = asking + price * extra / _MINUTES_FOR_THE_PRICE
                if (worth := gain * math.exp(-extra / _HORIZON_MINUTES) - cost) > to_beat:
                    to_beat = worth
                    yield worth, PostAdvice(unit.id, stations[post].id, drive, gain)


def _movable(board: Board, now: datetime, loss: dict[str, float]) -> list[Unit]:
    """Crews just back from a case, and the few at rest who would be missed least."""
    free, limit = [board.unit(id) for id in loss], board.policy.post_moves_per_shift
    just_freed = [unit for unit in free if unit.status is Status.RETURNING and not unit.post]
    resting = [u for u in free if u.status is Status.FREE and len(recent_moves(u, now)) < limit]
    resting.sort(key=lambda unit: (loss[unit.id], len(recent_moves(unit, now))))
    return [*just_freed, *resting[:_RESTING_CONSIDERED]]


def _not_needed(board: Board, free: list[Unit]) -> list[Unit]:
    """A unit that could meet a waiting need, or be first to a case, has somewhere better to go."""
    for case in board.cases.values():
        for need in case.needs if case.has_place else ():
            free = [unit for unit in free if not (has_nobody(case) or need.is_met_by(unit.kind))]
    return free


def _held_posts(board: Board, now: datetime, travel: Travel) -> dict[str, int]:
    """A unit that is cut off from its post does not cover it."""
    position = {name: at for at, name in enumerate(board.stations)}
    return {
        unit.id: position[unit.waits_at]
        for unit in _free_units(board)
        if not board.may_have_closures
        or travel.connects(
            position_of(board, unit, now).location, board.station(unit.waits_at).location
        )
    }


def _handing_over(board: Board) -> list[int]:
    """The post of each crew that is at a hospital, and has no case waiting for it."""
    position = {name: at for at, name in enumerate(board.hospitals, len(board.stations))}
    hospitals = (
        board.case(unit.case).last_run_of(unit.id).hospital
        for unit in board.own_units
        if unit.status is Status.AT_HOSPITAL and unit.case and not unit.next_case
    )
    return [position[name] for name in hospitals if name in position]


def _free_units(board: Board) -> list[Unit]:
    """A mirrored unit may have no station or no position, and then nothing says what it covers."""
    return [
        unit
        for unit in board.own_units
        if unit.is_available and unit.waits_at in board.stations and board.fix_of(unit).is_known
    ]
