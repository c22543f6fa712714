"""Which roads are worth keeping, by how they connect."""

from typing import TYPE_CHECKING

import numpy as np

from assistant.errors import InputError
from assistant.geography.roads.network import Network, RoadClass
from models.runtime.encoding import Vector

if TYPE_CHECKING:
    from scipy.sparse import csr_array

# With fewer streets than this, a part on its own is more likely a flaw in the map than an island.
_LEAST_ISLAND_KM = 5
# A carriageway this fast is kept like a freeway, whatever its class.
_EXPRESSWAY_KMH = 70


def sort_out(network: Network) -> tuple[Vector, Vector]:
    """Two masks of edges: the core, and the fragments of freeway that are kept beside it.

    The core is the largest part in which every junction can reach every other, and any sizeable
    island. A freeway that the map's edge cuts off cannot be both reached and left, but crashes
    happen there.
    """
    from assistant.geography.kernels import connected_components

    usable = ~_ferries_to_nowhere(network)
    arcs = _arcs(network, usable)
    count, part = connected_components(arcs, connection="strong")
    within = usable & (part[network.tail] == part[network.head])
    is_freeway = np.isin(network.road_class, (RoadClass.FREEWAY, RoadClass.RAMP))
    is_freeway |= network.one_way & (network.speed_limit >= _EXPRESSWAY_KMH) & ~network.is_ferry
    if not (within | is_freeway).any():
        raise InputError("No roads connect: they are all one-way, and none leads back.")

    def km_by_part(worst: RoadClass) -> Vector:
        counted = within & (network.road_class <= worst)
        return np.bincount(part[network.tail][counted], network.km[counted], count)

    is_kept = km_by_part(RoadClass.STREET) >= _LEAST_ISLAND_KM
    is_kept[km_by_part(RoadClass.SERVICE).argmax()] = True
    core = within & is_kept[part[network.tail]]

    # A one-way street that leads only to such a freeway, or only from it, is kept with it.
    kept = core | is_freeway
    links = (
        _reached(arcs, network, kept)[network.tail] & _reached(arcs.T, network, kept)[network.head]
    )
    return core, (is_freeway | (usable & links)) & ~core


def _arcs(network: Network, edges: Vector) -> "csr_array":
    from assistant.geography.kernels import coo_array

    both_ways = edges & ~network.one_way
    starts = np.concatenate([network.tail[edges], network.head[both_ways]])
    ends = np.concatenate([network.head[edges], network.tail[both_ways]])
    shape = [len(network.nodes)] * 2
    return coo_array((np.ones(len(starts)), (starts, ends)), shape=shape).tocsr()


def _reached(arcs: "csr_array", network: Network, edges: Vector) -> Vector:
    from assistant.geography.kernels import dijkstra

    nodes = np.union1d(network.tail[edges], network.head[edges])
    return np.asarray(np.isfinite(dijkstra(arcs, indices=nodes, min_only=True)))


def _ferries_to_nowhere(network: Network) -> Vector:
    """Those whose far shore is not on the map."""
    dead = np.zeros(network.edge_count, bool)
    while True:
        ends = np.concatenate([network.tail[~dead], network.head[~dead]])
        is_loose = np.bincount(ends, minlength=len(network.nodes)) == 1
        more = network.is_ferry & ~dead & (is_loose[network.tail] | is_loose[network.head])
        if not more.any():
            return dead
        dead |= more
