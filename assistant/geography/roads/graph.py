"""A network's roads as arcs to search, built once whatever is later slowed or closed."""

import threading
import time
from collections import OrderedDict, deque
from collections.abc import Hashable
from functools import cached_property
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

import numpy as np

from assistant.geography.roads.network import Network
from assistant.geography.roads.search_process import (
    Changes,
    Exits,
    Parts,
    Searcher,
    Tree,
    find_parts,
    search,
)
from models.runtime.encoding import Vector

if TYPE_CHECKING:
    from scipy.sparse import csr_array

# Beyond this, a search goes only as far as it must. Below it, one whole search is quicker.
MOST_NODES_SEARCHED_WHOLE = 100_000

_CACHE_BYTES, _CACHE_BYTES_PER_NODE = 40_000_000, 40
# What a tree takes beside its arrays.
_BYTES_PER_TREE = 1000
_CONDITIONS_KEPT = 4
# Open cases are asked about every second. A tree that lies idle is of a case long closed.
_TREES_KEPT_IDLE, _IDLE_SECONDS = 100, 30

_graphs: WeakKeyDictionary[Network, tuple[Searcher, dict[bool, "Graph"]]] = WeakKeyDictionary()
_building = threading.Lock()


def is_large(network: Network) -> bool:
    return len(network.nodes) > MOST_NODES_SEARCHED_WHOLE


def graph_of(network: Network, backward: bool) -> "Graph":
    with _building:
        searcher, built = _graphs.setdefault(network, (Searcher(len(network.nodes)), {}))
        if backward not in built:
            built[backward] = Graph(network, backward, searcher)
        return built[backward]


class Graph:
    """Arcs run with the traffic, or `backward` against it. `edges` gives each arc's edge."""

    def __init__(self, network: Network, backward: bool, searcher: Searcher) -> None:
        self._backward, self._searcher, self._usual_minutes = backward, searcher, network.minutes
        self.goes_up = ~network.one_way | (not backward)
        self.goes_down = ~network.one_way | backward
        up, down = np.flatnonzero(self.goes_up), np.flatnonzero(self.goes_down)
        start = np.concatenate([network.tail[up], network.head[down]])
        end = np.concatenate([network.head[up], network.tail[down]])
        order, nodes = np.argsort(start, kind="stable"), len(network.nodes)
        self.edges = np.concatenate([up, down], dtype=np.int32)[order]
        # One extra node stands for the place searched from. Its two arcs are set for each search.
        self._ends = np.append(end[order], [0, 0]).astype(np.int32)
        arcs_from = np.append(np.bincount(start, minlength=nodes), 2)
        self._rows = np.append(0, np.cumsum(arcs_from)).astype(np.int32)
        self.trees = _Trees(max(_CACHE_BYTES, _CACHE_BYTES_PER_NODE * nodes))
        self._conditions: deque[tuple[bytes, Changes]] = deque(maxlen=_CONDITIONS_KEPT)
        self._latest_parts: tuple[Vector, Parts] | None = None
        # A little less than on the fastest road, to allow for the flat map that places snap on.
        self.least_minutes_per_km = 0.98 * float((network.minutes / network.km).min())
        # As the crow flies, on recent searches. It only decides how far the next one tries first.
        self.minutes_per_km = 1.5

    def search(self, changes: Changes, exits: Exits, limit: float) -> Tree:
        return self._searcher.run(self._backward, self._matrix, search, changes, exits, limit)

    def earlier(self, conditions: bytes, changes: Changes) -> list[tuple[bytes, Changes]]:
        """Notes these conditions of the roads, and gives the last few others, the latest first."""
        others = [each for each in self._conditions.copy() if each[0] != conditions]
        self._conditions.appendleft((conditions, changes))
        return others

    def parts(self, closed_arcs: Vector) -> Parts:
        """Those with every road open are kept, and so are the latest: speeds change neither."""
        if not len(closed_arcs):
            return self._open_parts
        if (latest := self._latest_parts) is None or not np.array_equal(latest[0], closed_arcs):
            latest = self._latest_parts = (closed_arcs, self._find_parts(closed_arcs))
        return latest[1]

    @cached_property
    def _open_parts(self) -> Parts:
        return self._find_parts(np.empty(0, int))

    def _find_parts(self, closed_arcs: Vector) -> Parts:
        return self._searcher.run(self._backward, self._matrix, find_parts, closed_arcs)

    def _matrix(self) -> "csr_array":
        from assistant.geography.kernels import csr_array

        minutes = np.append(self._usual_minutes[self.edges], [1.0, 1.0])
        return csr_array((minutes, self._ends, self._rows), [len(self._rows) - 1] * 2)

    def edges_along(self, nodes: Vector, minutes: Vector) -> Vector:
        """The edge from each node to the next: of parallel roads, the quickest."""
        first, last = self._rows[nodes[:-1], np.newaxis], self._rows[nodes[:-1] + 1, np.newaxis]
        arcs = np.minimum(first + np.arange((last - first).max(initial=1)), last - 1)
        edges, leads_there = self.edges[arcs], self._ends[arcs] == nodes[1:, np.newaxis]
        quickest = np.where(leads_there, minutes[edges], np.inf).argmin(axis=1)
        return np.asarray(edges[np.arange(len(edges)), quickest])


class _Trees:
    """The most recently used trees that fit in so many bytes. Only so many may lie idle."""

    def __init__(self, room: int) -> None:
        self._room = room
        self._trees: OrderedDict[Hashable, tuple[Tree, float]] = OrderedDict()
        self._turn = threading.Lock()

    def get(self, key: Hashable) -> Tree | None:
        with self._turn:
            if key not in self._trees:
                return None
            tree, _ = self._trees.pop(key)
            self._trees[key] = tree, time.monotonic()
            return tree

    def put(self, key: Hashable, tree: Tree) -> None:
        with self._turn:
            if key in self._trees:
                self._drop(key)
            now = time.monotonic()
            self._trees[key] = tree, now
            self._room -= _size(tree)
            while self._trees:
                oldest, (_, used_at) = next(iter(self._trees.items()))
                is_spare = len(self._trees) > _TREES_KEPT_IDLE and now - used_at > _IDLE_SECONDS
                if self._room >= 0 and not is_spare:
                    break
                self._drop(oldest)

    def _drop(self, key: Hashable) -> None:
        self._room += _size(self._trees.pop(key)[0])


def _size(tree: Tree) -> int:
    return _BYTES_PER_TREE + tree.minutes.nbytes * (2 if tree.nodes is None else 3)
