"""What the console was advising just before an assignment."""

from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from assistant.advice.advisor import Advisor
from assistant.advice.units import Plan
from assistant.domain.board import Board
from assistant.domain.cases import Case
from assistant.domain.comparisons import Comparison, Unjudged
from assistant.domain.units import HEADING_TO_SCENE, Status

# Feeds swap neighbouring updates. A board that is further ahead than this knows too much.
_OUT_OF_ORDER = timedelta(minutes=1)


class Assignment(NamedTuple):
    """`before` is the board without the update that told of it, and `status` the one it gave."""

    before: Board
    at: datetime
    case: Case
    unit: str
    status: Status

    @property
    def pending(self) -> Comparison:
        case = self.case
        id = f"{case.id}/{self.unit}/{self.at.timestamp()}"
        return Comparison(
            id, self.at, case.id, self.unit, case.call.type, case.priority, Unjudged.PENDING
        )


def compare(assignment: Assignment, advisor: Advisor) -> Comparison:
    """From the board before the assignment alone, so that nothing later can bear on it."""
    board, at, found = assignment.before, assignment.at, assignment.pending
    if (case := board.cases.get(found.case)) is None:
        return replace(found, unjudged=Unjudged.CASE_UNKNOWN)
    if estimates := advisor.situation(board, at).estimates(case):
        found = replace(found, scene=estimates.scene, hospital_chance=estimates.hospital_chance)
    if not case.is_waiting:
        return replace(found, unjudged=Unjudged.NOT_NEEDED)
    # Those out of service are never advised, and most of a large fleet is.
    on_duty = {id: u for id, u in board.units.items() if u.status is not Status.OUT_OF_SERVICE}
    plan = advisor.plan(replace(board, units=on_duty), at)
    # What was sent is set beside the unit that meets the need, not a first response ahead of it.
    meets = case.needs[0].is_met_by
    advised = sorted(plan.advised_for(case.id), key=lambda id: not meets(board.unit(id).kind))
    found = replace(found, advised=tuple(advised))
    if why := _why_unjudged(assignment, case):
        return replace(found, unjudged=why)
    if not found.advised:
        return replace(found, unjudged=Unjudged.NO_ADVICE)
    return _with_minutes(found, plan, case, assignment.status)


def _why_unjudged(assignment: Assignment, case: Case) -> Unjudged | None:
    board, too_late = assignment.before, assignment.at + _OUT_OF_ORDER
    knows_too_much = any(each.since > too_late for each in board.units.values())
    if knows_too_much or assignment.status not in HEADING_TO_SCENE:
        return Unjudged.TOLD_LATE
    if case.location is None:
        return Unjudged.CASE_UNPLACED
    if (unit := board.units.get(assignment.unit)) is None:
        return Unjudged.UNIT_UNKNOWN
    if unit.status is Status.OUT_OF_SERVICE:
        return Unjudged.UNIT_OFF_DUTY
    if not unit.kind.has_medics and not case.care.is_given_by(unit.kind):
        return Unjudged.NOT_AN_AMBULANCE
    return None if board.fix_of(unit).is_known else Unjudged.UNIT_UNPLACED


def _with_minutes(found: Comparison, plan: Plan, case: Case, status: Status) -> Comparison:
    fleet, ranking = plan.fleet, plan.ranking(case)
    signs = [unit.id for unit in fleet.units]
    sent, advised = both = [signs.index(found.sent), signs.index(found.advised[0])]
    if ranking.waits[sent]:
        # The other system knew it to be free, or took it off its case. We could assume neither.
        return replace(found, unjudged=Unjudged.UNIT_BUSY)
    if not ranking.is_exact[both].all():
        ranking = fleet.rank(case, ranking.need, np.isin(np.arange(len(signs)), both))
    if not (np.isfinite(ranking.arrival[both]).all() and fleet.fixes[advised].is_known):
        return replace(found, unjudged=Unjudged.NO_ESTIMATE)
    return replace(
        found,
        unjudged=None,
        sent_minutes=float(ranking.arrival[sent]),
        advised_minutes=float(ranking.arrival[advised]),
        is_guessed=any(fleet.fixes[index].inferred for index in both),
        # A crew first heard of when rolling has its turnout behind it.
        arrival=fleet.arrival(ranking, sent) if status is Status.ASSIGNED else None,
    )
