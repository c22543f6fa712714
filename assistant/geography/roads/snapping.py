"""The nearest point on a road, and what that road tells the crash model."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from assistant.geography.roads.graph import is_large
from assistant.geography.roads.network import Network, RoadClass
from assistant.points import Point
from models.runtime.encoding import Vector
from models.runtime.facts import Value

FAR_FROM_A_ROAD_KM = 0.5
_PIECE_KM = 0.04
_PIECES_TRIED = 6
# A large network is cut into longer pieces to save memory, and more of them are tried.
_COARSER_IF_LARGE = 3
_LEGS_AT_ONCE = 100_000
_PLACES_KEPT = 4096
_ON_THE_ROAD_KM = 0.05
_ON_THE_CARRIAGEWAY_KM = 0.015
_A_TIE_KM = 0.001
_AT_THE_JUNCTION_KM = 0.02

_Place = tuple[float, ...]


class Snaps(NamedTuple):
    """For each point: the edge, the share of the way along it, and the distance to it."""

    edge: Vector
    share: Vector
    off_km: Vector


class _Pieces:
    """Roads are cut into short pieces, so that the nearest middles lead to the nearest road."""

    def __init__(self, network: Network, legs: Vector) -> None:
        from assistant.geography.kernels import KDTree

        self._network, flat = network, network.flat_points
        coarseness = _COARSER_IF_LARGE if is_large(network) else 1
        self._tried = _PIECES_TRIED * coarseness
        km = np.linalg.norm(flat[legs + 1] - flat[legs], axis=1)
        pieces = np.ceil(km / (_PIECE_KM * coarseness))
        pieces = np.maximum(pieces, 1).astype(int)
        self._leg = np.repeat(legs.astype(np.int32), pieces)
        first, middles = np.cumsum(pieces) - pieces, np.empty((len(self._leg), 2))
        # In batches, as a country's pieces would take half a gigabyte to work out at once.
        for start in range(0, len(legs), _LEGS_AT_ONCE):
            batch = slice(start, start + _LEGS_AT_ONCE)
            counts = pieces[batch]
            at = first[start] + np.arange(counts.sum())
            along = ((at - np.repeat(first[batch], counts) + 0.5) / np.repeat(counts, counts))[
                :, np.newaxis
            ]
            middles[at] = flat[self._leg[at]] * (1 - along) + flat[self._leg[at] + 1] * along
        self._tree = KDTree(middles, leafsize=32, balanced_tree=False)

    def snap(self, points: ArrayLike) -> Snaps:
        network = self._network
        flat = network.origin.offsets_km(points)
        tried = list(range(1, min(self._tried, len(self._leg)) + 1))
        legs = self._leg[self._tree.query(flat, tried)[1]]
        start = network.flat_points[legs]
        step, reach = network.flat_points[legs + 1] - start, flat[:, np.newaxis] - start
        along = np.clip((reach * step).sum(2) / np.maximum((step * step).sum(2), 1e-18), 0, 1)
        off = np.linalg.norm(reach - along[..., np.newaxis] * step, axis=2)
        best = np.arange(len(flat)), off.argmin(axis=1)
        leg, edge = legs[best], network.edge_of_point[legs[best]]
        km = network.km_along[leg] * (1 - along[best]) + network.km_along[leg + 1] * along[best]
        return Snaps(edge, km / network.km[edge], off[best])


class Snapper:
    """A ferry or a fragment of freeway is taken only for a point that clearly belongs to it."""

    def __init__(self, network: Network) -> None:
        self.network = network
        is_aside = network.is_ferry.copy()
        is_aside[network.fragments] = True
        aside = is_aside[network.edge_of_point[network.legs]]
        self._core_then_rest = [
            _Pieces(network, network.legs[which]) for which in (~aside, aside) if which.any()
        ]
        self.snap_one = lru_cache(1024)(lambda point: self._recall([point]))
        # The same fleet is asked about for each waiting case in turn.
        self.snap_packed = lru_cache(8)(self._snap_fleet)
        self._known: dict[_Place, tuple[Any, ...]] = {}

    def snap(self, points: ArrayLike) -> Snaps:
        core, *others = (pieces.snap(points) for pieces in self._core_then_rest)
        if not others:
            return core
        (rest,) = others
        belongs = (rest.off_km + _A_TIE_KM < core.off_km) & (
            (rest.off_km <= _ON_THE_CARRIAGEWAY_KM)
            | (rest.off_km <= np.minimum(_ON_THE_ROAD_KM, core.off_km / 2))
            | (core.off_km > FAR_FROM_A_ROAD_KM)
        )
        return Snaps(*(np.where(belongs, *pair) for pair in zip(rest, core, strict=True)))

    def learn(self, points: Sequence[_Place]) -> list[tuple[Any, ...]]:
        """Most units stand still from one moment to the next, so only the rest are looked for."""
        if len(known := self._known) > _PLACES_KEPT:
            known = self._known = {}
        if new := [point for point in points if point not in known]:
            known.update(zip(new, zip(*self.snap(new), strict=True), strict=True))
        return [known[point] for point in points]

    def _snap_fleet(self, packed: bytes) -> Snaps:
        return self._recall(list(map(tuple, np.frombuffer(packed).reshape(-1, 2).tolist())))

    def _recall(self, points: Sequence[_Place]) -> Snaps:
        if not points:
            return self.snap(np.empty((0, 2)))
        return Snaps(*map(np.array, zip(*self.learn(points), strict=True)))

    def street_at(self, point: Point) -> str:
        (edge,), _, (off_km,) = self.snap_one(point)
        return self.network.street(edge) if off_km <= _ON_THE_ROAD_KM else ""

    def road_facts(self, point: Point) -> dict[str, Value]:
        """Only what the data says, and nothing for a position that is off the road."""
        network = self.network
        (edge,), (share,), (off_km,) = self.snap_one(point)
        if off_km > _ON_THE_ROAD_KM or network.is_ferry[edge]:
            return {}
        end = network.tail[edge] if share < 0.5 else network.head[edge]
        is_near_end = min(share, 1 - share) * network.km[edge] <= _AT_THE_JUNCTION_KM
        counted = {"speed_limit_kmh": network.speed_limit[edge], "lanes": network.lanes[edge]}
        return {
            "freeway": bool(network.road_class[edge] == RoadClass.FREEWAY),
            "junction": bool(is_near_end and network.degree[end] >= 3),
            **{name: round(float(value)) for name, value in counted.items() if value > 0},
        }
