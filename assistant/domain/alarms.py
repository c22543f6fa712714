"""The few things that sound. Acknowledging one buys a set time, never silence."""

from collections.abc import Collection, Iterator
from datetime import datetime
from enum import Enum, auto
from typing import NamedTuple

from assistant.clock import minutes_between
from assistant.domain.board import Board
from assistant.domain.cases import Case, Lateness, News, Priority
from assistant.domain.crew import Phone
from assistant.domain.duty import has_unseen_shift_end
from assistant.domain.following import Following
from assistant.domain.recommendation import Recommendation, advise_report, by_need
from assistant.domain.reports import Report
from assistant.domain.runs import Run
from assistant.domain.units import HEADING_TO_SCENE, Status, Unit
from models.runtime.facts import Value

# A parked tracker wanders about this far.
_STANDING_STILL_KM = 0.1


class Signal(Enum):
    """The alarms that are not about a case."""

    EMERGENCY = auto()
    TAP_MISFIT = auto()
    JOB_UNSEEN = auto()
    CHANGE_UNSEEN = auto()
    STAND_DOWN_UNSEEN = auto()
    SHIFT_ENDED = auto()
    NEW_REPORT = auto()
    UPDATED_REPORT = auto()
    SECOND_LOOK = auto()
    FEED_QUIET = auto()
    UPDATE_MISFIT = auto()


AlarmKind = Signal | News | Lateness


class Alarm(NamedTuple):
    kind: AlarmKind
    record: Case | Report | Unit | Following
    values: dict[str, Value] = {}


def sounding(board: Board, now: datetime, opened_here: Collection[str] = ()) -> list[Alarm]:
    """One alarm for each record, the worst first. Nobody is alarmed by a case that they opened."""
    crews = [
        Alarm(Signal.EMERGENCY, unit)
        for unit in board.units.values()
        if unit.emergency and _is_due(board, Priority.HIGH, unit.emergency.silenced_at, now)
    ]
    reports = sorted(board.reports.values(), key=lambda each: by_need(each, board.models))
    cases = sorted(board.cases.values(), key=lambda each: each.first_called_at)
    work = [
        _feed_alarm(board, now),
        *(_report_alarm(report, now) for report in reports),
        *(_case_alarm(board, case, now, case.id in opened_here) for case in cases),
        *(_phone_alarm(board, phone, now) for phone in board.phones.values()),
    ]
    ranked = sorted(filter(None, work), key=lambda alarm: -_urgency(board, alarm))
    return [*crews, *ranked, *_shift_alarms(board, now)]


def overdue(board: Board, case: Case, now: datetime) -> list[Lateness]:
    """Everything that the case is late for, acknowledged or not."""
    return list(_lateness(board, case, now)) if case.awaited or case.live_runs else []


def needs_second_look(report: Report, now: datetime) -> bool:
    return report.review_at is not None and report.review_at <= now


def is_unseen_too_long(board: Board, phone: Phone, now: datetime) -> bool:
    """A crew whose phone has not joined is told by radio, as one with no phone is."""
    if not (phone.has_joined and phone.unseen_since):
        return False
    return minutes_between(phone.unseen_since, now) > board.policy.crew_unseen_minutes


def _feed_alarm(board: Board, now: datetime) -> Alarm | None:
    following = board.following
    if following.is_quiet(now) and _is_due(board, Priority.MEDIUM, following.silenced_at, now):
        return Alarm(Signal.FEED_QUIET, following, {"minutes": round(following.minutes_quiet(now))})
    if unread := following.unread:
        return Alarm(
            Signal.UPDATE_MISFIT, following, {"count": len(unread), "what": unread[0].text}
        )
    return None


def _shift_alarms(board: Board, now: datetime) -> list[Alarm]:
    """No patient waits on these, so each sounds only once. Another system keeps its own shifts."""
    if board.following.is_on:
        return []
    units = (unit for unit in board.units.values() if has_unseen_shift_end(unit, now))
    return [Alarm(Signal.SHIFT_ENDED, unit) for unit in units]


def _phone_alarm(board: Board, phone: Phone, now: datetime) -> Alarm | None:
    if (unit := board.units.get(phone.id)) is None:
        return None
    if misfit := next(phone.unread(), None):
        return Alarm(Signal.TAP_MISFIT, unit, {"what": misfit.what})
    is_due = _is_due(board, _priority_of(board, unit), phone.silenced_at, now)
    if not (is_due and is_unseen_too_long(board, phone, now)):
        return None
    if unit.case is None:
        return Alarm(Signal.STAND_DOWN_UNSEEN, unit)
    kind = Signal.CHANGE_UNSEEN if phone.knows_job else Signal.JOB_UNSEEN
    return Alarm(kind, unit, {"case": unit.case})


def _priority_of(board: Board, unit: Unit) -> Priority:
    return board.case(unit.case).priority if unit.case else Priority.MEDIUM


def _report_alarm(report: Report, now: datetime) -> Alarm | None:
    if not report.acknowledged:
        return Alarm(Signal.UPDATED_REPORT if report.review_at else Signal.NEW_REPORT, report)
    return Alarm(Signal.SECOND_LOOK, report) if needs_second_look(report, now) else None


def _case_alarm(board: Board, case: Case, now: datetime, is_own: bool) -> Alarm | None:
    for news in News if case.news else ():
        if news in case.news and not (is_own and news is News.URGENT_CASE):
            return Alarm(news, case)
    for lateness in overdue(board, case, now):
        if _is_due(board, case.priority, case.silenced.get(lateness), now):
            waited = round(minutes_between(case.waiting_since, now))
            units = ", ".join(run.unit for run in _not_moving(board, case, now))
            return Alarm(lateness, case, {"minutes": waited, "units": units})
    return None


def _lateness(board: Board, case: Case, now: datetime) -> Iterator[Lateness]:
    policy, waited = board.policy, minutes_between(case.waiting_since, now)
    if case.is_waiting and not case.is_critical and waited > policy.long_wait_minutes:
        yield Lateness.LONG_WAIT
    if _lacks_a_unit(board, case) and waited > policy.minutes_to_assign(case.priority):
        yield Lateness.NO_UNIT
    if _not_moving(board, case, now):
        yield Lateness.NOT_MOVING
    if case.awaited and waited > policy.minutes_to_arrive(case.priority):
        yield Lateness.NOT_ON_SCENE


def _lacks_a_unit(board: Board, case: Case) -> bool:
    """A place in a busy unit's queue stands for one need, if that unit can meet it."""
    queued = board.units.get(case.queued_on or "")
    return len(case.needs) > any(queued and need.is_met_by(queued.kind) for need in case.needs)


def _not_moving(board: Board, case: Case, now: datetime) -> list[Run]:
    allowed = board.policy.not_moving_minutes

    def is_still(run: Run) -> bool:
        sent, fix = run.times[Status.ASSIGNED], board.fixes.get(run.unit)
        if minutes_between(sent, now) <= allowed:
            return False
        if fix is None or minutes_between(sent, fix.at) < allowed / 2:
            return run.status is Status.ASSIGNED
        goal = case.destination_of(run)
        is_there = goal and fix.location.km_to(goal) < _STANDING_STILL_KM
        return not is_there and fix.location.km_to(run.origin) < _STANDING_STILL_KM

    return [run for run in case.live_runs if run.status in HEADING_TO_SCENE and is_still(run)]


def _is_due(board: Board, priority: Priority, silenced_at: datetime | None, now: datetime) -> bool:
    """An acknowledgement that seems to lie in the future buys no more time than any other."""
    bought = board.policy.minutes_to_repeat(priority)
    return silenced_at is None or abs(minutes_between(silenced_at, now)) >= bought


def _urgency(board: Board, alarm: Alarm) -> int:
    if isinstance(record := alarm.record, Following):
        # While the feed is quiet, any other alarm may be out of date.
        return Priority.HIGH.urgency if alarm.kind is Signal.FEED_QUIET else 0
    if isinstance(record, Report):
        advised = advise_report(record.crash, record.score, board.models).recommendation
        return (Priority.MEDIUM if advised is Recommendation.WAIT else Priority.HIGH).urgency
    return (record.priority if isinstance(record, Case) else _priority_of(board, record)).urgency
