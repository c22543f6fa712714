"""All that a crew's phone is shown: its own unit, its current job, and the hospitals."""

import re

from msgspec import Struct
from msgspec.structs import replace

from assistant.domain.board import Board
from assistant.domain.crew import Misfit, Phone
from assistant.domain.jobs import Job, job_of
from assistant.domain.spelling import fold
from assistant.domain.units import Status
from assistant.domain.vocabulary import DOORS, FLATS, NUMBER_FIRST_KINDS
from assistant.points import Point
from assistant.storage.mentions import KnownNumbers, Span, any_numbers, replaced

_WITHHELD = "(number: ask dispatch)"
_LONGEST_DOOR_CODE = 8
_LETTERS_OF_CONTEXT = 40
_DOOR_BEFORE = re.compile(rf"\b(?:{DOORS}|{FLATS})(?:\W+(?:is|no|number))*[\s:#*=-]*$")
_STREET_AFTER = re.compile(rf"(?:[\w']+ ){{1,3}}(?:{'|'.join(NUMBER_FIRST_KINDS)})\b")


class HospitalChoice(Struct, frozen=True):
    """`km` is from the scene, in a straight line."""

    name: str
    location: Point
    km: float
    standing: str
    can_accept: bool
    specialities: tuple[str, ...]
    is_wanted: bool


class CrewView(Struct, frozen=True):
    unit: str
    status: Status
    waits_at: str
    zone: str
    job: Job | None
    revision: int
    is_seen: bool
    knows_job: bool
    has_emergency: bool
    is_emergency_heard: bool
    hospitals: list[HospitalChoice]
    misfits: tuple[Misfit, ...]
    is_drill: bool


def crew_view(board: Board, phone: Phone, is_drill: bool) -> CrewView:
    unit, job = board.unit(phone.id), job_of(board, phone.id)
    return CrewView(
        unit.id,
        unit.status,
        unit.waits_at,
        board.policy.timezone,
        _without_phone_numbers(board, job) if job else None,
        phone.revision,
        phone.unseen_since is None,
        phone.knows_job,
        bool(unit.emergency),
        bool(unit.emergency and unit.emergency.silenced_at),
        _hospitals(board, job, job.location or board.fix_of(unit).location) if job else [],
        phone.misfits,
        is_drill,
    )


def _without_phone_numbers(board: Board, job: Job) -> Job:
    """A phone may be lost, and it keeps its job, so the numbers stay in the centre."""
    callers = KnownNumbers(board.case(job.case).personal.numbers)

    def withheld(text: str, longest_kept: int = 0) -> str:
        others = (
            span
            for span in any_numbers(text)
            if _digits_in(text, span) > longest_kept and not _leads_to_the_patient(text, span)
        )
        return replaced(text, (*callers.spans(text), *others), _WITHHELD)

    return replace(
        job,
        # An address such as 100-1200 Main St only looks like a number.
        place=replaced(job.place, callers.spans(job.place), _WITHHELD),
        access=withheld(job.access, _LONGEST_DOOR_CODE),
        hazards=tuple(withheld(each, _LONGEST_DOOR_CODE) for each in job.hazards),
        notes=tuple(replace(note, text=withheld(note.text)) for note in job.notes),
    )


def _leads_to_the_patient(text: str, number: Span) -> bool:
    """As in `gate code 4471 2290`, or `now at 100-1200 Main St`."""
    start, end = number
    before = fold(text[max(0, start - _LETTERS_OF_CONTEXT) : start])
    after = fold(text[end : end + _LETTERS_OF_CONTEXT])
    is_short = _digits_in(text, number) <= _LONGEST_DOOR_CODE
    return bool(_DOOR_BEFORE.search(before) or (is_short and _STREET_AFTER.match(after)))


def _digits_in(text: str, span: Span) -> int:
    return sum(map(str.isdecimal, text[slice(*span)]))


def _hospitals(board: Board, job: Job, scene: Point) -> list[HospitalChoice]:
    """They come with the job, since there may be no signal when it is time to choose."""
    wanted = board.case(job.case).call.wanted_hospital
    choices = (
        HospitalChoice(
            each.id,
            each.location,
            round(scene.km_to(each.location), 1),
            each.standing,
            each.can_accept,
            each.specialities,
            each.id == wanted,
        )
        for each in board.hospitals.values()
    )
    return sorted(choices, key=lambda each: (not each.can_accept, each.km))
