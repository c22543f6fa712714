"""Travel times: by road where there is one, and otherwise by a straight line that is marked so.

Where closed roads cut two places apart, the time is infinite. Where the map never joined them,
as with an island or a freeway that comes in from beyond its edge, it is a straight line.
"""

import itertools
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from assistant.geography.roads.graph import is_large
from assistant.geography.roads.router import Path, Search
from assistant.geography.roads.snapping import FAR_FROM_A_ROAD_KM as FAR_FROM_A_ROAD_KM
from assistant.geography.roads.snapping import Snapper, Snaps
from assistant.points import STRAIGHT_LINE_KMH, Point, km_between, km_so_far
from models.runtime.encoding import Vector

_OFF_ROAD_MINUTES_PER_KM = 4
# Less than this on a ferry is a place on the quay.
_SHORTEST_CROSSING_MINUTES = 0.1
_TRIPS_KEPT = 4096
# A search goes this many minutes past a time that must fall inside it.
_A_MOMENT = 0.01


class Trips(NamedTuple):
    """Between one place and many. Where `by_road` is false, it is a straight line, or no way."""

    minutes: Vector
    by_road: NDArray[np.bool_]


class Bounded(NamedTuple):
    """A trip that is not exact can be made, and takes at least its minutes."""

    trips: Trips
    is_exact: NDArray[np.bool_]

    @classmethod
    def exactly(cls, trips: Trips) -> Self:
        return cls(trips, np.ones(len(trips.minutes), bool))


class Crossing(NamedTuple):
    """A ferry on a route. The minutes leave out the wait for it, which no map gives."""

    name: str
    minutes: float

    def __str__(self) -> str:
        return (
            f"ferry{f' {self.name}' if self.name else ''} ({self.minutes:.0f} min, plus any wait)"
        )


class Route(NamedTuple):
    """`minutes` holds the time at which each of the points is passed."""

    points: Vector
    minutes: Vector
    km: float
    by_road: bool
    ferries: tuple[Crossing, ...] = ()

    @property
    def total_minutes(self) -> float:
        return float(self.minutes[-1])

    @property
    def reachable(self) -> bool:
        """A route that is not holds only its origin."""
        return bool(np.isfinite(self.minutes[-1]))

    def point_at(self, share: float) -> Point:
        """Where a vehicle is after this share of the time."""
        at = share * self.total_minutes if self.reachable else 0
        return Point(*(float(np.interp(at, self.minutes, axis)) for axis in self.points.T))


class Travel:
    """Keeps its recent searches. Any thread may use it.

    `slowed` gives the km/h of traffic on some edges, which never makes one quicker than usual.
    An outside router is a subclass that overrides `to` and `route`, and falls back on these.
    """

    def __init__(
        self,
        roads: Snapper | None = None,
        closed: Collection[int] = (),
        straight_line_kmh: float = STRAIGHT_LINE_KMH,
        slowed: Mapping[int, float] | None = None,
    ) -> None:
        self._minutes_per_km = 60 / straight_line_kmh
        self._roads, self._closed, self._slowed = roads, closed, slowed or {}
        self._without_closures = Travel(roads) if closed else None
        self._known_trips: dict[tuple[Point, Point], tuple[float, bool]] = {}
        self.is_large = roads is not None and is_large(roads.network)

    def prepare(self) -> None:
        """Build a large network's graphs and start their processes, before anyone waits."""
        if self._roads and self.is_large:
            middle = self._snap_one(self._roads.network.origin)
            for search in (self._backward, self._forward):
                search.reaches(*_place(middle), middle)

    def expect(self, places: Sequence[Point]) -> None:
        """Find the roads of places that will be asked about. Many take little longer than one."""
        if self._roads:
            self._roads.learn(places)

    def to(self, destination: Point, origins: ArrayLike) -> Trips:
        points = np.asarray(origins, np.float64).reshape(-1, 2)
        if self.is_large and len(points) == 1:
            # One crew is asked about for each hospital in turn, which one search from it answers.
            return self._trips(Point(*points[0].tolist()), [destination], backward=False).trips
        return self._trips(destination, points, backward=True).trips

    def to_at_least(
        self, destination: Point, origins: ArrayLike, needed: NDArray[np.bool_]
    ) -> Bounded:
        """As `to`, but on a large network it is exact only as far out as the needed origins."""
        if not self.is_large:
            return Bounded.exactly(self.to(destination, origins))
        return self._trips(destination, origins, backward=True, needed=needed)

    def within(self, minutes: float, destination: Point, origins: ArrayLike) -> NDArray[np.bool_]:
        """For each origin, whether it gets there in so many minutes."""
        if not self.is_large:
            return self.to(destination, origins).minutes <= minutes
        trips, _ = self._trips(destination, origins, backward=True, limit=minutes + _A_MOMENT)
        return trips.minutes <= minutes

    def surely_reached(self, minutes: float, origin: Point, places: Vector) -> NDArray[np.bool_]:
        """Places that one search from the origin shows to be `within` reach. It may miss some."""
        trips, is_exact = self._trips(origin, places, backward=False, limit=minutes)
        return is_exact & (trips.minutes <= minutes - _A_MOMENT)

    def matrix(self, origins: ArrayLike, destinations: ArrayLike) -> Vector:
        """Minutes by origin and destination, with one search for each place on the shorter side."""
        starts, ends = (
            np.asarray(each, np.float64).reshape(-1, 2) for each in (origins, destinations)
        )
        backward = len(ends) < len(starts)
        few, many = (ends, starts) if backward else (starts, ends)
        snaps = self._roads.snap(many) if self._roads else None
        minutes = np.empty((len(starts), len(ends)), np.float32)
        for line, one in zip(minutes.T if backward else minutes, few.tolist(), strict=True):
            line[:] = self._trips(Point(*one), many, backward, snaps).trips.minutes
        return minutes

    def minutes(self, origin: Point, destination: Point) -> float:
        return self._one_trip(origin, destination)[0]

    def connects(self, origin: Point, destination: Point) -> bool:
        """Only a closure parts two places. A gap in the map gets an estimate."""
        if self._closed and self.is_large:
            return bool(self.reach(destination, [origin])[0])
        return not self._closed or bool(np.isfinite(self.minutes(origin, destination)))

    def reach(self, destination: Point, origins: ArrayLike) -> NDArray[np.bool_]:
        """`connects` for many origins."""
        trips, _ = self._trips(destination, origins, backward=True, limit=0)
        return np.asarray(np.isfinite(trips.minutes))

    def has_gap(self, origins: ArrayLike, destination: Point) -> NDArray[np.bool_]:
        """For each origin, whether the map has no way from its road to the destination's."""
        points = np.asarray(origins, np.float64).reshape(-1, 2)
        if not self._roads or self._roads.network.is_all_joined:
            return np.zeros(len(points), bool)
        root, others = self._snap_one(destination), self._snap_many(points)
        return ~self._all_open._backward.reaches(*_place(root), others)

    def ferries(self, origin: Point, destination: Point) -> tuple[Crossing, ...]:
        has_any = self._roads and self._roads.network.is_ferry.any()
        return self.route(origin, destination).ferries if has_any else ()

    def route(self, origin: Point, destination: Point) -> Route:
        minutes, by_road = self._one_trip(origin, destination)
        if np.isinf(minutes):
            return Route(np.array([origin]), np.array([np.inf]), 0, by_road=False)
        if not by_road:
            line = np.array([origin, destination])
            return Route(line, np.array([0, minutes]), origin.km_to(destination), by_road=False)
        start, end = self._snap_one(origin), self._snap_one(destination)
        path = self._backward.path(*_place(end), start, minutes + _A_MOMENT)
        passed = minutes - end.off_km[0] * _OFF_ROAD_MINUTES_PER_KM - path.minutes[::-1]
        points = np.vstack([origin, path.points[::-1], destination])
        times = np.maximum.accumulate(np.concatenate([[0], passed, [minutes]]))
        ferries = tuple(self._crossings(path))[::-1]
        return Route(points, times, float(km_so_far(points)[-1]), by_road=True, ferries=ferries)

    def _crossings(self, path: Path) -> Iterator[Crossing]:
        assert self._roads
        network = self._roads.network
        if not network.is_ferry[path.edges].any():
            return
        steps = zip(path.edges.tolist(), path.edge_minutes.tolist(), strict=True)
        for is_ferry, run in itertools.groupby(steps, lambda step: network.is_ferry[step[0]]):
            edges, minutes = zip(*run, strict=True)
            if is_ferry and sum(minutes) >= _SHORTEST_CROSSING_MINUTES:
                yield Crossing(network.street(edges[0]), sum(minutes))

    @property
    def _all_open(self) -> "Travel":
        return self._without_closures or self

    @cached_property
    def _edge_minutes(self) -> Vector:
        assert self._roads
        network, edges = self._roads.network, list(self._slowed)
        if not edges:
            return network.minutes
        minutes = network.minutes.copy()
        in_traffic = 60 * network.km[edges] / list(self._slowed.values())
        minutes[edges] = np.maximum(minutes[edges], in_traffic)
        return minutes

    @cached_property
    def _backward(self) -> Search:
        assert self._roads
        return Search(self._roads.network, self._edge_minutes, self._closed, backward=True)

    @cached_property
    def _forward(self) -> Search:
        assert self._roads
        return Search(self._roads.network, self._edge_minutes, self._closed, backward=False)

    def _snap_one(self, point: Point) -> Snaps:
        assert self._roads
        return self._roads.snap_one(point)

    def _snap_many(self, points: Vector) -> Snaps:
        assert self._roads
        if len(points) == 1:
            return self._roads.snap_one(Point(*points[0].tolist()))
        return self._roads.snap_packed(points.tobytes())

    def _one_trip(self, origin: Point, destination: Point) -> tuple[float, bool]:
        if (trip := self._known_trips.get((origin, destination))) is None:
            if len(self._known_trips) >= _TRIPS_KEPT:
                self._known_trips.clear()
            (minutes,), (by_road,) = self._trips(destination, [origin], backward=True).trips
            trip = self._known_trips[origin, destination] = (float(minutes), bool(by_road))
        return trip

    def _trips(
        self,
        one: Point,
        many: ArrayLike,
        backward: bool,
        others: Snaps | None = None,
        needed: NDArray[np.bool_] | None = None,
        limit: float | None = None,
    ) -> Bounded:
        """Exact for those `needed` or within the `limit`, and given neither, for all."""
        points = np.asarray(many, np.float64).reshape(-1, 2)
        km = km_between(points, one)
        straight = km * self._minutes_per_km
        root = self._snap_one(one) if self._roads and len(points) else None
        if root is None or (root.off_km[0] > FAR_FROM_A_ROAD_KM and not self._closed):
            return Bounded.exactly(Trips(straight, np.zeros(len(points), bool)))
        others = others or self._snap_many(points)
        by_road = np.maximum(root.off_km[0], others.off_km) <= FAR_FROM_A_ROAD_KM
        search = self._backward if backward else self._forward
        if limit is None and self.is_large:
            needed = by_road if needed is None else needed & by_road
            driving, is_exact = search.as_far_as(*_place(root), others, km, needed)
        else:
            driving, is_exact = search.within(
                *_place(root), others, np.inf if limit is None else limit
            )
        if not is_exact.all():
            on_roads_km = km - root.off_km[0] - others.off_km
            driving = np.where(is_exact, driving, np.maximum(driving, search.least(on_roads_km)))
        off_road = (root.off_km[0] + others.off_km) * _OFF_ROAD_MINUTES_PER_KM
        if (no_way := np.isinf(driving)).any():
            by_road &= ~no_way
            usual = self._all_open._backward if backward else self._all_open._forward
            no_way &= usual.reaches(*_place(root), others)
            # Places that are nearer to each other than to any road have no need of one.
            straight[no_way & (km > np.minimum(root.off_km[0], others.off_km))] = np.inf
        trips = Trips(np.where(by_road, driving + off_road, straight), by_road)
        return Bounded(trips, is_exact | ~by_road)


def _place(root: Snaps) -> tuple[int, float]:
    return root.edge.item(0), root.share.item(0)
