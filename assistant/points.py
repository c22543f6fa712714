"""Points on the earth, and the distances between them."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from models.runtime.encoding import Vector

KM_PER_MILE = 1.609344
KM_PER_DEGREE = 111.195
# An ambulance's pace as the crow flies, unless a centre sets its own.
STRAIGHT_LINE_KMH = 28


class Point(NamedTuple):
    latitude: float
    longitude: float

    def __str__(self) -> str:
        return f"{self.latitude:.5f}, {self.longitude:.5f}"

    def objection(self) -> str | None:
        if abs(self.latitude) <= 90 and abs(self.longitude) <= 180:
            return None
        if abs(self.longitude) <= 90 and abs(self.latitude) <= 180:
            return f"{self} is not a position: latitude and longitude look swapped."
        return (
            f"{self} is not a position in degrees. Projected coordinates need converting to WGS 84."
        )

    def km_to(self, other: "Point") -> float:
        """`km_between` for one pair, where numpy's overhead would outweigh the sum."""
        here, there = math.radians(self.latitude), math.radians(other.latitude)
        across = math.sin(math.radians(other.longitude - self.longitude) / 2) ** 2
        haversine = math.sin((there - here) / 2) ** 2 + math.cos(here) * math.cos(there) * across
        return 2 * math.degrees(math.asin(math.sqrt(min(haversine, 1)))) * KM_PER_DEGREE

    def nearest(self, points: Sequence["Point"]) -> "Point":
        squash = math.cos(math.radians(self.latitude))
        return min(points, key=lambda p: math.hypot(p[0] - self[0], (p[1] - self[1]) * squash))

    def moved(self, east_km: float, north_km: float) -> "Point":
        east = east_km / (KM_PER_DEGREE * math.cos(math.radians(self.latitude)))
        longitude = (self.longitude + east + 180) % 360 - 180
        return Point(self.latitude + north_km / KM_PER_DEGREE, longitude)

    def towards(self, goal: "Point", km: float) -> "Point":
        """The point this far along the straight line to the goal, and no further than the goal."""
        if km >= (whole := self.km_to(goal)):
            return goal
        across = (goal.longitude - self.longitude + 180) % 360 - 180
        east = across * math.cos(math.radians(self.latitude)) * KM_PER_DEGREE
        north = (goal.latitude - self.latitude) * KM_PER_DEGREE
        return self.moved(east * km / whole, north * km / whole)

    def offsets_km(self, points: ArrayLike) -> Vector:
        """East and north of this point, on a flat map that is true near it."""
        degrees = np.asarray(points, np.float64).reshape(-1, 2) - self
        east = ((degrees[:, 1] + 180) % 360 - 180) * math.cos(math.radians(self.latitude))
        return np.column_stack([east, degrees[:, 0]]) * KM_PER_DEGREE


def km_between(first: ArrayLike, second: ArrayLike) -> Vector:
    """Great-circle distances. The last axis of each side holds latitude and longitude."""
    a, b = np.radians(first), np.radians(second)
    half = np.sin((b - a) / 2) ** 2
    haversine = half[..., 0] + np.cos(a[..., 0]) * np.cos(b[..., 0]) * half[..., 1]
    return np.asarray(2 * np.degrees(np.arcsin(np.sqrt(np.minimum(haversine, 1)))) * KM_PER_DEGREE)


def km_so_far(points: Vector) -> Vector:
    """The distance along a line at each of its points."""
    return np.append(0, np.cumsum(km_between(points[:-1], points[1:])))


def middle(points: Sequence[Point] | Vector) -> Point:
    return Point(*np.median(points, axis=0).tolist())


def parse_point(text: str) -> Point | None:
    """Read `latitude, longitude`. None if the text is something else."""
    parts = text.strip().strip("()").replace(",", " ").split()
    try:
        latitude, longitude = map(float, parts)
    except ValueError:
        return None
    return Point(latitude, longitude) if math.isfinite(latitude + longitude) else None
