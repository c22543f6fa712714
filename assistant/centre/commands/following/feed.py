"""Taking in what the other system says."""

from typing import ClassVar

from msgspec.structs import replace

from assistant.centre.change import Change, Command
from assistant.centre.commands.cases import with_call
from assistant.domain.cases import Call, Case, Ending, Priority
from assistant.domain.events import EventKind
from assistant.domain.following import Misfit, Mode
from assistant.domain.refusals import Refusal, refuse_if
from assistant.domain.roles import Role
from assistant.domain.runs import Run
from assistant.domain.settings import Counters
from assistant.domain.units import ON_A_CASE, Fix, Hospital, Status, Unit, UnitKind
from assistant.domain.updates import AnyUpdate, CaseUpdate, HospitalUpdate, UnitUpdate


class FollowUpdates(Command, frozen=True):
    """With no updates it is a heartbeat."""

    role: ClassVar[Role] = Role.FEED

    updates: tuple[AnyUpdate, ...] = ()

    def apply(self, change: Change) -> None:
        following = replace(change.board.following, heard_at=change.now)
        if not following.is_on:
            has_dispatched = change.board.counters.last_case != Counters("").last_case
            refuse_if(following.mode is Mode.OFF or has_dispatched, Refusal.NOT_FOLLOWING)
            following = replace(following, mode=Mode.ON)
            change.log(EventKind.FOLLOWING_SET, "Following began with the first update", following)
        change.board = change.board.with_records([following])
        for update in self.updates:
            if isinstance(update, CaseUpdate):
                _case(change, update)
            elif isinstance(update, UnitUpdate):
                _unit(change, update)
            elif isinstance(update, HospitalUpdate):
                _hospital(change, update)
            else:
                misfit = Misfit(change.board.last_event + 1, change.now, update.problem)
                following = replace(following, misfits=(*following.misfits[-19:], misfit))
                change.log(EventKind.UPDATE_MISFITTED, "{text}", following, text=update.problem)


def _case(change: Change, update: CaseUpdate) -> None:
    case = change.board.cases.get(update.id) or Case(update.id, Call(""), Priority.LOW, update.at)
    type = update.type or case.call.type or "Unknown problem"
    usual = change.board.settings.call_type_or_usual(type)
    call = replace(
        case.call,
        type=type,
        priority=next((each for each in Priority if each == update.priority), usual.priority),
        place=update.place or case.call.place,
        location=update.location or case.call.location,
        caller=update.caller or case.call.caller,
    )
    case, freed = with_call(change, case, call), []
    if update.ending:
        ending = next((each for each in Ending if each == update.ending), case.likely_ending())
        case = replace(case, closed_at=update.at, ending=ending)
        on_it = (unit for unit in change.board.units.values() if unit.case == case.id)
        freed = [replace(unit, case=None, status=Status.FREE) for unit in on_it]
    change.log(EventKind.CASE_EDITED, "Case {case} updated", case, *freed, case=case.id)


def _unit(change: Change, update: UnitUpdate) -> None:
    board, at = change.board, update.at
    if (unit := board.units.get(update.id)) is None:
        if update.location is None:
            return
        unit = Unit(update.id, UnitKind.BLS, "", Status.FREE, at, Fix(update.location, at))
    status = next((each for each in Status if each == update.status), unit.status)
    kind = next((each for each in UnitKind if each == update.kind), unit.kind)
    fix = Fix(update.location, at) if update.location else unit.fix
    case = board.cases.get(update.case or unit.case or "") if status in ON_A_CASE else None
    cases = []
    if unit.case and (case is None or case.id != unit.case):
        left = board.case(unit.case)
        run = left.last_run_of(unit.id)
        ended = replace(run, ended_at=at, abandoned=not run.has_arrived)
        cases.append(replace(left, runs=tuple(ended if r is run else r for r in left.runs)))
    if case:
        if case.id != unit.case:
            run = Run(unit.id, fix.location, {Status.ASSIGNED: at}, kind=kind)
            case = replace(case, runs=(*case.runs, run))
        run = case.last_run_of(unit.id)
        moved = replace(run, times={status: at} | run.times)
        cases.append(replace(case, runs=tuple(moved if r is run else r for r in case.runs)))
    unit = replace(unit, kind=kind, status=status, since=at, fix=fix)
    unit = replace(unit, case=case.id if case else None)
    change.log(EventKind.STATUS_SET, "{unit} {status}", *cases, unit, unit=unit.id, status=status)


def _hospital(change: Change, update: HospitalUpdate) -> None:
    new = Hospital(update.id, update.location) if update.location else None
    if hospital := change.board.hospitals.get(update.id, new):
        hospital = replace(hospital, diverting=bool(update.diverting))
        change.log(EventKind.HOSPITAL_UPDATED, "{name} updated", hospital, name=hospital.id)
