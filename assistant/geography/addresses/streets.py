"""Where streets meet, and what lies around a point."""

from bisect import bisect_left
from collections.abc import Collection, Iterator

import numpy as np

from assistant.geography.addresses.arrays import PER_DEGREE, fixed, point, rows, rows_of_each
from assistant.geography.addresses.directory import Directory, Houses, Lines
from assistant.geography.roads.network import Network
from assistant.points import Point, km_between
from models.runtime.encoding import Vector

_ALL_BUT_MEETING_KM = 0.08
_CROSS_STREET_KM = 0.5


def meetings(directory: Directory, name: int, others: Collection[int]) -> Iterator[tuple[int, int]]:
    """Each junction of the street with one of the others, and which other that is."""
    junctions = directory.junctions
    own = junctions.junction[rows(junctions.of_name, name)]
    listed, place = rows_of_each(junctions.of_junction, own)
    met: dict[int, list[int]] = {}
    for junction, other in zip(own[place].tolist(), junctions.name[listed].tolist(), strict=True):
        if other in others and other != name:
            met.setdefault(other, []).append(junction)
    for other, shared in met.items():
        # Two names of one road, such as US 14 and Main St, share every junction along it.
        if not _share_a_line(directory.lines, name, other):
            yield from ((junction, other) for junction in shared)


def _share_a_line(lines: Lines, first: int, second: int) -> bool:
    mine, theirs = (lines.line[rows(lines.of_name, name)].tolist() for name in (first, second))
    return len(set(mine).intersection(theirs)) > min(len(mine), len(theirs)) / 2


def closest_approach(lines: Lines, first: int, second: int) -> tuple[Point, int] | None:
    """The point and area where two streets all but meet, as at a bridge or a roundabout."""
    from assistant.geography.kernels import KDTree

    mine, theirs = (lines.line[rows(lines.of_name, name)] for name in (first, second))
    if not len(mine) or not len(theirs) or first == second:
        return None
    (own, place), (other, _) = (rows_of_each(lines.starts, each) for each in (mine, theirs))
    flat = point(lines.points[own[0]]).offsets_km
    km, _ = KDTree(flat(lines.points[other] / PER_DEGREE), balanced_tree=False).query(
        flat(lines.points[own] / PER_DEGREE), distance_upper_bound=_ALL_BUT_MEETING_KM
    )
    if not np.isfinite(km[best := km.argmin()]):
        return None
    return point(lines.points[own[best]]), int(lines.area[mine[place[best]]])


def cross_streets(directory: Directory, name: int, location: Point, beyond_km: float) -> list[str]:
    """The two that meet the street nearest to the location, but no nearer than `beyond_km`."""
    junctions, lines = directory.junctions, directory.lines
    own = junctions.junction[rows(junctions.of_name, name)]
    km = km_between(junctions.position[own] / PER_DEGREE, location)
    found: list[int] = []
    km[km < beyond_km] = np.inf
    for at in km.argsort()[:4]:
        if km[at] < _CROSS_STREET_KM:
            found += [
                other
                for other in junctions.name[rows(junctions.of_junction, own[at])].tolist()
                if other not in (name, *found)
                and lines.name[lines.line[lines.of_name[other]]] == other
            ][:1]
    return [directory.names.shown[other] for other in found[:2]]


def houses_in(houses: Houses, south_west: Point, north_east: Point) -> Vector:
    (south, west), (north, east) = fixed(np.clip([south_west, north_east], -180, 180))
    start, end = (
        bisect_left(houses.northward, edge, key=lambda row: houses.position[row, 0])
        for edge in (south, north)
    )
    band = houses.northward[start:end]
    longitudes = houses.position[band, 1]
    return np.asarray(band[(longitudes >= west) & (longitudes <= east)])


def is_near_an_area(directory: Directory, wanted: Vector, location: Point, km: float) -> bool:
    """Whether a house or a line of the areas that `wanted` marks lies within about that reach."""
    houses, lines = directory.houses, directory.lines
    around = houses_in(houses, location.moved(-km, -km), location.moved(km, km))
    if wanted[houses.area[around]].any():
        return True
    starts = lines.points[lines.starts[:-1][wanted[lines.area]]] / PER_DEGREE
    return bool((km_between(starts, location) < km).any())


def nearest_line(lines: Lines, location: Point, km: float) -> tuple[int, int, float, Point] | None:
    """The nearest line within reach, the side, the share of the way along it, and the point."""
    reach = np.clip([location.moved(-km, -km), location.moved(km, km)], -180, 180)
    (south, west), (north, east) = fixed(reach)
    y, x = lines.points.T
    legs = np.flatnonzero((np.maximum(y[:-1], y[1:]) > south) & (np.minimum(y[:-1], y[1:]) < north))
    legs = legs[
        (np.maximum(x[legs], x[legs + 1]) > west) & (np.minimum(x[legs], x[legs + 1]) < east)
    ]
    owners = lines.starts.searchsorted(legs, "right") - 1
    is_leg = legs + 1 < lines.starts[owners + 1]
    if not is_leg.any():
        return None
    legs, owners = legs[is_leg], owners[is_leg]
    start, end = (location.offsets_km(lines.points[at] / PER_DEGREE) for at in (legs, legs + 1))
    step = end - start
    along = np.clip(-(start * step).sum(1) / np.maximum((step * step).sum(1), 1e-18), 0, 1)
    foot = start + along[:, np.newaxis] * step
    best = np.hypot(*foot.T).argmin()
    if np.hypot(*foot[best]) > km:
        return None
    line = int(owners[best])
    points = lines.points[rows(lines.starts, line)] / PER_DEGREE
    lengths, leg = km_between(points[:-1], points[1:]), legs[best] - lines.starts[line]
    share = (lengths[:leg].sum() + along[best] * lengths[leg]) / max(lengths.sum(), 1e-9)
    is_right = step[best, 0] * start[best, 1] > step[best, 1] * start[best, 0]
    return line, int(is_right), float(share), location.moved(*foot[best].tolist())


def edges_along(directory: Directory, name: int, location: Point, network: Network) -> Vector:
    """A street's roads in the town of the location, and beyond it as far as they run unbroken."""
    from assistant.geography.kernels import KDTree

    lines = directory.lines
    listed = rows(lines.of_name, name)
    own, stretches = lines.line[listed], lines.stretch[listed]
    if not len(own):
        return np.array([], int)
    points, place = rows_of_each(lines.starts, own)
    degrees = lines.points[points] / PER_DEGREE
    closest = place[km_between(degrees, location).argmin()]
    towns = np.array(directory.areas.town)[lines.area[own]]
    is_meant = (stretches == stretches[closest]) | (towns == towns[closest])
    shown = set(lines.name[own[is_meant]].tolist()) | {name}
    spelled = {directory.names.shown[each].casefold() for each in shown}
    tree = KDTree(location.offsets_km(degrees[is_meant[place]]))
    km, _ = tree.query(location.offsets_km(network.nodes), distance_upper_bound=0.005)
    between = np.flatnonzero(np.isfinite(km[network.tail] + km[network.head])).tolist()
    return np.array(
        [
            edge
            for edge in between
            if (street := network.street(edge)).casefold() in spelled
            or directory.names.called(street) in shown
        ],
        int,
    )
