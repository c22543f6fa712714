"""Time is passed in, so that drills and simulations can run at their own pace."""

import time
import warnings
from datetime import UTC, datetime, timedelta
from typing import Protocol
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from assistant.errors import InputError


class Clock(Protocol):
    def now(self) -> datetime: ...


class SystemClock:
    def now(self) -> datetime:
        return datetime.now(UTC)


class DrillClock:
    """Runs at `speed` times real time from a chosen moment. At speed 0 it moves only when set."""

    def __init__(self, start: datetime, speed: float = 0) -> None:
        # One tuple, replaced whole, so that other threads never see half a change.
        self._anchor = (start, time.monotonic(), speed)

    @property
    def speed(self) -> float:
        return self._anchor[2]

    def now(self) -> datetime:
        start, since, speed = self._anchor
        return start + timedelta(seconds=(time.monotonic() - since) * speed) if speed else start

    def set(self, moment: datetime) -> None:
        self._anchor = (moment, time.monotonic(), self.speed)

    def run_at(self, speed: float) -> None:
        self._anchor = (self.now(), time.monotonic(), speed)


def time_zone(name: str) -> ZoneInfo:
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError) as error:
        raise InputError(f"{name!r} is not a time zone. Use a name like Europe/Paris.") from error


def local_zone_name() -> str:
    import tzlocal

    try:
        with warnings.catch_warnings(action="ignore"):
            return time_zone(tzlocal.get_localzone_name() or "UTC").key
    except (InputError, LookupError, ValueError):
        return "UTC"


def minutes_between(earlier: datetime, later: datetime) -> float:
    return (later - earlier).total_seconds() / 60
