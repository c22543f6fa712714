"""Pages to print: a case's timeline, and the summary for a change of shift."""

from collections import Counter
from datetime import datetime, timedelta, tzinfo

import numpy as np

from assistant.clock import minutes_between
from assistant.domain.alarms import overdue
from assistant.domain.board import Board
from assistant.domain.cases import Call, Case, Ending, Note, by_urgency
from assistant.domain.decisions import DECIDING, tally
from assistant.domain.duty import break_left, is_ready, shift_left
from assistant.domain.events import EventKind
from assistant.domain.needs import needs_words
from assistant.domain.patients import patients_of, progress_words
from assistant.domain.recommendation import advise_report, threshold_words
from assistant.domain.reports import Report
from assistant.domain.timings import corrections_in, response_minutes
from assistant.domain.units import Status, Unit
from assistant.pages.page import Page
from assistant.storage.store import Store
from models.runtime.facts import AGE

SHIFT = timedelta(hours=12)


def case_timeline(case: Case, board: Board, store: Store) -> Page:
    call, zone = case.call, board.zone
    opened = f"{case.opened_at.astimezone(zone):%A %d %B %Y, %H:%M %Z}"
    page = Page(f"Case {case.id}: {call.type}", f"{board.policy.name}. Opened {opened}.")
    details = {
        "Priority": case.priority,
        "Place": ", ".join(
            str(part)
            for part in (call.place, call.location, call.is_approximate and "approximate")
            if part
        ),
        "Way in": call.access,
        **_patient_rows(case),
        "Caller": " ".join(filter(None, (call.caller_name, call.caller))),
        "Notes": call.notes or "\n".join(_note_line(note, zone) for note in case.notes),
        "Ending": case.ending or "still open",
    }
    page.table([], ((name, text) for name, text in details.items() if text))
    events = store.events(case.subject) + (
        store.events(f"report {case.report}") if case.report else []
    )
    page.heading("Timeline")
    page.table(
        ["Time", "Who", "What"],
        (
            (f"{event.at.astimezone(zone):%H:%M:%S}", event.actor, event.text)
            for event in sorted(events, key=lambda event: event.number)
        ),
    )
    return page


def handover(board: Board, store: Store, now: datetime) -> Page:
    page = Page(
        "Shift handover",
        f"{board.policy.name}, {now.astimezone(board.zone):%A %d %B %Y, %H:%M %Z}.",
    )
    page.heading("To watch")
    page.table([], _to_watch(board, now))
    page.heading(f"Open cases: {len(board.cases)}")
    page.table(
        ["Case", "Priority", "Place", "Open for", "Units"],
        (
            (
                f"{case.id} {case.call.type}",
                case.priority,
                _place_words(case.call),
                f"{minutes_between(case.first_called_at, now):.0f} min"
                + (", overdue" if overdue(board, case, now) else ""),
                _units_and_needs(case),
            )
            for case in sorted(board.cases.values(), key=by_urgency)
        ),
    )
    page.heading(f"Open reports: {len(board.reports)}")
    page.table(
        ["Report", "Place", "State", "Advice"],
        (
            (
                each.id,
                each.place or each.crash.location or "unknown",
                each.state,
                advise_report(each.crash, each.score, board.models).why,
            )
            for each in board.reports.values()
        ),
    )
    page.heading("The last 12 hours")
    page.table([], _recent_work(store, now - SHIFT))
    return page


def _patient_rows(case: Case) -> dict[str, str]:
    if not case.patients:
        age = "" if case.call.age is None else AGE.words(case.call.age)
        return {"Patient": ", ".join(filter(None, (case.call.sex, age)))}
    return {
        f"Patient {each.number}": f"{each.words}; {progress_words(case, each)}"
        for each in patients_of(case)
    }


def _place_words(call: Call) -> str:
    doubt = " (approximate)" if call.is_approximate else "" if call.location else " (no position)"
    return f"{call.place or call.location or 'Unknown'}{doubt}"


def _units_and_needs(case: Case) -> str:
    units = [f"{run.unit} {run.status}" for run in case.live_runs]
    return ", ".join(filter(None, (*units, needs_words(case)))) or "to close"


def _note_line(note: Note, zone: tzinfo) -> str:
    struck = f" [struck out by {note.struck_by}]" if note.struck_by else ""
    return f"{note.at.astimezone(zone):%H:%M} {note.author}: {note.text}{struck}"


def _shift_end(unit: Unit, board: Board, now: datetime) -> str:
    assert unit.shift_ends
    left = shift_left(unit, now, board.policy)
    near = "" if left is None else f" (in {left} min)" if left > 0 else f" ({-left} min over)"
    return f"{unit.id} at {unit.shift_ends.astimezone(board.zone):%H:%M}{near}"


def _to_watch(board: Board, now: datetime) -> list[tuple[str, str]]:
    units, models = board.units.values(), board.models
    lists = {
        "Crew emergency": [unit.id for unit in units if unit.emergency],
        "Out of service": [
            f"{unit.id} ({unit.out_reason})" if unit.out_reason else unit.id
            for unit in units
            if unit.status is Status.OUT_OF_SERVICE
        ],
        "On break": [
            f"{unit.id} for {left} more min" for unit in units if (left := break_left(unit, now))
        ],
        "Shift ends": [_shift_end(unit, board, now) for unit in units if unit.shift_ends],
        "Booked transfers": [
            f"{each.id} at {each.pickup_at.astimezone(board.zone):%d %b %H:%M}"
            f" from {_place_words(each.call)}"
            for each in sorted(board.bookings.values(), key=lambda each: each.pickup_at)
        ],
        "Away from their station": [f"{unit.id} at {unit.post}" for unit in units if unit.post],
        "Hospitals not accepting": [
            f"{h.id} ({h.standing})" for h in board.hospitals.values() if not h.can_accept
        ],
        "Closed roads": list(board.closures),
        "Closed, by traffic feeds": [
            f"{each.road} until {board.end_of(each).astimezone(board.zone):%d %b %H:%M}"
            f" ({each.sender})"
            for each in board.traffic_at(now)
            if each.condition.is_closure
        ],
        "Models unavailable": [
            each.problem for each in (models.crash, models.calls) if each.problem
        ],
    }
    own = board.own_units
    return [
        ("Units free", f"{sum(is_ready(unit, now) for unit in own)} of {len(own)}"),
        *((name, "; ".join(items)) for name, items in lists.items() if items),
        ("Budget", f"{str(board.settings.budget).capitalize()}; {threshold_words(models)}"),
        ("Weather", board.policy.weather),
    ]


def _recent_work(store: Store, since: datetime) -> list[tuple[str, str]]:
    cases = [case for case in store.records(Case, since) if case.ending is not Ending.DUPLICATE]
    reports = store.records(Report, since)
    corrections = corrections_in(store.events(kind=EventKind.STATUS_CORRECTED, since=since))
    waits = [wait for case in cases if (wait := response_minutes(case, corrections)) is not None]
    advice = tally(store.events_between(DECIDING, since))
    return [
        ("Cases", _counted([str(case.priority) for case in cases])),
        ("Reports", _counted([str(report.state) for report in reports])),
        (
            "Response",
            f"mean {np.mean(waits):.1f} min, longest {max(waits):.1f}" if waits else "none",
        ),
        ("Advice overridden", f"{advice.overridden} of {advice.advised} times"),
    ]


def _counted(kinds: list[str]) -> str:
    parts = ", ".join(f"{count} {kind}" for kind, count in Counter(kinds).most_common())
    return f"{len(kinds)}: {parts}" if kinds else "none"
