"""Where a unit is: by its tracker, or else by an estimate that is marked as one."""

from datetime import datetime

from msgspec.structs import replace

from assistant.clock import minutes_between
from assistant.domain.board import Board
from assistant.domain.needs import Need
from assistant.domain.units import Fix, Status, Unit
from assistant.points import Point

_JITTER_SECONDS = 10


def position_of(board: Board, unit: Unit, now: datetime) -> Fix:
    """Without a tracker, a unit is taken to drive straight to where its status sends it."""
    fix = board.fix_of(unit)
    if not fix.is_known:
        return fix
    if is_tracked(board, unit, now) or (goal := heading_for(board, unit)) is None:
        return fix
    driven = max(0, minutes_between(max(fix.at, unit.since), now)) / 60
    return Fix(fix.location.towards(goal, driven * board.policy.straight_line_kmh), now, True)


def is_tracked(board: Board, unit: Unit, now: datetime) -> bool:
    """Its tracker has reported lately, or at least since its last status."""
    fix = board.fix_of(unit)
    is_fresh = minutes_between(fix.at, now) <= board.policy.stale_position_minutes
    return not fix.inferred and (is_fresh or fix.at >= unit.since)


def heading_for(board: Board, unit: Unit) -> Point | None:
    if unit.is_available:
        station = board.stations.get(unit.waits_at)
        return station.location if station else None
    if unit.case and unit.status is Status.EN_ROUTE:
        case = board.case(unit.case)
        return case.destination_of(case.last_run_of(unit.id))
    if unit.case and unit.status is Status.TRANSPORTING:
        hospital = board.hospitals.get(board.case(unit.case).last_run_of(unit.id).hospital or "")
        return hospital.location if hospital else None
    return None


def meeting_point(board: Board, need: Need, now: datetime) -> Point | None:
    """Where the patient is now, who may be in a moving ambulance."""
    return position_of(board, board.unit(need.meets), now).location if need.meets else need.location


def latest_fix(known: Fix | None, new: Fix, now: datetime) -> Fix:
    """Positions count in the order of their own time, allowing for a clock that is wrong."""
    heard = (new.at.timestamp(), now.timestamp())
    at = min(new.at, now)
    if known and known.last_heard:
        by_theirs, by_ours = heard[0] - known.last_heard[0], heard[1] - known.last_heard[1]
        # Old positions come in a burst. Those that come as fast as they are made are live.
        if by_theirs >= 1 and abs(by_ours - by_theirs) < min(by_theirs / 2, _JITTER_SECONDS):
            at = now
    latest = known if known and at < known.at else replace(new, at=at)
    return replace(latest, last_heard=heard)
