"""When and where each unit will next be free."""

import math
from functools import lru_cache
from typing import NamedTuple

from assistant.advice.situation import Situation
from assistant.clock import minutes_between
from assistant.domain.board import Board
from assistant.domain.cases import Case
from assistant.domain.patients import as_seen_by
from assistant.domain.units import HEADING_TO_SCENE, NOWHERE, Status, Unit
from assistant.points import Point
from models.calls.durations import Minutes

_nearest = lru_cache(1024)(Point.nearest)
_NOW = Minutes(0, 0, 0)
# After this long in one status, the other system's next word has more likely been lost.
_STALE_STATUS_MINUTES = 120


class Prospect(NamedTuple):
    """`transport_chance` is for the patient that the unit has now."""

    free_in: Minutes
    free_at: Point
    transport_chance: float = 0


def destination(board: Board, unit: Unit) -> Point | None:
    """Where a unit on a case is driving to, if that is known."""
    if unit.case is None:
        return None
    case = board.case(unit.case)
    run = case.last_run_of(unit.id)
    if unit.status in HEADING_TO_SCENE:
        return case.destination_of(run)
    hospital = board.hospitals.get(run.hospital or "")
    return hospital.location if hospital and unit.status is Status.TRANSPORTING else None


def is_cut_off(situation: Situation, unit: Unit, here: Point) -> bool:
    """Whether closed roads keep the unit from where its case takes it."""
    going_to = destination(situation.board, unit) if situation.board.may_have_closures else None
    if going_to is None:
        return False
    return not situation.travel.connects(here, going_to) or was_cut_off(situation, unit, going_to)


def was_cut_off(situation: Situation, unit: Unit, to: Point) -> bool:
    """From where it was last known to be. An estimated position drifts over any barrier."""
    return not situation.travel.connects(situation.board.fix_of(unit).location, to)


def arrival(situation: Situation, unit: Unit) -> Minutes | None:
    """How long until a unit is at the scene or the hospital that it is making for."""
    if (going_to := destination(situation.board, unit)) is None:
        return None
    priority, here = situation.board.case(unit.case or "").priority, situation.position(unit)
    if not here.is_known:
        return None
    drive = situation.drives_to(going_to, [here.location], priority).shown.one()
    if not math.isfinite(drive.expected):
        return None
    if unit.status is Status.ASSIGNED:
        return situation.arrivals.turnout_if_diverted(unit, priority).then(drive)
    return drive


def prospect(situation: Situation, unit: Unit, here: Point) -> Prospect | None:
    """None for a unit that is out of service, cut off, or busy for nobody knows how long."""
    board, until_free = situation.board, situation.until_free
    if unit.is_available:
        return Prospect(_NOW, here)
    if unit.case is None or until_free is None or is_cut_off(situation, unit, here):
        return None
    if here == NOWHERE and unit.status in HEADING_TO_SCENE:
        return None
    case = board.case(unit.case)
    spent = max(0, minutes_between(unit.since, situation.now))
    if case.is_mirrored and spent > _STALE_STATUS_MINUTES:
        return None
    if unit.status is Status.AT_HOSPITAL:
        return Prospect(until_free.at_hospital(spent), here, 1)
    if unit.status is Status.TRANSPORTING:
        return Prospect(until_free.transporting(spent), _hospital(situation, unit, case, here), 1)
    run = case.last_run_of(unit.id)
    if (estimates := situation.estimates(as_seen_by(case, run))) is None:
        return None
    scene = case.destination_of(run) or here
    on_the_way = unit.status in HEADING_TO_SCENE
    chance = 1 if unit.carrying else estimates.hospital_chance
    free_in, chance = until_free.on_scene(
        0 if on_the_way else spent, estimates.scene.expected, chance
    )
    if on_the_way:
        free_in = situation.drives_to(scene, [here], case.priority).shown.one().then(free_in)
    if unit.status is Status.ASSIGNED:
        # What is left of its turnout is the same wherever it then goes.
        free_in = situation.arrivals.turnout_if_diverted(unit, case.priority).then(free_in)
    return Prospect(
        free_in, _hospital(situation, unit, case, scene) if chance >= 0.5 else scene, chance
    )


def _hospital(situation: Situation, unit: Unit, case: Case, near: Point) -> Point:
    hospitals = situation.board.hospitals
    if chosen := hospitals.get(case.last_run_of(unit.id).hospital or ""):
        return chosen.location
    places = tuple(each.location for each in hospitals.values())
    if situation.board.may_have_closures:
        places = tuple(place for place in places if situation.travel.connects(near, place))
    return _nearest(near, places or (near,))
