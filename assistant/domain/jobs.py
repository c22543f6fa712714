"""What a crew is told of its case, and noticing when that changes, whichever command changed it."""

from collections.abc import Iterator
from datetime import datetime

from msgspec import Struct
from msgspec.structs import replace

from assistant.domain.board import Board
from assistant.domain.cases import Case, Priority
from assistant.domain.crew import Phone
from assistant.domain.events import Event
from assistant.domain.news import has_moved
from assistant.domain.patients import patients_of, patients_with
from assistant.domain.runs import Run
from assistant.domain.units import HEADING_TO_SCENE
from assistant.domain.warnings import warnings_for
from assistant.points import Point


class JobNote(Struct, frozen=True):
    at: datetime
    text: str
    is_struck: bool


class Job(Struct, frozen=True):
    """All that a crew's phone learns of a case. `run` counts from 0 among the case's runs."""

    case: str
    run: int
    type: str
    priority: Priority
    place: str
    location: Point | None
    is_approximate: bool
    access: str
    patients: tuple[str, ...]
    hazards: tuple[str, ...]
    notes: tuple[JobNote, ...]
    hospital: str | None


def job_of(board: Board, call_sign: str) -> Job | None:
    unit = board.units.get(call_sign)
    case = board.cases.get(unit.case or "") if unit else None
    if case is None:
        return None
    number = max((n for n, run in enumerate(case.runs) if run.unit == call_sign), default=None)
    if number is None:
        return None
    call, run = case.call, case.runs[number]
    return Job(
        case.id,
        number,
        call.type,
        case.priority,
        f"Meet the patient at {run.goal}" if run.goal else call.place,
        case.destination_of(run),
        call.is_approximate and not run.goal,
        "" if run.goal else call.access,
        _patients(case, run),
        _hazards(board, case),
        tuple(JobNote(note.at, note.text, bool(note.struck_by)) for note in case.notes),
        run.hospital,
    )


def phones_told(before: Board, after: Board, event: Event) -> Iterator[Phone]:
    """The phones that an event concerns, as it leaves them."""
    for phone in after.phones.values():
        if phone.id not in after.units:
            # A call sign may be given out again, and the right must not go with it.
            yield replace(phone, secret_hash="", misfits=())
            continue
        if not _may_differ(before, after, phone.id):
            continue
        was, job = job_of(before, phone.id), job_of(after, phone.id)
        is_own = event.actor == phone.actor.name
        is_same_job = job and was and (job.case, job.run) == (was.case, was.run)
        if job == was or (is_own and is_same_job):
            continue
        told = replace(phone, revision=event.number, silenced_at=None)
        if job and is_same_job:
            is_moved = has_moved(before.case(job.case), after.case(job.case))
            moved = event.number if is_moved else phone.moved
            yield replace(told, moved=moved, unseen_since=phone.unseen_since or event.at)
        else:
            # The end of a job is news only to a crew that is still driving to it.
            is_stood_down = not is_own and before.unit(phone.id).status in HEADING_TO_SCENE
            since = event.at if job or is_stood_down else None
            yield replace(told, unseen_since=since, knows_job=False, seen_at=None)


def _may_differ(before: Board, after: Board, call_sign: str) -> bool:
    """Records are replaced, never changed, so most events are ruled out at a glance."""
    unit = after.units[call_sign]
    return (
        unit is not before.units.get(call_sign)
        or after.cases.get(unit.case or "") is not before.cases.get(unit.case or "")
        or after.warnings is not before.warnings
    )


def _patients(case: Case, run: Run) -> tuple[str, ...]:
    """Of several, a crew is told its own, by the numbers that are used on the radio."""
    if case.patients:
        return tuple(f"no. {each.number}, {each.words}" for each in patients_with(case, run))
    return (patients_of(case)[0].words,)


def _hazards(board: Board, case: Case) -> tuple[str, ...]:
    services = (("Police", case.call.police), ("Fire service", case.call.fire))
    return (
        *(f"{warning.text} ({warning.where})" for warning in warnings_for(board, case)),
        *case.hazards,
        *(f"{name} involved" for name, is_involved in services if is_involved),
    )
