"""Gathering all that happened in a period, from a running centre or straight from its store."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from assistant.centre.reviews.period.activity import Activity, UnitChange, seconds_spent
from assistant.centre.reviews.period.queries import (
    PeriodSetting,
    PeriodStretch,
    Setting,
    StoreQuery,
    Stretch,
    TimedCase,
    UnitBefore,
)
from assistant.centre.reviews.spending import Outcome
from assistant.domain.decisions import QUESTIONS, Tally
from assistant.errors import InputError

Ask = Callable[[StoreQuery[Any]], Any]

_DAY = timedelta(days=1)
_YEARS = range(1900, 9000)


@dataclass
class Period:
    """Whole days in the centre's zone, the first and the last included."""

    first: date
    last: date
    read_at: datetime
    setting: Setting
    cases: list[TimedCase] = field(default_factory=list)
    # Further calls about those cases, joined to them or closed as duplicates.
    duplicates: int = 0
    compared: Tally = field(default_factory=Tally)
    outcomes: list[Outcome] = field(default_factory=list)
    decisions: dict[str, Tally] = field(default_factory=lambda: dict.fromkeys(QUESTIONS, Tally()))
    # For each unit and activity.
    seconds: Counter[tuple[str, Activity]] = field(default_factory=Counter)

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.setting.policy.timezone)

    @property
    def start(self) -> datetime:
        return datetime.combine(self.first, time(), self.zone).astimezone(UTC)

    @property
    def end(self) -> datetime:
        return datetime.combine(self.last + _DAY, time(), self.zone).astimezone(UTC)


def day_from(text: str) -> date:
    try:
        day = date.fromisoformat(text.strip())
    except ValueError:
        day = None
    if day is None or day.year not in _YEARS:
        raise InputError(f"{text!r} is not a date. Write it as year-month-day, like 2026-03-31.")
    return day


def read_period(ask: Ask, first: date, last: date, now: datetime) -> Period:
    """Blocks on `ask` many times, so use it off the GUI thread."""
    if last < first:
        raise InputError(f"The period ends on {last}, before it starts on {first}.")
    period = Period(first, last, now, ask(PeriodSetting()))
    # The day before tells which units began the period on a case, or broken down from one.
    eve = period.start - _DAY
    changes = [change for unit in period.setting.units for change in ask(UnitBefore(unit, eve))]
    for stretch in _stretches(ask, eve, period.start, now):
        changes += stretch.changes
    for stretch in _stretches(ask, period.start, period.end, now):
        changes += stretch.changes
        period.cases += stretch.cases
        period.duplicates += stretch.duplicates
        period.compared += stretch.compared
        period.outcomes += stretch.outcomes
        for question, counts in stretch.decisions.items():
            period.decisions[question] += counts
    known_until = min(period.end, period.setting.known_until or period.start)
    changes = _as_they_happened(changes, period.setting.following)
    period.seconds = seconds_spent(changes, period.start, known_until)
    return period


def _stretches(ask: Ask, since: datetime, until: datetime, now: datetime) -> Iterator[Stretch]:
    while since < until:
        stretch: Stretch = ask(PeriodStretch(since, until, now))
        yield stretch
        since = stretch.until


def _as_they_happened(
    changes: list[UnitChange], following: list[tuple[datetime, bool]]
) -> list[UnitChange]:
    """While another system is followed, the log has only the times when we heard of its changes."""
    if not following:
        return changes

    def was_following(at: datetime) -> bool:
        switches = bisect_right(following, (at, True))
        return switches > 0 and following[switches - 1][1]

    kept = (each for each in changes if each.is_told or not was_following(each.at))
    return sorted(kept, key=lambda each: each.at)
