"""Dates and times in their usual spellings.

A cell is split into date, clock and zone. Each has few distinct values even in millions of rows,
so each distinct value is parsed once.
"""

import re
import warnings
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import date
from typing import Any, get_args

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from assistant.clock import time_zone
from assistant.tables.options import DateOrder
from assistant.tables.zones import ZONE, offset_seconds

CLOCK = r"\d{1,2}[:.h]\d{2}(?:[:.]\d{2}(?:[.,:]\d+)?)?" + "(?:[ \t\u202f\xa0]*[ap][.]?m[.]?)?"
DAY = 86_400

_PARTS = (
    rf"(?i)^(?P<date>.*?\d)(?:(?:T|:|,?\s+(?:at\s+)?)(?P<clock>{CLOCK})"
    rf"\s*(?P<zone>{ZONE})?)?$"
)
# As Java and Unix write it: Wed Jun 01 00:02:45 EDT 2022.
_YEAR_AT_THE_END = r"^[A-Za-z]{3} ([A-Za-z]{3}) +(\d{1,2}) (\d\d:\d\d:\d\d(?: \S+)?) (\d{4})$"
_RUN_TOGETHER = re.compile(r"((?:19|20)\d\d-?[01]\d-?[0-3]\d)[T _]?(\d\d)(\d\d)(\d\d)?")
_MONTH_NAMED = re.compile(r"(\d{1,2})[-/ ]?([a-z]{3})[-/ ]?(\d{4}|\d{2})", re.IGNORECASE)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_YEAR_FIRST = re.compile(r"(\d{4})[-/.]?(\d{1,2})[-/.]?(\d{1,2})")
_YEAR_LAST = re.compile(r"(\d{1,2})[-/.] ?(\d{1,2})[-/.] ?(\d{4}|\d{2})")
_CLOCK = re.compile(r"(\d+)[:.h](\d+)(?:[:.](\d+(?:[.,:]\d+)?))?\s*([ap])?", re.IGNORECASE)
_EPOCH = date(1970, 1, 1)
_SPREADSHEET_DAYS_TO_EPOCH = 25_569
# The first and last days of databases and spreadsheets, which they write for "never".
_PLACEHOLDERS = {date.min, date(1753, 1, 1), date(1899, 12, 30), date(1899, 12, 31)}
_PLACEHOLDERS |= {date(1900, 1, 1), date(1969, 12, 31), _EPOCH, date(4712, 12, 31), date.max}
_NO_DATE = re.compile(r"[-0/.]+|0?[01]/0?[01]/1900")


def split(cells: "pd.Series[str]") -> pd.DataFrame:
    if cells.dropna().head(1).astype("str").str.match(_YEAR_AT_THE_END).any():
        cells = cells.str.replace(_YEAR_AT_THE_END, r"\2-\1-\4 \3", regex=True)
    found = pc.extract_regex(pa.chunked_array(pa.array(cells, pa.large_string())), _PARTS)
    parts = {
        name: pc.struct_field(found, name).dictionary_encode().to_pandas().array
        for name in ("date", "clock", "zone")
    }
    return pd.DataFrame(parts, index=cells.index)


def evident_order(columns: Iterable[pd.DataFrame]) -> DateOrder | None:
    """The order that a day above 12, or the continental full stop, gives away."""
    dates = [text for parts in columns for text in parts["date"].cat.categories]
    found = [match for text in dates if (match := _YEAR_LAST.fullmatch(text))]
    day_first = sum(int(match[1]) > 12 for match in found)
    month_first = sum(int(match[2]) > 12 for match in found)
    if month_first > day_first:
        return "month-first"
    return "day-first" if day_first or any("." in match[0] for match in found) else None


def first_ambiguous(parts: pd.DataFrame) -> Any:
    """The row of the first date that reads two ways, or None."""
    two_way = [
        text
        for text in parts["date"].cat.categories
        if (match := _YEAR_LAST.fullmatch(text)) and int(match[1]) != int(match[2])
    ]
    return parts["date"].isin(two_way).idxmax() if two_way else None


def assemble(
    parts: pd.DataFrame, order: DateOrder | None, zone: str | None, ignore_zones: bool
) -> "pd.Series[Any]":
    """UTC times. Cells that name no zone are in `zone`; a repeated hour is its first pass."""
    seconds = _each(parts["date"], lambda text: _date_seconds(text, order))
    seconds += _each(parts["clock"], clock_seconds)
    offset = _each(parts["zone"], lambda text: offset_seconds(text, zone))
    if ignore_zones:
        offset[:] = np.nan
    offset[_each(parts["date"], _is_unix_time) == 1] = 0
    stated = _as_times(seconds - offset).tz_localize("UTC")
    return pd.Series(stated.where(stated.notna(), localized(seconds, zone)), index=parts.index)


def localized(wall_seconds: np.ndarray, zone: str | None) -> pd.DatetimeIndex:
    local = _as_times(wall_seconds).tz_localize(
        time_zone(zone or "UTC"),
        ambiguous=np.ones(len(wall_seconds), bool),
        nonexistent=pd.Timedelta(hours=1),
    )
    return local.tz_convert("UTC")


def placeholders(parts: pd.DataFrame) -> np.ndarray:
    """Which cells hold a date that stands for no date."""
    is_one: np.ndarray = _each(parts["date"], _is_placeholder) == 1
    return is_one


def _is_placeholder(text: str) -> bool:
    if _NO_DATE.fullmatch(text):
        return True
    if not re.search("0001|1753|1899|19[07]0|1969|4712|9999", text):
        return False
    for order in get_args(DateOrder):
        with suppress(ValueError):
            return _date(text, order) in _PLACEHOLDERS
    return False


def _as_times(seconds: np.ndarray) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(np.round(seconds * 1e3).astype("datetime64[ms]")).as_unit("us")


def _each(column: "pd.Series[Any]", parse: Callable[[str], float]) -> np.ndarray:
    values = [*map(parse, column.cat.categories), np.nan]
    return np.array(values, float)[column.cat.codes.to_numpy()]


def _is_unix_time(text: str) -> bool:
    is_number = re.fullmatch(r"(\d{9,10}|\d{12,13}|\d{16}|\d{19})([.,]\d+)?", text)
    return bool(is_number) and not _RUN_TOGETHER.fullmatch(text)


def _date_seconds(text: str, order: DateOrder | None) -> float:
    if match := _RUN_TOGETHER.fullmatch(text):
        day_text, *clock = match.groups("00")
        return _date_seconds(day_text, order) + clock_seconds(":".join(clock))
    if _is_unix_time(text):
        seconds = float(text.replace(",", "."))
        while seconds > 1e11:
            seconds /= 1000
        return seconds
    if re.fullmatch(r"\d{5}([.,]\d+)?", text):
        return round((float(text.replace(",", ".")) - _SPREADSHEET_DAYS_TO_EPOCH) * DAY)
    try:
        day = _date(text, order)
    except ValueError:
        return np.nan
    return (day - _EPOCH).days * DAY if 1900 <= day.year < 2200 else np.nan


def _date(text: str, order: DateOrder | None) -> date:
    if match := _YEAR_LAST.fullmatch(text):
        first, second = int(match[1]), int(match[2])
        day, month = (first, second) if order == "day-first" else (second, first)
        return date(_full_year(match[3]), month, day)
    if (match := _MONTH_NAMED.fullmatch(text)) and match[2].lower() in _MONTHS:
        return date(_full_year(match[3]), _MONTHS.index(match[2].lower()) + 1, int(match[1]))
    if match := _YEAR_FIRST.fullmatch(text):
        year, month, day = map(int, match.groups())
        return date(year, month, day)
    if ":" in text or not re.search(r"[^\W\d]{3}", text) or len(re.findall(r"\d+", text)) != 2:
        raise ValueError(text)
    with warnings.catch_warnings(action="ignore"):
        return pd.Timestamp(text).date()


def _full_year(digits: str) -> int:
    year = int(digits)
    return year if len(digits) == 4 else year + (2000 if year < 70 else 1900)


def clock_seconds(text: str) -> float:
    if not (match := _CLOCK.match(text)):
        return 0
    hour, minute, second = int(match[1]), int(match[2]), float(re.sub("[,:]", ".", match[3] or "0"))
    if hour > 24 or minute > 59 or second >= 61:
        return np.nan
    if match[4] and hour <= 12:
        hour = hour % 12 + (12 if match[4].lower() == "p" else 0)
    return hour * 3600 + minute * 60 + second
