"""Time as four-hour windows on the local wall clock, numbered from 1970."""

from datetime import datetime

import numpy as np

from models.runtime.encoding import Vector

WINDOW_HOURS = 4
DAY = 24 // WINDOW_HOURS
WEEK, MONTH, YEAR = 7 * DAY, 30 * DAY, 364 * DAY

_LENGTH = np.timedelta64(WINDOW_HOURS, "h")
_EPOCH = np.datetime64("1970-01-01", "s")
_EPOCH_WEEKDAY = 3


def windows_of(wall_clock: Vector) -> Vector:
    return np.asarray((wall_clock - _EPOCH) // _LENGTH)


def window_of(local_time: datetime) -> int:
    return int(windows_of(np.array(local_time.replace(tzinfo=None), "datetime64[s]")))


def starts_of(windows: Vector) -> Vector:
    return np.asarray(_EPOCH + windows * _LENGTH)


def weekdays_of(windows: Vector) -> Vector:
    return np.asarray((windows // DAY + _EPOCH_WEEKDAY) % 7)


def is_last_hour(hours: Vector) -> Vector:
    return np.asarray(hours % WINDOW_HOURS == WINDOW_HOURS - 1)
