"""Quickest paths. One search, outward from one place, gives the time to or from all the others.

On a large network it stops at a limit. Times within the limit are those of a whole search. Beyond
it, a place is known to take at least that long, or to be out of reach altogether.
"""

import hashlib
from collections.abc import Collection
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from assistant.geography.roads.graph import graph_of, is_large
from assistant.geography.roads.network import Network
from assistant.geography.roads.search_process import Changes, Exits, Parts, Tree
from assistant.geography.roads.snapping import Snaps
from assistant.points import km_so_far
from models.runtime.encoding import Vector

# A stored zero would read as "no road" in a sparse matrix.
_INSTANT = 1e-9
_AT_END = 1e-3
_AT_THE_BARRIER_KM = 0.03
# A search first goes this much further than it expects to need, and then further by steps.
_MARGIN, _WIDER, _LEAST_LIMIT_MINUTES = 1.15, 1.4, 2.0
# A search that would pass this share of the nodes may as well take them all.
_NEARLY_WHOLE = 0.4


class Path(NamedTuple):
    """The minutes at which each point is passed, and those spent on each edge in turn."""

    points: Vector
    minutes: Vector
    edges: Vector
    edge_minutes: Vector


class Search:
    """Searches with the traffic from an origin, or `backward` against it from a destination.

    The root is the place searched from: a `share` of the way along an `edge`.
    """

    def __init__(
        self, network: Network, minutes: Vector, closed: Collection[int], backward: bool
    ) -> None:
        self._network, self._minutes, self._graph = network, minutes, graph_of(network, backward)
        self._goes_up, self._goes_down = self._graph.goes_up, self._graph.goes_down
        is_closed = np.zeros(network.edge_count, bool)
        is_closed[list(closed)] = True
        self._closed = is_closed if closed else None
        self._open_minutes = np.where(is_closed, np.inf, minutes) if closed else minutes
        arcs = np.flatnonzero((self._open_minutes != network.minutes)[self._graph.edges])
        self._changes = Changes(arcs, self._open_minutes[self._graph.edges[arcs]])
        self._conditions = hashlib.sha256(b"".join(map(np.ndarray.tobytes, self._changes))).digest()
        self._changed_since = []
        if is_large(network):
            for conditions, earlier in self._graph.earlier(self._conditions, self._changes):
                edges = self._graph.edges[self._changes.arcs_unlike(earlier)]
                ends = np.union1d(network.tail[edges], network.head[edges])
                self._changed_since.append((conditions, ends))

    def within(
        self, edge: int, share: float, others: Snaps, limit: float
    ) -> tuple[Vector, NDArray[np.bool_]]:
        """Minutes to each of the others, and which are exact. The rest take at least that long."""
        return self._read(edge, share, others, self._tree(edge, share, limit))

    def as_far_as(
        self, edge: int, share: float, others: Snaps, km: Vector, needed: NDArray[np.bool_]
    ) -> tuple[Vector, NDArray[np.bool_]]:
        """As `within`, and far enough for those that are needed, which are `km` away."""
        graph, limit = self._graph, 0.0
        while True:
            tree = self._tree(edge, share, limit)
            minutes, is_exact = self._read(edge, share, others, tree)
            if not (missing := needed & ~is_exact).any():
                break
            limit = max(self._first_limit(km[missing]), tree.limit * _WIDER)
            growth = (limit / (tree.limit or limit)) ** 2
            if len(tree.minutes) * growth > _NEARLY_WHOLE * len(self._network.nodes):
                limit = np.inf
        if limit and (telling := needed & np.isfinite(minutes) & (km > 1)).any():
            pace = minutes[telling].max() / km[telling].max()
            graph.minutes_per_km *= float(np.clip(pace / graph.minutes_per_km, 0.5, 2)) ** 0.2
        return minutes, is_exact

    def reaches(self, edge: int, share: float, others: Snaps) -> NDArray[np.bool_]:
        """Whether there is any way to each of the others."""
        return np.asarray(np.isfinite(self.within(edge, share, others, limit=0)[0]))

    def least(self, km: Vector) -> Vector:
        """No drive between places so far apart takes fewer minutes."""
        return km * self._graph.least_minutes_per_km

    def path(self, edge: int, share: float, other: Snaps, minutes_at_most: float) -> Path:
        """From the root to one other place."""
        network, tree = self._network, self._tree(edge, share, minutes_at_most)
        ways = self._ways_in(edge, share, other, tree)[:, 0]
        last, last_share = int(other.edge[0]), float(other.share[0])
        if (way := int(ways.argmin())) == 2:
            points = network.shape(edge, share, last_share)
            minutes = km_so_far(points) * self._minutes[edge] / network.km[edge]
            return Path(points, minutes, np.array([edge]), minutes[-1:])
        passed = tree.way_to(int((network.tail, network.head)[way][last]))
        edges = self._graph.edges_along(passed, self._open_minutes)
        first = network.shape(edge, share, float(passed[0] == network.head[edge]))
        between, counts = _points_along(network, edges, passed[:-1])
        points = np.vstack([first, between, network.shape(last, way, last_share)[1:]])
        km = km_so_far(points)
        ends = np.append(np.cumsum(np.append(len(first), counts)), len(points)) - 1
        at_ends = np.concatenate([[0], tree.minutes_to(passed), [ways[way]]])
        minutes = np.interp(km, np.append(0, km[ends]), at_ends)
        return Path(points, minutes, np.concatenate([[edge], edges, [last]]), np.diff(at_ends))

    def _read(
        self, edge: int, share: float, others: Snaps, tree: Tree
    ) -> tuple[Vector, NDArray[np.bool_]]:
        minutes = self._ways_in(edge, share, others, tree).min(axis=0)
        return minutes, (minutes < tree.limit) | np.isinf(minutes)

    def _first_limit(self, km: Vector) -> float:
        expected = float(km.max(initial=0)) * self._graph.minutes_per_km
        return max(expected * _MARGIN, _LEAST_LIMIT_MINUTES)

    def _tree(self, edge: int, share: float, limit: float) -> Tree:
        """One that goes at least as far as the limit. With a limit of 0, none is searched for."""
        graph, key = self._graph, (self._conditions, edge, share)
        if limit == 0 and is_large(self._network):
            only_root = np.array([len(self._network.nodes)])
            return self._kept(edge, share) or Tree(np.zeros(1), np.zeros(1), only_root, limit)
        if (tree := self._kept(edge, share)) is None or tree.limit < limit:
            limit = limit if is_large(self._network) else np.inf
            tree = graph.search(self._changes, self._exits(edge, share), limit)
            graph.trees.put(key, tree)
        return tree

    def _kept(self, edge: int, share: float) -> Tree | None:
        """An earlier search still holds if it came nowhere near the roads that changed since."""
        network, trees = self._network, self._graph.trees
        if tree := trees.get((self._conditions, edge, share)):
            return tree
        for conditions, changed in self._changed_since:
            tree = trees.get((conditions, edge, share))
            if tree is None or tree.nodes is None:
                continue
            is_beside = np.isin([network.tail[edge], network.head[edge]], changed).any()
            if not is_beside and np.isinf(tree.minutes_to(changed)).all():
                trees.put((self._conditions, edge, share), tree)
                return tree
        return None

    def _ways_in(self, edge: int, share: float, others: Snaps, tree: Tree) -> Vector:
        """Minutes to each of the others: by its edge's tail, by its head, or along the root's."""
        network, there = self._network, others.edge
        length, ahead = self._minutes[there], others.share - share
        up, down = self._goes_up[there], self._goes_down[there]
        # A place right at the end of a one-way road is at the junction, and need not drive round.
        can = [up | (others.share < _AT_END), down | (others.share > 1 - _AT_END)]
        can.append((there == edge) & (np.where(ahead > 0, up, down) | (ahead == 0)))
        if self._closed is not None:
            by_tail, by_head = self._outside_barrier(there, others.share)
            root_by_tail, root_by_head = self._outside_barrier(edge, share)
            across = (by_tail & root_by_head) | (by_head & root_by_tail)
            can = [(can[0] | by_tail) & ~by_head, (can[1] | by_head) & ~by_tail, can[2] & ~across]
        ends = np.array([network.tail[there], network.head[there]])
        to_ends = tree.minutes_to(ends)
        if tree.nodes is not None:
            is_beyond = np.isinf(to_ends) & self._is_joined(edge, share, ends)
            # In full precision, or rounding could bring a place back inside the limit.
            to_ends = np.where(is_beyond, np.float64(tree.limit), to_ends)
        minutes = [
            to_ends[0] + others.share * length,
            to_ends[1] + (1 - others.share) * length,
            abs(ahead) * length,
        ]
        return np.where(can, minutes, np.inf)

    def _is_joined(self, edge: int, share: float, nodes: Vector) -> NDArray[np.bool_]:
        """Whether a whole search would reach each of the nodes."""
        from assistant.geography.kernels import breadth_first_order

        part, links = self._parts
        is_reached = np.zeros(links.shape[0], bool)
        for start in {part[node] for node, _ in self._exits(edge, share)}:
            is_reached[start] = True
            if links.indptr[start] < links.indptr[start + 1]:
                is_reached[breadth_first_order(links, start, return_predecessors=False)] = True
        return np.asarray(is_reached[part[nodes]])

    @cached_property
    def _parts(self) -> Parts:
        return self._graph.parts(self._changes.arcs[np.isinf(self._changes.minutes)])

    @cached_property
    def _has_open_road(self) -> NDArray[np.bool_]:
        network = self._network
        closed_ends = np.append(network.tail[self._closed], network.head[self._closed])
        return np.asarray(network.degree > np.bincount(closed_ends, minlength=len(network.nodes)))

    def _outside_barrier(self, edge: Vector | int, share: Vector | float) -> tuple[Vector, Vector]:
        """Whether a place on a closed road is really at the open junction at its tail, or head.

        A place further in is reached from either end, as roads are often closed for its sake.
        """
        network = self._network
        assert self._closed is not None
        closed = self._closed[edge]
        near = np.minimum(_AT_THE_BARRIER_KM / network.km[edge], 0.25)
        return (
            closed & (share <= near) & self._has_open_road[network.tail[edge]],
            closed & (share >= 1 - near) & self._has_open_road[network.head[edge]],
        )

    def _exits(self, edge: int, share: float) -> Exits:
        """The junctions that the root leads to, with the minutes to each."""
        network, is_closed = self._network, self._closed is not None and self._closed[edge]
        by_tail, by_head = self._outside_barrier(edge, share) if is_closed else (False, False)
        return [
            (int(node), float(part * self._minutes[edge]) + _INSTANT)
            for node, part, goes, barred in (
                (network.tail[edge], share, self._goes_down[edge] or by_tail, by_head),
                (network.head[edge], 1 - share, self._goes_up[edge] or by_head, by_tail),
            )
            if (goes or part < _AT_END) and not barred
        ]


def _points_along(network: Network, edges: Vector, entered_at: Vector) -> tuple[Vector, Vector]:
    """The edges' points as they are passed, without the first of each, and how many each gives."""
    first, last = network.starts[edges], network.starts[edges + 1] - 1
    counts, is_up = last - first, entered_at == network.tail[edges]
    nth = np.arange(1, counts.sum() + 1) - np.repeat(np.cumsum(counts) - counts, counts)
    start, step = np.where(is_up, first, last), np.where(is_up, 1, -1)
    return network.points[np.repeat(start, counts) + np.repeat(step, counts) * nth], counts
