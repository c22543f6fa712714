"""How records and figures are put into words and tones."""

import re
from collections.abc import Iterable
from datetime import datetime, tzinfo
from functools import lru_cache

from assistant.domain.board import Board
from assistant.domain.cases import Case, Priority
from assistant.domain.duty import break_left
from assistant.domain.needs import needs_words
from assistant.domain.recommendation import Recommendation, advise_report
from assistant.domain.reports import Report
from assistant.domain.units import Status, Unit
from assistant.points import Point
from models.calls.durations import Minutes
from models.runtime.facts import AGE
from ui.look.theme import Tone

PRIORITY_TONES = {
    Priority.HIGH: Tone.URGENT,
    Priority.MEDIUM: Tone.WARNING,
    Priority.LOW: Tone.QUIET,
}
STATUS_TONES = {
    Status.FREE: Tone.GOOD,
    Status.RETURNING: Tone.GOOD,
    Status.ASSIGNED: Tone.ACTIVE,
    Status.EN_ROUTE: Tone.ACTIVE,
    Status.ON_SCENE: Tone.WARNING,
    Status.TRANSPORTING: Tone.CARE,
    Status.AT_HOSPITAL: Tone.CARE,
    Status.OUT_OF_SERVICE: Tone.QUIET,
}


def standing(unit: Unit, now: datetime) -> tuple[str, Tone]:
    """A unit's status, unless an emergency or a break matters more."""
    if unit.emergency:
        return "EMERGENCY", Tone.URGENT
    if break_left(unit, now):
        return "on break", Tone.QUIET
    return unit.status, STATUS_TONES[unit.status]


def in_order(names: Iterable[str]) -> list[str]:
    """As people count: M2 comes before M10."""
    return sorted(names, key=_counting_key)


@lru_cache(4096)
def _counting_key(name: str) -> str:
    return re.sub(r"\d+", lambda number: number[0].zfill(12), name.casefold())


def timer(since: datetime, now: datetime) -> str:
    minutes, seconds = divmod(max(0, int((now - since).total_seconds())), 60)
    hours, minutes = divmod(minutes, 60)
    if hours >= 48:
        return f"{hours // 24} days"
    return f"{hours}h {minutes:02}" if hours else f"{minutes}:{seconds:02}"


def moment(at: datetime, zone: tzinfo) -> str:
    return f"{at.astimezone(zone):%d %b %H:%M:%S}"


def breakable(text: str) -> str:
    """Lets a word that is too long for any line wrap, by spaces of no width."""
    return re.sub(r"\S{30,}", lambda word: re.sub(r"(.{10})", "\\1\u200b", word[0]), text)


def whole_minutes(minutes: float) -> str:
    return f"{minutes:.0f} min" if minutes >= 0.5 else "<1 min"


def spread(minutes: Minutes) -> str:
    return f"{minutes.low:.0f}–{max(minutes.high, 1):.0f}"


def where(place: str, location: Point | None) -> str:
    return " ".join(place.split()) or (str(location) if location else "No position")


def patient(case: Case) -> str:
    call = case.call
    caller = " ".join(filter(None, (call.caller_name, call.caller)))
    count = sum(not each.struck_by for each in case.patients)
    parts = (
        count > 1 and f"{count} patients",
        not count and call.sex and call.sex.capitalize(),
        not count and call.age is not None and AGE.words(call.age),
        caller and f"Caller {caller}",
    )
    return " · ".join(part for part in parts if part)


def progress(case: Case) -> tuple[str, Tone]:
    live = case.live_runs
    if case.is_waiting:
        if not case.can_be_sent_to:
            return "E adds it", Tone.WARNING
        if case.queued_on:
            return f"queued on {case.queued_on}", Tone.ACTIVE
        return needs_words(case), Tone.URGENT if case.needs[0].aboard else Tone.WARNING
    if not live:
        return "to close", Tone.GOOD
    more = f" +{len(live) - 1}" if len(live) > 1 else ""
    return f"{live[0].unit} {live[0].status}{more}", STATUS_TONES[live[0].status]


def verdict(report: Report, board: Board) -> tuple[str, Tone]:
    """The advice on a report, in a word or two."""
    crash = report.crash
    advised = advise_report(crash, report.score, board.models).recommendation
    if crash.is_unreadable and advised is None:
        return "Unreadable", Tone.WARNING
    if crash.test:
        return "Test", Tone.QUIET
    if advised is None:
        return "No advice", Tone.WARNING
    return ("Send now", Tone.URGENT) if advised is Recommendation.SEND else ("Wait", Tone.ACTIVE)
