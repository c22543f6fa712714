"""Beasley's OR-Library format for p-median instances."""

from pathlib import Path

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from assistant.errors import InputError
from assistant.tables.unpack import unpack
from assistant.text import decode
from models.runtime.encoding import Vector

_MOST_NODES = 15_000


def read_orlib(path: Path) -> tuple[Vector, int]:
    """The distances between all nodes, and the number of sites wanted."""
    text = "".join(decode(file.content, file.name) for file in unpack(path))
    lines = [
        _three_numbers(path, n, line) for n, line in enumerate(text.splitlines(), 1) if line.strip()
    ]
    if not lines:
        raise InputError(f"{path.name} is empty.")
    (nodes, edges, count), *rest = lines
    if not 1 <= nodes <= _MOST_NODES or len(rest) != edges:
        raise InputError(
            f"{path.name} promises {nodes} nodes and {edges:g} edges, and has {len(rest)} edges."
        )
    # A repeated edge replaces the earlier one.
    lengths = {(min(a, b) - 1, max(a, b) - 1): length for a, b, length in rest}
    if odd := [node + 1 for ends in lengths for node in ends if not 0 <= node < nodes]:
        raise InputError(f"{path.name} has an edge to node {odd[0]}, but only {nodes} nodes.")
    ends = np.array(list(lengths), int).reshape(-1, 2).T
    graph = coo_array((np.array(list(lengths.values()), float), tuple(ends)), shape=(nodes, nodes))
    distances = dijkstra(graph, directed=False)
    if np.isinf(distances[0]).any():
        raise InputError(
            f"{path.name}: node {np.isinf(distances[0]).argmax() + 1} is unreachable from node 1."
        )
    return distances, int(count)


def _three_numbers(path: Path, number: int, line: str) -> tuple[int, int, float]:
    try:
        first, second, third = line.split()
        if 0 <= float(third) < np.inf:
            return int(first), int(second), float(third)
    except ValueError:
        pass
    raise InputError(f"{path.name}, line {number}: expected three numbers, none negative.")
