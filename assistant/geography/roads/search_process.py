"""Searching a graph from a root whose arcs are set for each search.

SciPy holds the interpreter's lock while it searches, which on a country's roads would stop every
other thread for a quarter of a second. So a large graph is searched in a process of its own.
"""

import multiprocessing
import signal
import threading
import weakref
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import TYPE_CHECKING, NamedTuple, TypeVar

import numpy as np

from models.runtime.encoding import Vector

if TYPE_CHECKING:
    from scipy.sparse import csr_array

# About 20 ms of searching.
MOST_NODES_IN_PROCESS = 100_000

Exits = Sequence[tuple[int, float]]
_Answer = TypeVar("_Answer")


class Changes(NamedTuple):
    """The arcs that do not take their usual minutes. A closed one takes for ever."""

    arcs: Vector
    minutes: Vector

    def arcs_unlike(self, other: "Changes") -> Vector:
        both, mine, theirs = np.intersect1d(self.arcs, other.arcs, True, return_indices=True)
        alike = both[self.minutes[mine] == other.minutes[theirs]]
        return np.setdiff1d(np.union1d(self.arcs, other.arcs), alike)


class Tree(NamedTuple):
    """For each node within `limit` minutes of the root: its minutes, and the node before it.

    `nodes` lists them in order. A search without a limit has every node, and needs no list.
    """

    minutes: Vector
    previous: Vector
    nodes: Vector | None = None
    limit: float = np.inf

    def minutes_to(self, nodes: Vector) -> Vector:
        """Infinite for those that the search did not reach."""
        if self.nodes is None:
            return self.minutes[nodes]
        # The root is the last node and is always listed, so no position is past the end.
        at = self.nodes.searchsorted(nodes.astype(self.nodes.dtype))
        return np.where(self.nodes[at] == nodes, self.minutes[at], np.inf)

    def way_to(self, node: int) -> Vector:
        """The nodes passed after the root, ending with this one."""
        passed, nodes = [], self.nodes
        while node >= 0:
            passed.append(node)
            node = self.previous.item(node if nodes is None else nodes.searchsorted(np.int32(node)))
        return np.array(passed[-2::-1])


class Parts(NamedTuple):
    """Within a part, every node can reach every other. `links` leads from part to part."""

    of_node: Vector
    links: "csr_array"


class Searcher:
    """Works on the graphs of one network. Each is built on first use, by the function given.

    A graph's last node is the root, and its last two arcs are the root's.
    """

    def __init__(self, nodes: int) -> None:

        self._nodes = nodes
        self._turn = threading.Lock()
        self._pipe: Connection | None = None
        self._here: dict[Hashable, csr_array] = {}
        self._sent: set[Hashable] = set()

    def run(
        self,
        name: Hashable,
        build: Callable[[], "csr_array"],
        work: Callable[..., _Answer],
        *arguments: object,
    ) -> _Answer:
        """If the process has died, this is done here, and the next starts another."""
        with self._turn:
            if self._nodes <= MOST_NODES_IN_PROCESS:
                if name not in self._here:
                    self._here[name] = build()
                return work(self._here[name], *arguments)
            try:
                self._pipe = self._pipe or self._start_process()
                self._pipe.send((name, None if name in self._sent else build(), work, arguments))
                self._sent.add(name)
                answer: _Answer = self._pipe.recv()
            except (EOFError, OSError):
                self._pipe = None
                return work(build(), *arguments)
            return answer

    def _start_process(self) -> Connection:
        ours, theirs = multiprocessing.Pipe()
        spawning = multiprocessing.get_context("spawn")
        spawning.Process(target=_serve, args=(theirs,), daemon=True).start()
        theirs.close()
        weakref.finalize(self, ours.close)
        self._sent.clear()
        return ours


def search(graph: "csr_array", changes: Changes, exits: Exits, limit: float) -> Tree:
    from assistant.geography.kernels import dijkstra

    graph.indices[-2:], graph.data[-2:] = zip(exits[0], exits[-1], strict=True)
    usual = graph.data[changes.arcs]
    graph.data[changes.arcs] = changes.minutes
    try:
        root = graph.shape[0] - 1
        minutes, previous = dijkstra(graph, indices=root, return_predecessors=True, limit=limit)
    finally:
        graph.data[changes.arcs] = usual
    if np.isinf(limit):
        return Tree(minutes.astype(np.float32), previous)
    nodes = np.append(np.flatnonzero(previous >= 0), root)
    return Tree(minutes[nodes].astype(np.float32), previous[nodes], nodes.astype(np.int32), limit)


def find_parts(graph: "csr_array", closed_arcs: Vector) -> Parts:
    from assistant.geography.kernels import connected_components, csr_array

    is_open = np.ones(len(graph.data), bool)
    is_open[closed_arcs] = is_open[-2:] = False
    roads = csr_array((is_open, graph.indices.copy(), graph.indptr.copy()), graph.shape)
    roads.eliminate_zeros()
    roads.sum_duplicates()  # SciPy's search for components cannot cope with parallel arcs.
    count, part = connected_components(roads, connection="strong")
    start, end = np.repeat(part, np.diff(roads.indptr)), part[roads.indices]
    leaves = start != end
    return Parts(part, csr_array((roads.data[leaves], (start[leaves], end[leaves])), [count] * 2))


def _serve(pipe: Connection) -> None:
    """Ends when the other end closes, however that comes about."""

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    graphs: dict[Hashable, csr_array] = {}
    with suppress(EOFError, OSError):
        while True:
            name, graph, work, arguments = pipe.recv()
            pipe.send(work(graphs.setdefault(name, graph), *arguments))
