"""Facts to model inputs. Training and the console both encode with this code."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

from models.runtime.facts import Facts

Matrix = NDArray[np.float32]
Vector = NDArray[Any]


class Column(Struct, frozen=True, omit_defaults=True):
    """One input. A choice is encoded as its position in `categories`, anything else as itself."""

    name: str
    categories: tuple[str, ...] | None = None


def category_key(value: object) -> str:
    """Categories match whatever their case and spacing."""
    return " ".join(str(value).casefold().split())


class Encoder:
    """Unknown facts, and choices that training never saw, become NaN."""

    def __init__(self, columns: Sequence[Column]) -> None:
        self.columns = tuple(columns)
        self.names = [column.name for column in columns]
        self._positions = {
            column.name: {category: rank for rank, category in enumerate(column.categories)}
            for column in columns
            if column.categories is not None
        }

    def row(self, facts: Facts) -> Matrix:
        return np.array([self._number(name, facts.get(name)) for name in self.names], np.float32)

    def matrix(self, frame: Any) -> Matrix:
        """Encode a data frame with a column for each fact, looking at each distinct value once."""
        encoded = np.full((len(frame), len(self.names)), np.nan, np.float32)
        for at, name in enumerate(self.names):
            if name in frame:
                codes, values = frame[name].factorize()
                numbers = [*(self._number(name, value) for value in values), np.nan]
                encoded[:, at] = np.array(numbers)[codes]
        return encoded

    def only(self, matrix: Matrix, names: Iterable[str]) -> Matrix:
        """A copy in which every fact but the named ones is unknown."""
        return np.where(np.isin(self.names, list(names)), matrix, np.float32(np.nan))

    def _number(self, name: str, value: Any) -> float:
        if value is None:
            return np.nan
        if name in self._positions:
            return self._positions[name].get(category_key(value), np.nan)
        return float(value)
