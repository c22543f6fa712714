"""Dropping rows, with a count for each reason."""

from dataclasses import dataclass, field

import pandas as pd


@dataclass
class Sieve:
    """A row is counted under the first reason that drops it."""

    rows: pd.DataFrame
    dropped: dict[str, int] = field(default_factory=dict)

    def drop(self, reason: str, unfit: "pd.Series[bool]") -> None:
        if count := int(unfit.sum()):
            self.dropped[reason] = self.dropped.get(reason, 0) + count
            self.rows = self.rows[~unfit]

    def summary(self) -> str:
        reasons = "; ".join(f"{count:,} {reason}" for reason, count in self.dropped.items())
        return f"Kept {len(self.rows):,} rows. Dropped: {reasons or 'none'}."
