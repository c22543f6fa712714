"""Stations, hospitals and units for a call history that comes without them."""

import itertools
import math
import warnings

import numpy as np
import pandas as pd
from scipy.cluster.vq import kmeans2

from assistant.centre.commands.setup import PutAll, PutHospital, PutStation, PutUnit
from assistant.drill import town
from assistant.geo import Point, middle

_HOURS_PER_CALL = 1.2
_SHARE_OF_TIME_BUSY = 0.6
_FEWEST_UNITS, _MOST_UNITS = 4, 300


def units_for(calls: pd.DataFrame) -> int:
    """Enough to be busy, and not swamped."""
    hours = max(1, (calls["received"].max() - calls["received"].min()) / pd.Timedelta(hours=1))
    needed = math.ceil(len(calls) / hours * _HOURS_PER_CALL / _SHARE_OF_TIME_BUSY)
    return min(max(needed, _FEWEST_UNITS), _MOST_UNITS)


def invented_resources(calls: pd.DataFrame) -> PutAll:
    """Posts and hospitals in the middle of clusters of calls."""
    points = calls[["latitude", "longitude"]].dropna().drop_duplicates().to_numpy()
    points = points[(abs(points) <= (90, 180)).all(axis=1)]
    if not len(points):
        return town.resources()
    units = units_for(calls)
    stations = [
        PutStation(f"Post {number}", at)
        for number, at in enumerate(_cluster_middles(points, math.ceil(units / 2)), 1)
    ]
    hospitals = [
        PutHospital(f"Drill hospital {number}", at)
        for number, at in enumerate(_cluster_middles(points, 3), 1)
    ]
    return PutAll((*stations, *hospitals, *ambulances([each.name for each in stations], units)))


def ambulances(stations: list[str], count: int) -> list[PutUnit]:
    homes = itertools.islice(itertools.cycle(stations), count)
    return [PutUnit(f"M{number:02}", station) for number, station in enumerate(homes, 1)]


def _cluster_middles(points: np.ndarray, count: int) -> list[Point]:
    with warnings.catch_warnings(action="ignore"):
        flat = middle(points).offsets_km(points)
        _, cluster = kmeans2(flat, min(count, len(points)), minit="++", rng=0)
    return [middle(points[cluster == each]) for each in np.unique(cluster)]
