"""A table of text cells that knows where it came from, so that errors can point at a cell."""

import logging
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Self

import pandas as pd

from assistant.errors import InputError
from assistant.tables import numbers, times, times_of_day
from assistant.tables.options import DateOrder, ReadOptions

log = logging.getLogger(__name__)

_FLAGS = dict.fromkeys(("true", "t", "yes", "y", "1", "1.0", "1,0", "x", "wahr", "vrai"), 1.0)
_FLAGS |= dict.fromkeys(("false", "f", "no", "n", "0", "0.0", "0,0", "falsch", "faux"), 0.0)


def column_key(title: str) -> str:
    """A header as it is compared: `Call Number`, `call_number` and `CALL-NUMBER` are the same."""
    folded = unicodedata.normalize("NFKC", title).casefold()
    spaced = "".join(c if unicodedata.category(c)[0] in "LMN" else " " for c in folded)
    return re.sub(" +", "_", spaced.strip())


def as_flags(cells: "pd.Series[str]") -> "pd.Series[float]":
    """1 for yes, 0 for no, and NaN for anything else."""
    return cells.str.casefold().map(_FLAGS).astype(float)


def are_flags(cells: "pd.Series[str]") -> bool:
    """Whether most of the cells that are filled in say yes or no."""
    return bool(cells.str.casefold().isin(_FLAGS).sum() > cells.count() / 2)


@dataclass(frozen=True)
class Table:
    """Cells are indexed by their row number in the file. An absent column reads as empty.

    Typed readers refuse an unreadable cell. With `lenient`, they leave it empty and log the count.
    """

    name: str
    cells: pd.DataFrame
    titles: dict[str, str]
    options: ReadOptions = field(default_factory=ReadOptions)
    delimiter: str | None = None
    lenient: bool = False

    def __len__(self) -> int:
        return len(self.cells)

    def __contains__(self, column: str) -> bool:
        return column_key(column) in self.cells

    def where(self, keep: "pd.Series[bool]") -> Self:
        return replace(self, cells=self.cells[keep])

    def find(self, *spellings: str) -> str | None:
        return next((column for column in spellings if column in self), None)

    def require(self, *spellings: str) -> str:
        """The first of the spellings that the table has."""
        if found := self.find(*spellings):
            return found
        present = ", ".join(list(self.titles.values())[:12]) or "none"
        raise InputError(f"{self.name} has no column {spellings[0]!r}. Its columns: {present}.")

    def complaint(self, row: Any, column: str, problem: str) -> InputError:
        title = self.titles.get(column_key(column), column)
        return InputError(f"{self.name}, row {row}, column {title!r}: {problem}")

    def text(self, column: str | None) -> "pd.Series[str]":
        if column is None or column not in self:
            return pd.Series(None, index=self.cells.index, dtype="str")
        return self.cells[column_key(column)]

    def numbers(self, column: str | None) -> "pd.Series[float]":
        cells = self.text(column)
        values = numbers.parse(cells, comma_is_decimal=self.delimiter == ";")
        return self._checked(column, cells, values, "a number")

    def flags(self, column: str | None) -> "pd.Series[float]":
        """1 for yes and 0 for no."""
        cells = self.text(column)
        return self._checked(column, cells, as_flags(cells), "yes or no")

    def times(
        self, *columns: str | None, usual_order: DateOrder | None = None, ignore_zones: bool = False
    ) -> "list[pd.Series[Any]]":
        """The columns as UTC times. They are read together, as any may settle day against month."""
        cells = [self.text(column) for column in columns]
        split = [times.split(column) for column in cells]
        order = self.options.date_order or times.evident_order(split) or usual_order
        parsed = []
        for column, text, parts in zip(columns, cells, split, strict=True):
            if order is None and (row := times.first_ambiguous(parts)) is not None:
                raise self.complaint(
                    row,
                    column or "",
                    f"{text[row]!r} may be day-first or month-first. Say which with --date-order.",
                )
            values = times.assemble(parts, order, self.options.timezone, ignore_zones)
            never = times.placeholders(parts)
            parsed.append(
                self._checked(column, text.mask(never), values.mask(never), "a date and time")
            )
        return parsed

    def timeline(
        self,
        *columns: str | None,
        date: str | None = None,
        usual_order: DateOrder | None = None,
        ignore_zones: bool = False,
    ) -> "list[pd.Series[Any]]":
        """As `times`, for what follows from the first column. Any may hold only times of day.

        The first then falls on the `date`, and the others after it, past midnight if need be.
        """
        zone = self.options.timezone
        clocks = [times_of_day.seconds(self.text(column)) for column in columns]
        dated = [c if clock is None else None for c, clock in zip(columns, clocks, strict=True)]
        if clocks[0] is not None:
            if date is None:
                cells = self.text(columns[0]).dropna()
                problem = f"{cells.iloc[0]!r} has no date. Name its column as `date` in a mapping."
                raise self.complaint(cells.index[0], columns[0] or "", problem)
            dated[0] = date
        parsed = self.times(*dated, usual_order=usual_order, ignore_zones=ignore_zones)
        for at, (column, clock) in enumerate(zip(columns, clocks, strict=True)):
            if clock is None:
                continue
            self._checked(column, self.text(column), clock, "a time of day")
            if at == 0:
                parsed[0] = times_of_day.on_day(parsed[0], clock, zone)
                continue
            if (never := times_of_day.stand_ins(clock)).any():
                problem = "midnight is too common to be a real time."
                complaint = self.complaint(never.idxmax(), column or "", problem)
                log.warning("%s Cells like this, left empty: %d.", complaint, never.sum())
            parsed[at] = times_of_day.following(parsed[0], clock.mask(never), zone)
        return parsed

    def complete(self, column: str, read: "Callable[[str], pd.Series[Any]]") -> "pd.Series[Any]":
        """A column that must have a value in every row."""
        values = read(column)
        if values.isna().any():
            raise self.complaint(values.isna().idxmax(), column, "the cell is empty.")
        return values

    def _checked(
        self, column: str | None, cells: "pd.Series[str]", values: "pd.Series[Any]", kind: str
    ) -> "pd.Series[Any]":
        unreadable = cells[cells.notna() & values.isna()]
        if len(unreadable):
            problem = f"{unreadable.iloc[0][:60]!r} is not {kind}."
            error = self.complaint(unreadable.index[0], column or "", problem)
            if not self.lenient or len(unreadable) > cells.count() / 2:
                raise error
            log.warning("%s Cells like this, left empty: %d.", error, len(unreadable))
        return values
