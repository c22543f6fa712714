"""Reading a period a little at a time, so that dispatch never waits long for the store."""

from collections.abc import Collection, Sequence
from datetime import UTC, datetime
from typing import ClassVar, TypeVar

from msgspec import Struct

from assistant.centre.centre import Centre
from assistant.centre.queries import Query
from assistant.centre.reviews.period.activity import (
    Outline,
    UnitChange,
    activity_of,
    changes_logged,
    changes_told,
)
from assistant.centre.reviews.spending import Outcome, outcomes_of, under_the_budget
from assistant.clock import minutes_between
from assistant.domain import patients
from assistant.domain.cases import Case, Ending, Priority
from assistant.domain.comparisons import Comparison
from assistant.domain.decisions import QUESTIONS, Tally, tally
from assistant.domain.events import EventKind
from assistant.domain.following import Following
from assistant.domain.mirror import journals
from assistant.domain.record import Record
from assistant.domain.reports import Report, ReportState
from assistant.domain.roles import Role
from assistant.domain.settings import STARTING_SETTINGS, Policy, Settings
from assistant.domain.timings import (
    Correction,
    LeftOut,
    Step,
    corrected_statuses,
    corrections_in,
    time_case,
    time_run,
)
from assistant.domain.traffic import Moment
from assistant.domain.units import Station, Unit
from assistant.points import Point, km_between
from assistant.storage.store import Store
from models.budget.rules import Budget

T = TypeVar("T")

# By kind. A case brings about this many steps of a followed system's units.
_AT_ONCE: dict[type[Record], int] = {Case: 50, Report: 50, journals.Step: 400}
_END_OF_TIME = datetime.max.replace(tzinfo=UTC)


# A month can hold hundreds of thousands of these three, which the collector need not walk.
class TimedRun(Struct, frozen=True, gc=False):
    unit: str
    minutes: dict[Step, float]
    is_corrected: bool


class Fate(Struct, frozen=True, gc=False):
    """What became of one patient."""

    outcome: patients.Outcome | None
    hospital: str | None


class TimedCase(Struct, frozen=True, gc=False):
    """It describes neither the caller nor a patient. `unit` was the first on scene.

    `so_far` has the minutes of the waits that are not over: for a unit, and for its arrival.
    A case that was cancelled has how long it had waited for an arrival by then.
    """

    id: str
    opened_at: datetime
    type: str
    priority: Priority
    area: str
    location: Point | None
    ending: Ending | None
    unit: str
    minutes: dict[Step, float]
    left_out: LeftOut | None
    runs: tuple[TimedRun, ...]
    so_far: dict[Step, float]
    patients: tuple[Fate, ...]


class Stretch(Struct, frozen=True):
    """The reading goes on from `until`."""

    until: datetime
    cases: list[TimedCase]
    changes: list[UnitChange]
    decisions: dict[str, Tally]
    outcomes: list[Outcome]
    duplicates: int
    # Another system's assignments, counted as if its dispatchers had seen the advice.
    compared: Tally


class Setting(Struct, frozen=True):
    """The centre as it is. `units` has the retired too, and `budgets` each one and its start."""

    policy: Policy
    stations: dict[str, Point]
    units: list[str]
    first_budget: Budget
    budgets: list[tuple[datetime, Budget]]
    # Each time that following another system was switched, and whether on.
    following: list[tuple[datetime, bool]]
    # Nothing is known of the time after this: the centre, or its feed, may have stopped.
    known_until: datetime | None


class StoreQuery(Query[T], frozen=True):
    """Answered from the store alone, so also where no centre is running."""

    role: ClassVar[Role] = Role.SUPERVISOR

    def read(self, store: Store) -> T:
        raise NotImplementedError

    def answer(self, centre: Centre) -> T:
        return self.read(centre.store)


class PeriodSetting(StoreQuery[Setting], frozen=True):
    def read(self, store: Store) -> Setting:
        settings = store.record(Settings, STARTING_SETTINGS.id) or STARTING_SETTINGS
        changes = [
            (event.at, record)
            for event in store.events(kind=EventKind.BUDGET_SET)
            for record in event.records
            if isinstance(record, Settings)
        ]
        earliest = changes[0][1] if changes else settings
        following = [
            (event.at, record.is_on)
            for event in store.events(kind=EventKind.FOLLOWING_SET)
            for record in event.records
            if isinstance(record, Following)
        ]
        return Setting(
            settings.policy,
            _stations(store),
            [unit.id for unit in store.records(Unit)],
            (*earliest.earlier_budgets, earliest.budget)[0],
            [(at, each.budget) for at, each in changes],
            following,
            _known_until(store, is_following=bool(following) and following[-1][1]),
        )


class UnitBefore(StoreQuery[list[UnitChange]], frozen=True):
    """What a unit was last doing outside any case. Empty if it had not been set up."""

    unit: str
    moment: Moment

    def read(self, store: Store) -> list[UnitChange]:
        unit = store.record(Unit, self.unit)
        event = store.event_before(unit.subject, self.moment) if unit else None
        logged = (
            [
                UnitChange(each.id, event.at, activity_of(each.status, each.retired))
                for each in event.records
                if isinstance(each, Unit) and each.id == self.unit
            ]
            if event
            else []
        )
        step = store.record_before(journals.Step, self.moment, self.unit)
        return [*logged, *changes_told([step] if step else [])]


class PeriodStretch(StoreQuery[Stretch], frozen=True):
    """As much of the time from `since` as is quick to read."""

    since: Moment
    until: Moment
    now: Moment

    def read(self, store: Store) -> Stretch:
        limits = (store.date_after(kind, self.since, most) for kind, most in _AT_ONCE.items())
        until = min([self.until, *filter(None, limits)])
        events = store.outlines_between(Outline, self.since, until)
        steps = store.records_between(journals.Step, self.since, until)
        calls = store.records_between(Case, self.since, until)
        cases = [case for case in calls if case.ending is not Ending.DUPLICATE]
        reports = under_the_budget(store.records_between(Report, self.since, until))
        sent = (report for report in reports if report.state is ReportState.SENT)
        return Stretch(
            until,
            _timed_cases(store, cases, self.now),
            [*changes_logged(events), *changes_told(steps)],
            {question: tally(events, question) for question in QUESTIONS},
            outcomes_of(reports, (e for report in sent for e in store.events(report.subject))),
            len(calls) - len(cases),
            _compared(store.records_between(Comparison, self.since, until)),
        )


def _known_until(store: Store, is_following: bool) -> datetime | None:
    if is_following and (step := store.record_before(journals.Step, _END_OF_TIME)):
        return step.at
    latest = store.events(after=store.last_event() - 1)
    return latest[-1].at if latest else None


def _compared(comparisons: Sequence[Comparison]) -> Tally:
    judged = [each.agrees for each in comparisons if not each.unjudged]
    return Tally(sum(judged), len(judged) - sum(judged), len(comparisons) - len(judged))


def _stations(store: Store) -> dict[str, Point]:
    return {each.id: each.location for each in store.records(Station) if each.is_active}


def _timed_cases(store: Store, cases: Sequence[Case], now: datetime) -> list[TimedCase]:
    stamps = [at for case in cases for run in case.runs for at in run.times.values()]
    corrected = []
    if stamps:
        until = max(stamps) + datetime.resolution
        corrected = store.events_between([EventKind.STATUS_CORRECTED], min(stamps), until)
    corrections, stations = corrections_in(corrected), _stations(store)
    return [_timed(case, _area(case, stations), corrections, now) for case in cases]


def _area(case: Case, stations: dict[str, Point]) -> str:
    if (own := case.call.area.strip()) or not (case.call.location and stations):
        return own
    return list(stations)[km_between(case.call.location, list(stations.values())).argmin()]


def _timed(case: Case, area: str, corrections: Collection[Correction], now: datetime) -> TimedCase:
    timing = time_case(case, corrections)
    is_timed = timing.left_out is not LeftOut.CANCELLED
    so_far = {}
    if timing.left_out is LeftOut.NOT_REACHED_YET:
        waits = (step for step in (Step.HANDLING, Step.RESPONSE) if step not in timing.minutes)
        so_far = dict.fromkeys(waits, max(0, minutes_between(case.first_called_at, now)))
    elif case.closed_at and not is_timed and not any(run.took_the_patient for run in case.runs):
        so_far = {Step.RESPONSE: max(0, minutes_between(case.first_called_at, case.closed_at))}
    runs = tuple(
        TimedRun(
            run.unit,
            time_run(run, corrections) if is_timed else {},
            bool(corrected_statuses(run, corrections)),
        )
        for run in case.runs
    )
    return TimedCase(
        case.id,
        case.opened_at,
        case.call.type,
        case.priority,
        area,
        case.call.location,
        case.ending,
        timing.unit,
        timing.minutes,
        timing.left_out,
        runs,
        so_far,
        _fates(case) if is_timed else (),
    )


def _fates(case: Case) -> tuple[Fate, ...]:
    return tuple(
        Fate(case.outcome_of(each), patients.hospital_of(case, each))
        for each in patients.patients_of(case)
        if not each.struck_by
    )
