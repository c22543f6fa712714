"""Which columns hold times, whether the day or the month comes first, and which has the date."""

from dataclasses import dataclass
from typing import get_args

import numpy as np
import pandas as pd

from assistant.history.columns import NEARLY_EMPTY
from assistant.history.draft import names
from assistant.history.draft.findings import Findings, Sureness
from assistant.tables import times, times_of_day
from assistant.tables.options import DateOrder

_DAY = 1440
_NUMBER = r"[\d.,]+"
_MOSTLY = 0.8
_ROWS_TRIED = 200
_FEW_ROWS = 50
_FEWEST_FOR_HOURS = 1000
# Ids and postcodes can be read as Unix or spreadsheet times, but seldom as times of these years.
_YEARS_OF_NUMBERS = (pd.Timestamp("1995", tz="UTC"), pd.Timestamp("2045", tz="UTC"))


@dataclass(frozen=True, eq=False)
class Moments:
    """A column's times in minutes: since 1970, or since midnight if it `is_clock`."""

    column: str
    minutes: "pd.Series[float]"
    is_clock: bool
    is_number: bool
    says_utc: bool = False

    @property
    def filled(self) -> float:
        return float(self.minutes.notna().mean())

    @property
    def is_date(self) -> bool:
        """A bare date may be written with a time, which is then always about the same."""
        clocks = self.minutes.dropna() % _DAY
        repeats = clocks.nunique() <= 2 < len(clocks)
        return not self.is_clock and (repeats or not clocks.any())

    @property
    def is_quietest_before_dawn(self) -> bool:
        """As calls are by the local clock, anywhere."""
        hours = (self.minutes.dropna() % _DAY // 60).astype(int)
        counts = np.bincount(hours, minlength=24)
        quietest = np.argmin(np.roll(counts, 1) + counts + np.roll(counts, -1))
        return len(hours) >= _FEWEST_FOR_HOURS and 3 <= int(quietest) <= 5

    def since(self, other: "Moments") -> "pd.Series[float]":
        gaps = self.minutes - other.minutes
        return (gaps + _DAY / 2) % _DAY - _DAY / 2 if self.is_clock or other.is_clock else gaps

    def usually_after(self, other: "Moments") -> float:
        """The median minutes after the other column. Where that is 0, a hair towards the usual."""
        gaps = self.since(other).dropna()
        return float(gaps.median() + np.sign(gaps).mean() / 1000) if len(gaps) else np.nan


def find_moments(found: Findings) -> list[Moments]:
    """The columns with a time of day. Settles the date's order, and its column if one is needed."""
    clocks = {column: clock for column in found.free() if (clock := _clock(found, column))}
    dated = {
        column: times.split(found.whole.text(column))
        for column in found.free()
        if column not in clocks and _reads_as_dates(found.cells(column))
    }
    _settle_date_order(found, list(dated.values()))
    read = [
        Moments(
            column,
            _minutes(parts.loc[found.table.cells.index], found.date_order),
            is_clock=False,
            is_number=found.share(column, f"^{_NUMBER}$") > _MOSTLY,
            says_utc=found.share(column, r"(?:Z|UTC|GMT|\+00:?(?:00)?)$") > _MOSTLY,
        )
        for column, parts in dated.items()
    ]
    dates, timed = [m for m in read if m.is_date], [m for m in read if not m.is_date]
    if clocks and dates:
        _take_date(found, dates)
        timed += clocks.values()
    for each in timed:
        if each.filled < NEARLY_EMPTY:
            found.set_aside[each.column] = "hardly ever holds a real time"
    timed = [each for each in timed if each.column not in found.set_aside]
    # A file with bare dates can still be read, for what that is worth.
    return timed or [each for each in dates if not each.is_number][:1]


def _reads_as_dates(cells: "pd.Series[str]") -> bool:
    cells = cells.drop_duplicates().head(_ROWS_TRIED)
    if len(cells):
        cells = cells[~times.placeholders(times.split(cells))]
    if cells.empty:
        return False
    parts = times.split(cells)
    read = [times.assemble(parts, order, "UTC", True) for order in get_args(DateOrder)]
    best = max(read, key=lambda each: each.count())
    if cells.str.fullmatch(_NUMBER).mean() > _MOSTLY:
        return bool(best.between(*_YEARS_OF_NUMBERS).mean() > _MOSTLY)
    return bool(best.notna().mean() > _MOSTLY)


def _minutes(parts: pd.DataFrame, order: DateOrder | None) -> "pd.Series[float]":
    read = times.assemble(parts, order, "UTC", False).mask(times.placeholders(parts))
    return (read - pd.Timestamp(0, tz="UTC")) / pd.Timedelta(minutes=1)


def _clock(found: Findings, column: str) -> Moments | None:
    """Durations and small numbers can be read as times of day too, but do not fill the day."""
    cells = found.table.text(column)
    if not cells.count() or (seconds := times_of_day.seconds(cells)) is None:
        return None
    is_number = found.share(column, f"^{_NUMBER}$") > _MOSTLY
    readable = seconds.count() / cells.count()
    minutes = seconds.mask(times_of_day.stand_ins(seconds)) / 60
    if minutes.count() > _FEW_ROWS:
        fills_the_day = minutes.quantile(0.75) > 10 * 60 and minutes.nunique() > _FEW_ROWS
    else:
        fills_the_day = not is_number or names.sounds_timed(found.title(column))
    if readable < (0.98 if is_number else _MOSTLY) or not fills_the_day:
        return None
    return Moments(column, minutes, is_clock=True, is_number=is_number)


def _take_date(found: Findings, dates: list[Moments]) -> None:
    def preference(date: Moments) -> tuple[bool, bool, float]:
        title = found.title(date.column)
        return not date.is_number, names.suggests(title, "date"), round(date.filled, 1)

    column = max(dates, key=preference).column
    sureness = Sureness.SURE if len(dates) == 1 else Sureness.LIKELY
    found.take("date", column, sureness, "dates, beside columns that hold only a time of day")


def _settle_date_order(found: Findings, columns: list[pd.DataFrame]) -> None:
    two_way = [parts for parts in columns if times.first_ambiguous(parts) is not None]
    if given := found.table.options.date_order:
        found.date_order = given
    elif evident := times.evident_order(columns):
        found.date_order = evident
        found.date_order_why = f"{Sureness.SURE}: some dates can be read only this way"
    elif two_way:
        spans = {
            order: np.ptp(_minutes(two_way[0], order).dropna()) for order in get_args(DateOrder)
        }
        closer, wider = sorted(spans, key=lambda order: spans[order])
        if spans[wider] > 3 * spans[closer]:
            found.date_order = closer
            found.date_order_why = f"{Sureness.LIKELY}: the other way leaves months between days"
        else:
            found.date_order_why = "needed: every date can be read both ways"
