"""How long each step of a case took, and which cases cannot be timed."""

from collections.abc import Collection, Iterable
from datetime import datetime
from enum import StrEnum
from typing import NamedTuple

from assistant.domain.cases import Case, Ending
from assistant.domain.events import Event
from assistant.domain.runs import Run
from assistant.domain.units import Status, Unit


class Step(StrEnum):
    HANDLING = "call_handling"
    TURNOUT = "turnout"
    TRAVEL = "travel"
    SCENE = "scene"
    HANDOVER = "handover"
    RESPONSE = "response"


class LeftOut(StrEnum):
    """Why a case has no response time."""

    DUPLICATE = "duplicate"
    CANCELLED = "cancelled"
    NOT_REACHED_YET = "not_reached_yet"
    NO_ARRIVAL = "no_arrival"
    CORRECTED = "corrected"


class Correction(NamedTuple):
    """A status stamped by a correction. Its time is when that was typed, not when it happened."""

    unit: str
    status: Status
    at: datetime


class Timing(NamedTuple):
    """Minutes for each step that is known. `unit` was the first on scene."""

    minutes: dict[Step, float]
    unit: str = ""
    left_out: LeftOut | None = None


def corrections_in(events: Iterable[Event]) -> set[Correction]:
    """Give it the events that corrected a status."""
    return {
        Correction(record.id, record.status, event.at)
        for event in events
        for record in event.records
        if isinstance(record, Unit)
    }


def time_case(case: Case, corrections: Collection[Correction]) -> Timing:
    """Turnout and travel are the first crew's. Scene and handover follow the patient."""
    if case.ending is Ending.DUPLICATE:
        return Timing({}, left_out=LeftOut.DUPLICATE)
    crews = [run for run in case.runs if not run.support]
    arrived = [run for run in crews if Status.ON_SCENE in run.times]
    if case.ending is Ending.CANCELLED and not arrived:
        return Timing({}, left_out=LeftOut.CANCELLED)
    # A booked transfer's case is dated from when it fell due.
    began = case.first_called_at
    sent = min((run.times[Status.ASSIGNED] for run in crews), default=None)
    # A joined call can bring a unit that was sent before this case opened.
    minutes = _spans({Step.HANDLING: (began, sent and max(sent, began))})
    if not arrived:
        # A crew that went straight to transporting did arrive, at a time that nobody knows.
        is_waiting = case.is_active and not any(run.has_arrived for run in crews)
        why = LeftOut.NOT_REACHED_YET if is_waiting else LeftOut.NO_ARRIVAL
        return Timing(minutes, left_out=why)
    first = min(arrived, key=lambda run: run.times[Status.ON_SCENE])
    carrier = next((run for run in arrived if run.took_the_patient), first)
    for run, steps in (
        (first, (Step.TURNOUT, Step.TRAVEL)),
        (carrier, (Step.SCENE, Step.HANDOVER)),
    ):
        minutes |= {step: m for step, m in time_run(run, corrections).items() if step in steps}
    if Status.ON_SCENE in corrected_statuses(first, corrections):
        return Timing(minutes, first.unit, LeftOut.CORRECTED)
    minutes |= _spans({Step.RESPONSE: (began, max(first.times[Status.ON_SCENE], began))})
    return Timing(minutes, first.unit)


def response_minutes(case: Case, corrections: Collection[Correction]) -> float | None:
    return time_case(case, corrections).minutes.get(Step.RESPONSE)


def time_run(run: Run, corrections: Collection[Correction]) -> dict[Step, float]:
    doubtful = corrected_statuses(run, corrections)
    at = {status: moment for status, moment in run.times.items() if status not in doubtful}
    finished = None if run.abandoned else run.ended_at
    left_scene = at.get(Status.TRANSPORTING) if run.took_the_patient else finished
    return _spans(
        {
            Step.TURNOUT: (at.get(Status.ASSIGNED), at.get(Status.EN_ROUTE)),
            Step.TRAVEL: (at.get(Status.EN_ROUTE), at.get(Status.ON_SCENE)),
            Step.SCENE: (at.get(Status.ON_SCENE), left_scene),
            Step.HANDOVER: (at.get(Status.AT_HOSPITAL), finished),
        }
    )


def corrected_statuses(run: Run, corrections: Collection[Correction]) -> set[Status]:
    if not corrections:
        return set()
    return {s for s, at in run.times.items() if Correction(run.unit, s, at) in corrections}


def _spans(ends: dict[Step, tuple[datetime | None, datetime | None]]) -> dict[Step, float]:
    return {
        step: (end - start).total_seconds() / 60
        for step, (start, end) in ends.items()
        if start and end and start <= end
    }
