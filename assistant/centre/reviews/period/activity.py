"""What each unit was doing, and when: off duty, available, or on a case."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import datetime
from enum import StrEnum
from typing import Any

from msgspec import Struct

from assistant.domain.events import Decision
from assistant.domain.mirror import journals
from assistant.domain.units import ON_A_CASE, Status, Unit

_UNIT = Unit.__struct_config__.tag


class Activity(StrEnum):
    OFF = "off"
    AVAILABLE = "available"
    ON_A_CASE = "on a case"


_ACTIVITIES = {Status.OUT_OF_SERVICE: Activity.OFF} | dict.fromkeys(ON_A_CASE, Activity.ON_A_CASE)


class UnitChange(Struct, frozen=True, gc=False):
    """With `is_told`, it has the time that another dispatch system gave it."""

    unit: str
    at: datetime
    activity: Activity
    is_told: bool = False


class _Outlined(Struct, frozen=True, gc=False):
    record: str
    id: str
    # Other kinds of record may use these names for other things.
    status: Any = None
    retired: Any = False


class Outline(Struct, frozen=True, gc=False):
    """As much of an event as a period needs. Most of a whole one is a copy of its case."""

    number: int
    at: datetime
    records: tuple[_Outlined, ...] = ()
    decision: Decision | None = None


def changes_logged(events: Iterable[Outline]) -> Iterator[UnitChange]:
    latest: dict[str, Activity] = {}
    for event in events:
        for unit in event.records:
            if unit.record != _UNIT:
                continue
            if latest.get(unit.id) is not (activity := activity_of(unit.status, unit.retired)):
                latest[unit.id] = activity
                yield UnitChange(unit.id, event.at, activity)


def changes_told(steps: Iterable[journals.Step]) -> Iterator[UnitChange]:
    for step in steps:
        if status := step.standing.status:
            yield UnitChange(step.unit, step.at, activity_of(status), is_told=True)


def activity_of(status: Status, is_retired: bool = False) -> Activity:
    return Activity.OFF if is_retired else _ACTIVITIES.get(status, Activity.AVAILABLE)


def seconds_spent(
    changes: Iterable[UnitChange], start: datetime, end: datetime
) -> Counter[tuple[str, Activity]]:
    seconds: Counter[tuple[str, Activity]] = Counter()
    latest: dict[str, UnitChange] = {}

    def count(change: UnitChange, until: datetime) -> None:
        spent = min(until, end) - max(change.at, start)
        seconds[change.unit, change.activity] += max(0, round(spent.total_seconds()))

    for change in changes:
        if change.unit in latest:
            count(latest[change.unit], change.at)
        latest[change.unit] = change
    for change in latest.values():
        count(change, end)
    return seconds
