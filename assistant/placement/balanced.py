"""Vazirizade's greedy-add, which weighs each site's distances by its share of the workload."""

from collections.abc import Sequence

import numpy as np

from assistant.placement.local_search import blocks
from assistant.placement.p_median import refuse_impossible
from models.runtime.encoding import Vector


def balanced_greedy(
    distance: Vector, demand: Vector, count: int, balance: float, fixed: Sequence[int] = ()
) -> list[int]:
    """Sites in the order added. A `balance` of 0 is plain greedy; more evens out the work."""
    refuse_impossible(len(distance), count, fixed)
    sites, share = list(fixed), (demand / demand.sum()).astype(distance.dtype)
    while len(sites) < count:
        scores = np.concatenate(
            [
                _scores(distance[block], distance[sites], share, balance)
                for block in blocks(distance)
            ]
        )
        scores[sites] = np.inf
        sites.append(int(scores.argmin()))
    return sites


def _scores(candidates: Vector, chosen: Vector, share: Vector, balance: float) -> Vector:
    """For each candidate, the objective if it were added."""
    nearest = chosen.min(axis=0, initial=np.inf)
    won = (candidates < nearest) * share
    scores = (won * candidates).sum(axis=1) * won.sum(axis=1) ** balance
    if len(chosen):
        kept, owner = share - won, np.eye(len(chosen), dtype=share.dtype)[chosen.argmin(axis=0)]
        scores += (((kept * nearest) @ owner) * (kept @ owner) ** balance).sum(axis=1)
    return np.asarray(scores)
