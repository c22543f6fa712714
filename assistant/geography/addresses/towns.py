"""Which town each thing lies in, while a directory is built."""

from collections.abc import Sequence

import numpy as np

from assistant.domain.spelling import identity, without_umlauts
from assistant.geography.addresses.arrays import PER_DEGREE, fixed, whole
from assistant.geography.addresses.directory import Areas
from assistant.geography.sources.content import Line, Town
from assistant.points import middle
from models.runtime.encoding import Vector

_BESIDE_A_HOUSE_KM = 0.3
_NEAR_A_TOWN_KM = 8


class Surveyor:
    """A town that the source leaves out comes from an outline, a house close by, or the nearest."""

    def __init__(self, towns: Sequence[Town]) -> None:
        self._towns = [town for town in towns if town.names]
        self._areas = {("", ""): 0}
        self._stated: list[tuple[Vector, Vector]] = []

    def place(self, positions: Vector, stated: Sequence[tuple[str, str]]) -> Vector:
        """The area of each position, given the town and postcode that the source states."""
        areas = whole([self._area(*each) for each in stated])
        has_town = np.array([bool(town) for town, _ in self._areas])[areas]
        if has_town.any():
            self._stated.append((positions[has_town], areas[has_town]))
        missing = np.flatnonzero(~has_town)
        if len(missing) and (self._towns or self._stated):
            towns = self._towns_at(positions[missing] / PER_DEGREE)
            areas[missing] = [
                self._area(town, stated[row][1])
                for row, town in zip(missing.tolist(), towns, strict=True)
            ]
        return areas

    def areas(self) -> Areas:
        known = [
            (name, town.names[0], town.location) for town in self._towns for name in town.names
        ]
        mapped = {shown for _, shown, _ in known}
        towns = [town for town, _ in self._areas]
        for positions, areas in self._stated:
            for area, row in zip(*np.unique(areas, return_index=True), strict=True):
                if (town := towns[area]) not in mapped:
                    mapped.add(town)
                    own = positions[row:][areas[row:] == area]
                    known.append((town, town, middle(own / PER_DEGREE)))
        keyed = sorted(
            {
                (key, shown, location)
                for name, shown, location in known
                for key in (identity(name), identity(without_umlauts(name)))
                if key
            }
        )
        return Areas(
            towns,
            [postcode for _, postcode in self._areas],
            [key for key, _, _ in keyed],
            [shown for _, shown, _ in keyed],
            fixed([location for _, _, location in keyed]),
        )

    def _area(self, town: str, postcode: str) -> int:
        return self._areas.setdefault((town, postcode), len(self._areas))

    def _towns_at(self, points: Vector) -> Vector:
        """The better evidence comes later, and overwrites."""
        found = np.full(len(points), "", object)
        towns = [town for town in self._towns if not town.is_district]
        if towns:
            names = np.array([town.names[0] for town in towns], object)
            close, which = _nearest(np.array([t.location for t in towns]), points, _NEAR_A_TOWN_KM)
            found[close] = names[which]
        if self._stated:
            positions, areas = map(np.concatenate, zip(*self._stated, strict=True))
            close, which = _nearest(positions / PER_DEGREE, points, _BESIDE_A_HOUSE_KM)
            found[close] = np.array([town for town, _ in self._areas], object)[areas[which]]
        for town in towns:
            if town.outline:
                found[_inside(town.outline, points)] = town.names[0]
        return found


def _nearest(known: Vector, points: Vector, within_km: float) -> tuple[Vector, Vector]:
    """Which points have a known one within reach, and which one that is."""
    from assistant.geography.kernels import KDTree

    flat = middle(known).offsets_km
    tree = KDTree(flat(known), balanced_tree=False)
    km, which = tree.query(flat(points), distance_upper_bound=within_km)
    return np.isfinite(km), which[np.isfinite(km)]


def _inside(outline: Sequence[Line], points: Vector) -> Vector:
    """The rows of the points within the rings, by the even-odd rule."""
    rings = [np.array(ring) for ring in outline]
    corners = np.concatenate(rings)
    boxed = np.flatnonzero(((points >= corners.min(0)) & (points <= corners.max(0))).all(1))
    boxed = boxed[points[boxed, 0].argsort()]
    north, east = points[boxed].T
    inside = np.zeros(len(boxed), bool)
    for ring in rings:
        for (y0, x0), (y1, x1) in zip(ring.tolist(), np.roll(ring, 1, 0).tolist(), strict=True):
            if y0 != y1:
                level = slice(*north.searchsorted(sorted((y0, y1))))
                inside[level] ^= east[level] < x0 + (north[level] - y0) * (x1 - x0) / (y1 - y0)
    return np.asarray(boxed[inside])
