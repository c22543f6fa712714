"""Times of day, whose date is in another column."""

import re
from typing import Any

import numpy as np
import pandas as pd

from assistant.clock import time_zone
from assistant.tables.times import CLOCK, DAY, clock_seconds, localized

# A time this little before the call's own is a slip of a clock or a finger, and not the next day.
_LONGEST_SLIP = 3 * 3600
_LIKELY_SHARE_AT_MIDNIGHT = 0.02
_SAMPLE = 2000
# Access, Excel and SQL Server put their day zero in front of a bare time.
_DAY_ZERO = r"(?:1899-12-3[01]|1900-01-01|12/3[01]/1899|3[01][/.]12[/.]1899|0?1[/.]0?[01][/.]1900)"
_ON_A_CLOCK = re.compile(rf"({_DAY_ZERO}[ T])?({CLOCK})", re.IGNORECASE)
_DIGITS = re.compile(r"(\d{1,6})(?:[.,]0)?")
_FRACTION = re.compile(r"0?[.,]\d+|\d(?:[.,]\d+)?e-\d+|0", re.IGNORECASE)
_SPREADSHEET_DATE = re.compile(r"[345]\d{4}(?:[.,]0)?")


def seconds(cells: "pd.Series[str]") -> "pd.Series[float] | None":
    """Since midnight, with NaN for a cell that is unreadable. None if these are no times of day."""
    sample = cells.dropna().head(_SAMPLE * 50).drop_duplicates().head(_SAMPLE).tolist()
    if all(_SPREADSHEET_DATE.fullmatch(text) for text in sample):
        return None
    if sum(map(_may_be_one, sample)) <= len(sample) / 2:
        return None
    codes, spellings = pd.factorize(cells)
    if sum(bool(_FRACTION.fullmatch(text)) for text in spellings) > len(spellings) / 2:
        values = [_from_fraction(text) for text in spellings]
    else:
        # Leading zeros are often lost, so only the column can say whether 130 is 01:30.
        lengths = [len(found[1]) for text in spellings if (found := _DIGITS.fullmatch(text))]
        has_seconds = sum(length > 4 for length in lengths) > len(lengths) / 10
        values = [_from_clock(text, has_seconds) for text in spellings]
    return pd.Series(np.array([*values, np.nan])[codes], cells.index)


def stand_ins(clock: "pd.Series[float]") -> "pd.Series[bool]":
    """Where midnight is too common to be true, it was written for a thing that never happened."""
    is_midnight = clock == 0
    return is_midnight & (is_midnight.sum() > max(2, _LIKELY_SHARE_AT_MIDNIGHT * clock.count()))


def on_day(days: "pd.Series[Any]", clock: "pd.Series[float]", zone: str | None) -> "pd.Series[Any]":
    in_utc = _wall_seconds(days, "UTC")
    # A date that was saved as midnight in UTC means that date everywhere.
    wall = in_utc if (in_utc.dropna() % DAY == 0).all() else _wall_seconds(days, zone)
    return _in_utc(wall // DAY * DAY + clock, zone)


def following(
    start: "pd.Series[Any]", clock: "pd.Series[float]", zone: str | None
) -> "pd.Series[Any]":
    """When the clock next showed each time, which may be after midnight."""
    earliest = _wall_seconds(start, zone) - _LONGEST_SLIP
    return _in_utc(earliest + (clock - earliest) % DAY, zone)


def _may_be_one(text: str) -> bool:
    if found := _ON_A_CLOCK.fullmatch(text):
        return not found[1] or clock_seconds(found[2]) > 0
    return text != "0" and bool(_DIGITS.fullmatch(text) or _FRACTION.fullmatch(text))


def _from_fraction(text: str) -> float:
    return round(float(text.replace(",", ".")) * DAY) if _FRACTION.fullmatch(text) else np.nan


def _from_clock(text: str, has_seconds: bool) -> float:
    if found := _DIGITS.fullmatch(text):
        digits = found[1].zfill(6) if has_seconds else found[1].zfill(4) + "00"
        return clock_seconds(f"{digits[:-4]}:{digits[-4:-2]}:{digits[-2:]}")
    return clock_seconds(found[2]) if (found := _ON_A_CLOCK.fullmatch(text)) else np.nan


def _wall_seconds(times: "pd.Series[Any]", zone: str | None) -> "pd.Series[float]":
    wall = times.dt.tz_convert(time_zone(zone or "UTC")).dt.tz_localize(None)
    since: pd.Series[float] = (wall - pd.Timestamp(0).as_unit("us")).dt.total_seconds()
    return since


def _in_utc(wall: "pd.Series[float]", zone: str | None) -> "pd.Series[Any]":
    return pd.Series(localized(wall.to_numpy(), zone), wall.index)
