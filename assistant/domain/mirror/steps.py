"""How what was said of a unit at one moment changes where it stands."""

from collections.abc import Iterable, Sequence
from datetime import datetime

import msgspec
from msgspec.structs import replace

from assistant.clock import minutes_between
from assistant.domain.mirror.journals import Parting, Spot, Standing, Step, Stint
from assistant.domain.mirror.words import Words
from assistant.domain.units import AVAILABLE, HEADING_TO_SCENE, ON_A_CASE, Fix, Status, UnitKind
from assistant.domain.updates import UnitUpdate

# Of two statuses at one moment, the later in this list stands. None is a word that is not known.
_COURSE = (*ON_A_CASE, Status.RETURNING, Status.FREE, None, Status.OUT_OF_SERVICE)


def step_after(
    before: Standing | None, updates: Iterable[UnitUpdate], trail: Sequence[Fix], words: Words
) -> Step:
    """The updates are about one unit, and have the same time."""
    said = sorted(set(updates), key=msgspec.json.encode)
    unit, at = said[0].id, said[0].at
    standing = _placed(before or Standing(at, Spot(at)), at, said, trail)
    # Of two kinds at one moment, the lesser stands.
    kinds = [words.kind(each.kind) or UnitKind.OTHER for each in said if each.kind]
    kind = max(kinds, key=list(UnitKind).index, default=standing.kind)
    station = next((each.station for each in said if each.station), standing.station)
    standing, ended = replace(standing, kind=kind, station=station), list[Stint]()
    for update in _in_order(standing, said, words):
        standing = _after(standing, update, words, ended)
    if (stint := standing.stint) and stint.kinds[-1][1] is not kind:
        standing = replace(standing, stint=replace(stint, kinds=(*stint.kinds, (at, kind))))
    return Step(step_id(unit, at), unit, at, tuple(said), standing, tuple(ended))


def step_id(unit: str, at: datetime) -> str:
    return f"{unit} {at.isoformat()}"


def _placed(
    standing: Standing, at: datetime, said: list[UnitUpdate], trail: Sequence[Fix]
) -> Standing:
    spot = standing.spot
    if location := next((each.location for each in said if each.location), None):
        return replace(standing, spot=Spot(at, location))
    tracked = next((fix for fix in reversed(trail) if fix.at <= at), None)
    is_at_station = not (spot.location or spot.case or spot.hospital)
    if tracked and (tracked.at >= spot.at or is_at_station):
        return replace(standing, spot=Spot(tracked.at, tracked.location))
    return standing


def _in_order(standing: Standing, said: list[UnitUpdate], words: Words) -> list[UnitUpdate]:
    """A unit finishes with the case that it has, and then starts on the next."""
    if len(said) == 1:
        return said
    current = standing.stint.case if standing.stint else None
    freed_from = {each.case for each in said if words.status(each.status) in AVAILABLE}
    has_next = any(each.case not in (None, current) for each in said)

    def place(update: UnitUpdate) -> tuple[int, int]:
        status = words.status(update.status) if update.status else Status.ASSIGNED
        if status is Status.OUT_OF_SERVICE:
            turn = 3
        elif update.case and update.case != current:
            turn = 1 if update.case in freed_from else 2
        elif update.case is None and has_next and status in ON_A_CASE:
            turn = 2 if status in HEADING_TO_SCENE or current is None else 0
        else:
            turn = 0
        # An update that names the case goes before those that rely on it.
        return turn, 2 * _COURSE.index(status) + (update.case is None)

    return sorted(said, key=place)


def _after(standing: Standing, update: UnitUpdate, words: Words, ended: list[Stint]) -> Standing:
    status, stint = words.status(update.status), standing.stint
    is_other_case = bool(update.case) and update.case != (stint and stint.case)
    if status is not None and status not in ON_A_CASE:
        # Being cleared from an earlier case does not take a unit off the one that it has now.
        if stint and is_other_case and status in AVAILABLE:
            return standing
        parting = Parting.FREED if status in AVAILABLE else Parting.BROKE_DOWN
        return _in_status(_parted(standing, update.at, parting, ended), status, update.at)
    is_reassigned = stint and status is Status.ASSIGNED and stint.began < update.at
    if update.case and (is_other_case or is_reassigned):
        parting = Parting.MOVED if is_other_case else Parting.REASSIGNED
        standing = _parted(standing, update.at, parting, ended)
        standing = replace(_in_status(standing, Status.ASSIGNED, update.at), since=update.at)
        times, kinds = {Status.ASSIGNED: update.at}, ((update.at, standing.kind),)
        stint = Stint(update.id, update.case, times, standing.spot, standing.station, kinds)
    if stint:
        return _on_case(standing, stint, status, update)
    if status:
        return _in_status(standing, status, update.at)
    if update.status:
        standing = _in_status(standing, Status.OUT_OF_SERVICE, update.at)
        return replace(standing, unknown_status=update.status)
    return standing


def _on_case(
    standing: Standing, stint: Stint, status: Status | None, update: UnitUpdate
) -> Standing:
    at, stint = update.at, replace(stint, hospital=update.hospital or stint.hospital)
    if status is Status.EN_ROUTE and update.hospital and Status.ON_SCENE in stint.times:
        status = Status.TRANSPORTING
    if status is not None and status is not Status.ASSIGNED:
        # A step back is a correction: what it had been said to reach, it has not.
        reached = ON_A_CASE[: ON_A_CASE.index(status) + 1]
        times = stint.times | {status: stint.times.get(status, at)}
        stint = replace(stint, times={each: times[each] for each in reached if each in times})
        standing = _in_status(standing, status, at)
    spot = standing.spot
    if not (spot.location and spot.at >= standing.since):
        if standing.status is Status.AT_HOSPITAL and stint.hospital:
            spot = Spot(standing.since, case=stint.case, hospital=stint.hospital)
        elif standing.status is Status.ON_SCENE:
            spot = Spot(standing.since, case=stint.case)
        elif standing.status in HEADING_TO_SCENE and spot.case == stint.case:
            spot = stint.origin
    return replace(standing, stint=stint, spot=spot)


def _parted(standing: Standing, at: datetime, parting: Parting, ended: list[Stint]) -> Standing:
    if (stint := standing.stint) is None:
        return standing
    spot = standing.spot
    here = spot.location if parting is Parting.BROKE_DOWN and spot.at >= standing.since else None
    ended.append(replace(stint, ended_at=at, parting=parting, broke_down_at=here))
    if standing.status is Status.TRANSPORTING and parting is Parting.FREED and stint.hospital:
        is_fresh = spot.location and spot.at > standing.since
        spot = spot if is_fresh else Spot(at, case=stint.case, hospital=stint.hospital)
    last_case = standing.last_case if parting is Parting.REASSIGNED else stint.case
    return replace(standing, stint=None, last_case=last_case, spot=spot)


def _in_status(standing: Standing, status: Status, at: datetime) -> Standing:
    if status is standing.status:
        return replace(standing, unknown_status="")
    spot = standing.spot
    if standing.status in AVAILABLE and (spot.case or spot.hospital):
        spot = replace(spot, homeward=spot.homeward + minutes_between(standing.since, at))
    return replace(standing, status=status, since=at, spot=spot, unknown_status="")
