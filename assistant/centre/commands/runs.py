"""Starting and ending a unit's run, which several commands do."""

from msgspec.structs import replace

from assistant.centre.change import Change
from assistant.domain.cases import Case
from assistant.domain.eligibility import is_only_support, objection_to_crew
from assistant.domain.events import Decision, EventKind
from assistant.domain.needs import crews_of, patients_lacking
from assistant.domain.refusals import Refusal, refuse_if, refuse_on
from assistant.domain.runs import Run
from assistant.domain.units import HEADING_TO_SCENE, Fix, Status, Unit
from assistant.domain.whereabouts import is_tracked, meeting_point, position_of


def start_run(
    change: Change, unit: Unit, case: Case, decision: Decision | None, diversion: bool = False
) -> None:
    board = change.board
    refuse_if(unit.status is Status.OUT_OF_SERVICE, Refusal.UNIT_OUT_OF_SERVICE, unit=unit.id)
    refuse_if(unit.case, Refusal.UNIT_BUSY, unit=unit.id, status=unit.status, case=unit.case)
    refuse_on(objection_to_crew(unit, case))
    run = Run(
        unit.id,
        position_of(board, unit, change.now).location,
        {Status.ASSIGNED: change.now},
        diversion=diversion,
        support=is_only_support(unit, case),
        kind=unit.kind,
        was_queued=decision is None,
    )
    # A unit that nobody needed joins whoever is still on their way.
    if need := next(iter(case.needs or case.awaited), None):
        goal = meeting_point(board, need, change.now)
        run = replace(
            run, goal=None if goal == case.call.location else goal, relieves=need.relieves
        )
    case = with_patients_allotted(replace(case, runs=(*case.runs, run)))
    unit = replace(with_status(change, unit, Status.ASSIGNED), case=case.id, post=None)
    template = "{unit} assigned to case {case}" + ("" if decision else ", as queued")
    change.log(
        EventKind.UNIT_ASSIGNED, template, case, unit, decision=decision, unit=unit.id, case=case.id
    )
    if not case.is_waiting:
        drop_queue(change, case)


def with_status(change: Change, unit: Unit, status: Status) -> Unit:
    """The unit with a new status. An estimate of its position starts again from where it is."""
    position = position_of(change.board, unit, change.now)
    fix = position if position.inferred else unit.fix
    return replace(unit.in_status(status, change.now), fix=fix)


def log_status(change: Change, unit: Unit, *cases: Case, correction: str = "") -> None:
    """Log the unit's new status. `correction` is the reason, if the last one was a mistake."""
    if correction:
        change.log(
            EventKind.STATUS_CORRECTED,
            "{unit} corrected from {was} to {status}: {reason}",
            *cases,
            unit,
            unit=unit.id,
            was=change.board.unit(unit.id).status,
            status=unit.status,
            reason=correction,
        )
    else:
        change.log(
            EventKind.STATUS_SET, "{unit} {status}", *cases, unit, unit=unit.id, status=unit.status
        )


def release(change: Change, unit: Unit, status: Status, correction: str = "") -> None:
    """Take the unit off its case, and on to whatever it had waiting."""
    case, unit = taken_off_case(
        change, unit, change.board.case(unit.case or ""), status, bool(correction)
    )
    log_status(change, unit, case, correction=correction)
    if unit.carrying:
        _resume_transport(change, unit, change.board.case(unit.carrying))
    elif unit.next_case:
        queued = change.board.case(unit.next_case)
        unit, queued = replace(unit, next_case=None), replace(queued, queued_on=None)
        if (
            not unit.is_available
            or objection_to_crew(unit, queued)
            or _is_outranked(change, unit, queued)
        ):
            change.log(
                EventKind.CASE_UNQUEUED,
                "Case {case} needs another unit",
                queued,
                unit,
                case=queued.id,
            )
        else:
            start_run(change, unit, queued, None)


def taken_off_case(
    change: Change, unit: Unit, case: Case, status: Status, was_a_mistake: bool = False
) -> tuple[Case, Unit]:
    """The case and the unit once they part. If the job was not done, the case waits again."""
    run = replace(case.last_run_of(unit.id), ended_at=change.now)
    broke_down = status is Status.OUT_OF_SERVICE and unit.status is not Status.AT_HOSPITAL
    if was_a_mistake:
        # Nothing says how much of the run was real, so none of it meets a need.
        sent = {each: at for each, at in run.times.items() if each in HEADING_TO_SCENE}
        if run.has_arrived:
            unit = replace(unit, fix=Fix(run.origin, sent[Status.ASSIGNED], inferred=True))
        run = replace(run, times=sent, hospital=None, abandoned=True)
    elif broke_down and unit.status is Status.TRANSPORTING:
        here = position_of(change.board, unit, change.now).location
        run = replace(run, abandoned=True, stranded_at=here)
    else:
        run = replace(run, abandoned=broke_down or unit.status in HEADING_TO_SCENE)
    unit = replace(with_status(change, unit, status), case=None, last_case=case.id)
    return with_run(case, run), unit


def drop_queue(change: Change, case: Case) -> Case:
    if case.queued_on:
        unit = replace(change.board.unit(case.queued_on), next_case=None)
        case = replace(case, queued_on=None)
        change.log(
            EventKind.CASE_UNQUEUED,
            "Case {case} is no longer queued on {unit}",
            case,
            unit,
            case=case.id,
            unit=unit.id,
        )
    return case


def with_run(case: Case, run: Run) -> Case:
    """The case with a new version of that unit's latest run."""
    old = case.last_run_of(run.unit)
    runs = tuple(run if each is old else each for each in case.runs)
    return with_patients_allotted(replace(case, runs=runs))


def with_patients_allotted(case: Case) -> Case:
    """A crew with no patient gets the first without a crew, of those where it is going.

    Only the operator gives a crew a second one, or one after it has left.
    """
    if not case.patients:
        return case
    crews, runs = crews_of(case), list(case.runs)
    lacking = patients_lacking(case, crews)
    for position, run in enumerate(runs):
        is_meeting_a_crew = run.goal and run.relieves is None
        if run in crews and not (run.patients or run.has_left or is_meeting_a_crew):
            there = (number for number, aboard in lacking.items() if aboard == run.relieves)
            if number := next(there, None):
                runs[position] = replace(run, patients=(number,))
                del lacking[number]
    return replace(case, runs=tuple(runs))


def _is_outranked(change: Change, unit: Unit, queued: Case) -> bool:
    """A queue made earlier must not take the unit from a more urgent case that has come since."""
    return any(
        case.priority.urgency > queued.priority.urgency
        and case.has_place
        and case.id != unit.last_case
        and any(need.is_met_by(unit.kind) for need in case.needs)
        for case in change.board.cases.values()
    )


def _resume_transport(change: Change, unit: Unit, carried: Case) -> None:
    resumed = replace(unit, status=Status.TRANSPORTING, case=carried.id, carrying=None)
    if unit.status is Status.OUT_OF_SERVICE:
        release(change, resumed, unit.status)
    else:
        change.log(
            EventKind.STATUS_SET,
            "{unit} goes on to hospital with the patient of case {case}",
            carried,
            resumed,
            unit=unit.id,
            case=carried.id,
        )


def leave_case(change: Change, unit: Unit, status: Status, correction: str = "") -> None:
    if unit.case:
        release(change, unit, status, correction)
    else:
        is_back = (unit.status, status) == (Status.RETURNING, Status.FREE)
        unit = with_status(change, unit, status)
        station = change.board.stations.get(unit.waits_at)
        if is_back and station and not is_tracked(change.board, unit, change.now):
            unit = replace(unit, fix=Fix(station.location, change.now, inferred=True))
        log_status(change, unit, correction=correction)


def at_implied_place(change: Change, unit: Unit, case: Case) -> Unit:
    """The unit at the place that its status implies, for centres that have no trackers."""
    run, location = case.last_run_of(unit.id), None
    if unit.status is Status.ON_SCENE:
        location = case.destination_of(run)
    elif unit.status is Status.AT_HOSPITAL:
        hospital = change.board.hospitals.get(run.hospital or "")
        location = hospital.location if hospital else None
    return replace(unit, fix=Fix(location, change.now, inferred=True)) if location else unit
