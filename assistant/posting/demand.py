"""Where calls come from, and how many, as a few hundred points."""

from dataclasses import dataclass
from datetime import datetime
from typing import TYPE_CHECKING, Self

import numpy as np

from assistant.geo import middle
from assistant.roads.network import Network
from models.runtime.encoding import Vector

if TYPE_CHECKING:
    import pandas as pd

WINDOW_HOURS = 4
WINDOWS_A_DAY = 24 // WINDOW_HOURS

_MOST_CELLS = 400
_FINEST_CELL_KM = 0.3
# A window's own pattern counts for as much as the day's once it has this many calls.
_CALLS_TO_TRUST_A_WINDOW = 600
# Calls can come from anywhere with a road, even if none has yet.
_CALLS_SPREAD_OVER_ROADS = 60


@dataclass(frozen=True, eq=False)
class Demand:
    """`calls[w]` is the number expected at each point in the day's `w`th window, in local time."""

    points: Vector
    calls: Vector
    source: str

    def at(self, local_time: datetime) -> Vector:
        return np.asarray(self.calls[local_time.hour // WINDOW_HOURS % len(self.calls)])

    @classmethod
    def from_calls(cls, calls: "pd.DataFrame | None", network: Network) -> Self:
        """Plain rates from past calls. With none, calls are taken to follow the roads."""
        located = np.empty((0, 3))
        if calls is not None:
            located = calls[["latitude", "longitude", "hour"]].dropna().to_numpy(float)
        places = np.vstack([located[:, :2], network.nodes])
        weights = np.full(len(places), _CALLS_SPREAD_OVER_ROADS / len(network.nodes))
        weights[: len(located)] = 1
        points, cell = gathered(places, weights)
        overall = np.bincount(cell, weights) / weights.sum()
        counts = np.zeros((WINDOWS_A_DAY, len(points)))
        np.add.at(counts, (located[:, 2].astype(int) // WINDOW_HOURS, cell[: len(located)]), 1)
        shares = counts + _CALLS_TO_TRUST_A_WINDOW * overall
        shares /= shares.sum(axis=1, keepdims=True)
        if calls is None or not len(located):
            return cls(points, shares, "the density of roads")
        days = max(
            1, np.ptp(calls["received"].dt.tz_localize(None).to_numpy()) / np.timedelta64(1, "D")
        )
        volume = (counts.sum(axis=1, keepdims=True) + 1) / days
        return cls(points, shares * volume, f"rates from {len(located):,} past calls")


def gathered(places: Vector, weights: Vector, most: int = _MOST_CELLS) -> tuple[Vector, Vector]:
    """Gather places into a grid. Returns each cell's centre of weight, and each place's cell."""
    flat, size = middle(places).offsets_km(places), _FINEST_CELL_KM
    while True:
        column, row = np.floor(flat / size).astype(np.int64).T
        cells, cell = np.unique(column * 2**32 + row, return_inverse=True)
        if len(cells) <= most:
            break
        size *= 1.15
    weights = np.maximum(weights, 1e-12)
    centres = [np.bincount(cell, weights * axis) / np.bincount(cell, weights) for axis in places.T]
    return np.column_stack(centres), cell
