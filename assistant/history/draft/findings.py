"""What has been guessed about an export so far, and why."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

import pandas as pd

from assistant.history.columns import NEARLY_EMPTY
from assistant.history.draft import names
from assistant.tables.options import DateOrder
from assistant.tables.table import Table


class Sureness(StrEnum):
    SURE = "sure"  # The name and the values agree.
    LIKELY = "likely"  # One of the two speaks for it.
    GUESS = "a guess"


class Guess(NamedTuple):
    column: str
    sureness: Sureness
    why: str


@dataclass
class Findings:
    """Columns go by their keys. `table` is a sample of a long file, and `whole` is all of it.

    `hints` are for fields left without a column, and `set_aside` says why a column is not used.
    `moments` has each stage's time in minutes, from a start that is the same within a row.
    """

    table: Table
    whole: Table
    guesses: dict[str, Guess] = field(default_factory=dict)
    hints: dict[str, Guess] = field(default_factory=dict)
    set_aside: dict[str, str] = field(default_factory=dict)
    values: dict[str, dict[str, str]] = field(default_factory=dict)
    value_notes: dict[str, str] = field(default_factory=dict)
    moments: dict[str, "pd.Series[float]"] = field(default_factory=dict)
    date_order: DateOrder | None = None
    date_order_why: str = ""
    is_utc_really_local: bool = False
    ambulances: list[str] = field(default_factory=list)
    is_projected: bool = False
    is_in_microdegrees: bool = False
    projection: str | None = None

    def title(self, column: str) -> str:
        return self.table.titles[column]

    def cells(self, column: str) -> "pd.Series[str]":
        return self.table.text(column).dropna()

    def filled(self, column: str) -> float:
        return self.table.text(column).count() / max(len(self.table), 1)

    def share(self, column: str, pattern: str) -> float:
        """Of the cells that are filled in, those in which the pattern is found."""
        return float(self.cells(column).str.contains(pattern, case=False).mean())

    def free(self) -> list[str]:
        """The columns that hold something, and that nothing has been decided about."""
        decided = {guess.column for guess in self.guesses.values()} | set(self.set_aside)
        return [column for column in self.table.titles if column not in decided]

    def named(self, name: str) -> list[str]:
        """The free columns whose titles suggest the field, any that is spelled like it first."""
        found = [column for column in self.free() if names.suggests(self.title(column), name)]
        return sorted(found, key=lambda column: column != name)

    def take(self, name: str, column: str, sureness: Sureness, why: str) -> None:
        self.guesses[name] = Guess(column, sureness, why)

    def column(self, name: str) -> str | None:
        return self.guesses[name].column if name in self.guesses else None

    def set_aside_the_empty(self) -> None:
        """A header with no rows under it is drafted from its names."""
        for column in self.free() if len(self.table) else ():
            if not (count := self.whole.text(column).count()):
                self.set_aside[column] = "empty"
            elif self.filled(column) < NEARLY_EMPTY and not names.is_infant_age(self.title(column)):
                self.set_aside[column] = f"filled in for only {count:,} of {len(self.whole):,} rows"
