"""The segments to forecast for, from a table or from a region, and snapping incidents to them."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from scipy.spatial import KDTree

from assistant.errors import InputError
from assistant.geography.region import Region
from assistant.geography.sources.segments import read_segments
from assistant.points import Point, middle
from assistant.tables.options import ReadOptions
from models.forecast.features import Segments
from models.runtime.encoding import Vector

_NEIGHBOURS = 12
_SMALLEST_SQUARE_KM = 0.5
_MOST_SQUARES = 3000


@dataclass(frozen=True)
class RoadSegments:
    """`lines` are Shapely lines, in kilometres east and north of `origin`."""

    ids: list[str]
    origin: Point
    lines: Any
    km: Vector
    road_class: Vector
    timezone: str | None

    def __len__(self) -> int:
        return len(self.ids)

    @cached_property
    def flat_middles(self) -> Vector:
        return np.asarray(shapely.get_coordinates(shapely.centroid(self.lines)))

    @cached_property
    def neighbours(self) -> Vector:
        nearest = [min(k, len(self)) for k in range(2, _NEIGHBOURS + 2)]
        return np.asarray(KDTree(self.flat_middles).query(self.flat_middles, nearest)[1])

    @cached_property
    def fixed(self) -> dict[str, Vector]:
        """Curvature is length over the distance between the ends. Rush hours have a direction."""
        start, end = (shapely.get_coordinates(shapely.get_point(self.lines, at)) for at in (0, -1))
        chord = np.maximum(np.linalg.norm(end - start, axis=1), 1e-3)
        from_centre = np.linalg.norm(self.flat_middles, axis=1)
        return {
            "road_class": self.road_class,
            "km": self.km.round(3),
            "curvature": (self.km / chord).round(2),
            "inbound": (
                ((start - end) * self.flat_middles).sum(axis=1) / chord / (from_centre + 1e-3)
            ).round(2),
            "from_centre_km": from_centre.round(1),
        }

    def snap(self, points: Vector, buffer_km: float) -> Vector:
        """Each point's nearest segment, or -1 where there is none within the buffer."""
        found, located = np.full(len(points), -1), np.flatnonzero(np.isfinite(points).all(axis=1))
        flat = shapely.points(self.origin.offsets_km(points[located]))
        point, segment = shapely.STRtree(self.lines).query_nearest(
            flat, buffer_km, all_matches=False
        )
        found[located[point]] = segment
        return found

    def as_model_segments(self) -> Segments:
        middles = [self.origin.moved(*each) for each in self.flat_middles.tolist()]
        fixed = {name: values.tolist() for name, values in self.fixed.items()}
        return Segments(
            [(round(a, 5), round(b, 5)) for a, b in middles], fixed, self.neighbours.tolist()
        )


def squares_around(points: Vector, timezone: str | None) -> RoadSegments:
    """For want of roads: the squares of a grid that hold an incident, each as a dot at its middle.

    `km` is a square's side. The nearest dot to a point is that of its own square.
    """
    points = points[(np.abs(points) <= (90, 180)).all(axis=1)]
    if not len(points):
        raise InputError(
            "No incident has a position in degrees. Map one, with any `projection`, "
            "or give --region, which can find addresses."
        )
    origin, side = Point(*np.median(points, axis=0).tolist()), _SMALLEST_SQUARE_KM
    flat = origin.offsets_km(points)
    while len(squares := np.unique(np.floor(flat / side).astype(int), axis=0)) > _MOST_SQUARES:
        side *= 2
    middles = (squares + 0.5) * side
    return RoadSegments(
        ["{:.4f},{:.4f}".format(*origin.moved(*each)) for each in middles.tolist()],
        origin,
        shapely.linestrings(np.stack([middles, middles], axis=1)),
        np.full(len(squares), side),
        np.zeros(len(squares)),
        timezone,
    )


def read_roads(path: Path, options: ReadOptions) -> RoadSegments:
    """From a region's folder, or from a table of segments."""
    if path.is_dir():
        region = Region.read(path)
        network = region.network
        lines = shapely.linestrings(network.flat_points, indices=network.edge_of_point)
        ids = [str(edge) for edge in range(network.edge_count)]
        return RoadSegments(
            ids,
            network.origin,
            lines,
            network.km,
            network.road_class.astype(float),
            region.card.timezone,
        )
    table = read_segments(path, options)
    origin = middle(table.ends.reshape(-1, 2))
    lines = shapely.linestrings(origin.offsets_km(table.ends).reshape(-1, 2, 2))
    km = np.where(np.isnan(table.km), shapely.length(lines), table.km)
    return RoadSegments(table.ids, origin, lines, km, table.functional_class, table.timezone)
