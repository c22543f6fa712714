"""Travel times."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from assistant.geo import Point, km_between
from models.runtime.encoding import Vector


class Trips(NamedTuple):
    """From many origins to one destination. Where `by_road` is false, the line is straight."""

    minutes: Vector
    by_road: NDArray[np.bool_]


class Route(NamedTuple):
    """`minutes` holds the time at which each of the points is passed."""

    points: Vector
    minutes: Vector
    km: float
    by_road: bool

    @property
    def total_minutes(self) -> float:
        return float(self.minutes[-1])

    def point_at(self, share: float) -> Point:
        """Where a vehicle is after this share of the time."""
        at = share * self.total_minutes
        return Point(*(float(np.interp(at, self.minutes, axis)) for axis in self.points.T))


class Travel:
    def __init__(self, straight_line_kmh: float) -> None:
        self._minutes_per_km = 60 / straight_line_kmh

    def to(self, destination: Point, origins: ArrayLike) -> Trips:
        minutes = km_between(origins, destination) * self._minutes_per_km
        return Trips(minutes, np.zeros(len(minutes), bool))

    def minutes(self, origin: Point, destination: Point) -> float:
        return float(self.to(destination, [origin]).minutes[0])

    def route(self, origin: Point, destination: Point) -> Route:
        km = origin.km_to(destination)
        minutes = np.array([0, km * self._minutes_per_km])
        return Route(np.array([origin, destination]), minutes, km, by_road=False)
