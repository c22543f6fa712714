"""A road network as arrays: junctions, the roads between them, and each road's shape."""

import io
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Self

import numpy as np

from assistant.geography.roads.pace import ROAD_PACE, RoadPace, edge_minutes
from assistant.geography.roads.pace import RoadClass as RoadClass
from assistant.points import Point, km_between, middle
from models.runtime.encoding import Vector


@dataclass(frozen=True, eq=False)
class Network:
    """Edge `e` runs from node `tail[e]` to `head[e]`, through `points[starts[e] : starts[e + 1]]`.

    `name` indexes `names`. A speed limit or a number of lanes is 0 where it is unknown.
    `fragments` lists the edges that cannot be both reached and left. Region format 1 has none.
    """

    points: Vector
    starts: Vector
    tail: Vector
    head: Vector
    one_way: Vector
    road_class: Vector
    speed_limit: Vector
    lanes: Vector
    name: Vector
    names: Vector
    fragments: Vector = field(default_factory=lambda: np.empty(0, np.int64))

    @classmethod
    def from_bytes(cls, content: bytes) -> Self:
        with np.load(io.BytesIO(content), allow_pickle=False) as arrays:
            return cls(
                *(arrays[f.name] for f in fields(cls) if f.name in arrays or f.name != "fragments")
            )

    @cached_property
    def packed(self) -> bytes:
        content = io.BytesIO()
        np.savez(content, **{f.name: getattr(self, f.name) for f in fields(self)})
        return content.getvalue()

    @property
    def edge_count(self) -> int:
        return len(self.tail)

    @cached_property
    def nodes(self) -> Vector:
        nodes = np.empty((int(max(self.tail.max(), self.head.max())) + 1, 2))
        nodes[self.tail] = self.points[self.starts[:-1]]
        nodes[self.head] = self.points[self.starts[1:] - 1]
        return nodes

    @cached_property
    def origin(self) -> Point:
        """The middle of the flat map on which roads are searched and drawn."""
        return middle(self.nodes)

    @cached_property
    def flat_points(self) -> Vector:
        return self.origin.offsets_km(self.points)

    @cached_property
    def edge_of_point(self) -> Vector:
        return np.repeat(np.arange(self.edge_count), np.diff(self.starts))

    @cached_property
    def legs(self) -> Vector:
        """The points that start a straight stretch: all but the last of each edge."""
        return np.flatnonzero(np.diff(self.edge_of_point) == 0)

    @cached_property
    def km_along(self) -> Vector:
        """How far each point is from the start of its edge."""
        steps = np.zeros(len(self.points))
        steps[self.legs + 1] = km_between(self.points[self.legs], self.points[self.legs + 1])
        total = np.cumsum(steps)
        return np.asarray(total - total[self.starts[:-1]][self.edge_of_point])

    @cached_property
    def km(self) -> Vector:
        return np.asarray(np.maximum(self.km_along[self.starts[1:] - 1], 1e-6))

    @cached_property
    def minutes(self) -> Vector:
        """Each edge's road time, with its share of the delay at the junctions at its ends."""
        return self.minutes_at(ROAD_PACE)

    def minutes_at(self, pace: RoadPace) -> Vector:
        is_junction = self.degree > 2
        junctions = 0.5 * is_junction[self.tail] + 0.5 * is_junction[self.head]
        return edge_minutes(self.km, self.road_class, self.speed_limit, junctions, pace)

    @cached_property
    def degree(self) -> Vector:
        return np.bincount(np.concatenate([self.tail, self.head]))

    @cached_property
    def is_ferry(self) -> Vector:
        return np.asarray(self.road_class == RoadClass.FERRY)

    @cached_property
    def is_all_joined(self) -> bool:
        """Whether every junction can reach every other: there is no fragment and no island."""
        from assistant.geography.kernels import connected_components, coo_array

        links = coo_array((self.km, (self.tail, self.head)), shape=[len(self.nodes)] * 2)
        return not len(self.fragments) and connected_components(links, directed=False)[0] == 1

    def street(self, edge: int) -> str:
        return str(self.names[self.name[edge]])

    def point_on(self, edge: int, share: float) -> Point:
        own = slice(self.starts[edge], self.starts[edge + 1])
        at = share * self.km[edge]
        return Point(
            *(float(np.interp(at, self.km_along[own], axis)) for axis in self.points[own].T)
        )

    def shape(self, edge: int, start: float, end: float) -> Vector:
        """The points from one share of the edge to another, in that order."""
        own = slice(self.starts[edge], self.starts[edge + 1])
        shares = self.km_along[own] / self.km[edge]
        between = self.points[own][(shares > min(start, end)) & (shares < max(start, end))]
        ends = self.point_on(edge, start), self.point_on(edge, end)
        return np.vstack([ends[0], between[:: 1 if start <= end else -1], ends[1]])
