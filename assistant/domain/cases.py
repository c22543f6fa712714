"""A case is a request for help, and the runs that units make to it."""

from datetime import datetime
from enum import StrEnum
from functools import cached_property
from typing import Literal, Self

from msgspec import Struct
from msgspec.structs import replace

from assistant.domain.needs import Care, Need, awaited_by, crews_of, needs_of
from assistant.domain.patients import Outcome, Patient, run_of
from assistant.domain.places import Precision
from assistant.domain.record import Personal, Record
from assistant.domain.runs import Run
from assistant.domain.units import Status
from assistant.points import Point
from models.calls.facts import caller_key

UNKNOWN_TYPE = "Unknown problem"


class Priority(StrEnum):
    HIGH = "high"
    MEDIUM = "medium"
    LOW = "low"

    @property
    def urgency(self) -> int:
        return _URGENCY[self]


_URGENCY = {Priority.HIGH: 3, Priority.MEDIUM: 2, Priority.LOW: 1}


class Ending(StrEnum):
    TRANSPORTED = "transported"
    TREATED = "treated"
    REFUSED = "refused"
    NO_PATIENT = "no patient"
    CANCELLED = "cancelled"
    DUPLICATE = "duplicate"


_OUTCOMES: dict[Ending | None, Outcome] = {
    Ending.TRANSPORTED: Outcome.TRANSPORTED,
    Ending.TREATED: Outcome.TREATED,
    Ending.REFUSED: Outcome.REFUSED,
    Ending.NO_PATIENT: Outcome.NOT_FOUND,
}


class Call(Struct, frozen=True, omit_defaults=True):
    """What the call-taker enters. Without a priority, the centre's table of types gives one.

    `age` is in years, with fractions for infants. `code`, `area` and `zone` are the centre's own
    triage code and districts, where it has them. `notes` become the case's next `Note`.
    """

    type: str
    priority: Priority | None = None
    place: str = ""
    location: Point | None = None
    age: float | None = None
    sex: Literal["male", "female"] | None = None
    police: bool | None = None
    fire: bool | None = None
    caller: str = ""
    notes: str = ""
    code: str = ""
    area: str = ""
    zone: str = ""
    units_needed: int = 1
    wanted_hospital: str = ""
    precision: Precision | None = None
    # The flat, the floor and the way in.
    access: str = ""
    caller_name: str = ""

    def without_caller(self) -> Self:
        return replace(self, caller="", caller_name="")

    @property
    def is_approximate(self) -> bool:
        return bool(self.location and self.precision and self.precision.is_approximate)


class Note(Struct, frozen=True, omit_defaults=True):
    """Notes from before authors were kept have none."""

    at: datetime
    author: str
    text: str
    struck_by: str = ""
    is_news: bool = False


class Asked(Struct, frozen=True):
    """How much help a case asks for. `set_priority` is the one that a person chose, if any."""

    type: str
    set_priority: Priority | None
    priority: Priority
    care: Care
    units: int
    nearest_too: bool
    trauma_centre: bool


class Where(Struct, frozen=True):
    place: str
    location: Point | None
    precision: Precision | None


class Joined(Struct, frozen=True, omit_defaults=True):
    """A further call about a case, and what joining it changed, so that it can be undone."""

    case: str
    call: Call
    before: Asked
    after: Asked
    # The fields that it filled in, the units that it brought, and how many notes there were then.
    lent: tuple[str, ...] = ()
    units: tuple[str, ...] = ()
    notes: int = 0
    # Where the case was, if this call gave it a better place.
    was_at: Where | None = None
    # The crash reports that came with it.
    reports: tuple[str, ...] = ()
    # The call that it had been joined to, and came here with.
    came_with: str = ""
    # When it was taken, and from when to when it waited for help as a case of its own.
    taken_at: datetime | None = None
    waited: tuple[datetime, datetime] | None = None
    # The case's `at_least` before it came.
    floor: Asked | None = None


class News(StrEnum):
    """What sounds at once, until someone has seen it. The worst comes first."""

    UPGRADED = "upgraded"
    NEEDS_UNIT = "needs a unit"
    URGENT_CASE = "urgent case"
    NOT_REACHED = "not reached"
    MOVED = "moved"
    INFORMATION = "new information"


class Lateness(StrEnum):
    """What sounds after a time, and again for as long as it lasts."""

    LONG_WAIT = "long wait"
    NO_UNIT = "no unit"
    NOT_MOVING = "not moving"
    NOT_ON_SCENE = "not on scene"


class Case(Record, frozen=True, dict=True):
    call: Call
    priority: Priority
    opened_at: datetime
    # Fixed when the call is taken, so that it can only hold earlier calls.
    caller_history: dict[str, float] = {}
    report: str | None = None
    notes: tuple[Note, ...] = ()
    # From every report that has been joined to it.
    hazards: tuple[str, ...] = ()
    # What its type asked for when it was set. A later change to the table ends no need.
    care: Care = Care.BLS
    nearest_too: bool = False
    als_waived: bool = False
    needs_trauma_centre: bool = False
    runs: tuple[Run, ...] = ()
    # Empty while there is only the call's own. Read them through `patients_of`.
    patients: tuple[Patient, ...] = ()
    queued_on: str | None = None
    lost_a_unit: bool = False
    closed_at: datetime | None = None
    ending: Ending | None = None
    # `news.noticed` keeps these four. Each piece of news has the number of its event.
    version: int = 0
    news: dict[News, int] = {}
    silenced: dict[Lateness, datetime] = {}
    needed_since: datetime | None = None
    # Format 1 had this in place of `news`.
    has_news: bool = False
    joined: tuple[Joined, ...] = ()
    # The cases that a person has said are another emergency.
    apart_from: tuple[str, ...] = ()
    # Its id in the dispatch system that it is mirrored from, and the number that we file it under.
    mirrors: str = ""
    serial: int = 0
    # What our own reports and calls ask of a mirrored case, whatever that system says.
    at_least: Asked | None = None
    # A mirrored case that was last closed by a person here, and not by that system.
    ended_here: bool = False

    @property
    def is_mirrored(self) -> bool:
        return bool(self.mirrors)

    @property
    def is_active(self) -> bool:
        return self.closed_at is None

    @property
    def dated(self) -> datetime:
        return self.opened_at

    @property
    def lookup(self) -> str:
        return caller_key(self.call.caller)

    @property
    def live_runs(self) -> list[Run]:
        return [run for run in self.runs if run.ended_at is None]

    @cached_property
    def needs(self) -> tuple[Need, ...]:
        return needs_of(self)

    @cached_property
    def awaited(self) -> tuple[Need, ...]:
        return awaited_by(self)

    @property
    def has_place(self) -> bool:
        """Until it has one, nobody can be sent, so no unit is kept for it."""
        return bool(self.call.place.strip() or self.location)

    @property
    def can_be_sent_to(self) -> bool:
        """Another dispatch system may describe a case, and keep its place to itself."""
        return self.has_place or (self.is_mirrored and self.call != Call(UNKNOWN_TYPE))

    @property
    def is_attended(self) -> bool:
        """A crew is on its way or there, though more may be needed."""
        return any(run.ended_at is None for run in crews_of(self))

    @property
    def first_called_at(self) -> datetime:
        """The case that stays, when two are joined, may be that of the later call."""
        return min([self.opened_at, *(each.taken_at for each in self.joined if each.taken_at)])

    @property
    def waiting_since(self) -> datetime:
        """A joined call brings its wait with it, but not into a wait that begins later."""
        own = self.needed_since or self.opened_at
        waits = (each.waited for each in self.joined if each.waited)
        return min([own, *(since for since, until in waits if own <= until)])

    @property
    def location(self) -> Point | None:
        """Where help is wanted now, which is not the scene once a patient is stranded."""
        return self.awaited[0].location if self.awaited else self.call.location

    @property
    def units_engaged(self) -> tuple[str, ...]:
        """Those on the case, and any broken-down one that still holds a patient."""
        holding = (need.aboard for need in self.awaited if need.aboard)
        return (*(run.unit for run in self.live_runs), *holding)

    @property
    def is_critical(self) -> bool:
        return self.priority is Priority.HIGH

    @property
    def has_medics(self) -> bool:
        return any(run.kind and run.kind.has_medics for run in self.live_runs)

    @property
    def is_waiting(self) -> bool:
        return bool(self.needs)

    @property
    def is_finished(self) -> bool:
        """Every crew has done its part, and the case only needs closing."""
        return not self.is_waiting and not self.live_runs

    @property
    def personal(self) -> Personal:
        calls = (self.call, *(each.call for each in self.joined))
        return Personal(tuple(c.caller for c in calls), tuple(c.caller_name for c in calls))

    def forgotten(self) -> Self:
        joined = tuple(replace(each, call=each.call.without_caller()) for each in self.joined)
        return replace(self, call=self.call.without_caller(), joined=joined)

    def first(self, status: Status) -> datetime | None:
        """When any unit first reached the status."""
        return min((run.times[status] for run in self.runs if status in run.times), default=None)

    def last_run_of(self, unit: str) -> Run:
        return next(run for run in reversed(self.runs) if run.unit == unit)

    def destination_of(self, run: Run) -> Point | None:
        return run.goal or self.call.location

    def asked_again(self) -> Self:
        """Help is wanted afresh, so a crew that has left without the patient does not count."""
        runs = (
            replace(run, superseded=True) if run.ended_at and not run.took_the_patient else run
            for run in self.runs
        )
        return replace(self, runs=tuple(runs))

    def outcome_of(self, patient: Patient) -> Outcome | None:
        """The one that was entered, or else what the crew's statuses and the ending say."""
        if not self.patients:
            return _OUTCOMES.get(self.ending)
        if not patient.is_open:
            return None if patient.struck_by else patient.outcome
        run = run_of(self, patient)
        if run is None or run.abandoned or not run.has_arrived:
            return Outcome.NOT_FOUND if self.ending is Ending.NO_PATIENT else None
        if run.took_the_patient:
            has_delivered = run.ended_at or run.status is Status.AT_HOSPITAL
            return Outcome.TRANSPORTED if has_delivered else None
        # "Transported" is about this patient only if no crew's statuses explain it.
        if self.ending is Ending.TRANSPORTED and self.likely_ending() is Ending.TRANSPORTED:
            return Outcome.TREATED
        return _OUTCOMES.get(self.ending or Ending.TREATED) if run.ended_at else None

    def likely_ending(self) -> Ending:
        crews = crews_of(self)
        if any(run.took_the_patient for run in crews):
            return Ending.TRANSPORTED
        if {each.outcome for each in self.patients if not each.struck_by} == {Outcome.REFUSED}:
            return Ending.REFUSED
        return Ending.TREATED if any(run.has_arrived for run in crews) else Ending.CANCELLED


def by_urgency(case: Case) -> tuple[int, int, datetime]:
    """Sort key: cases without a unit, then those under way, then finished; by priority, by age."""
    stage = 0 if case.is_waiting else 2 if case.is_finished else 1
    return stage, -case.priority.urgency, case.first_called_at
