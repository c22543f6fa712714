"""Expected driving time to the next calls, allowing that the nearest unit may be busy by then."""

from collections.abc import Sequence

import numpy as np

from assistant.geo import Point
from assistant.roads.travel import Travel
from models.runtime.encoding import Vector

# With nobody free, a call waits this much longer than the longest drive to it.
_WAIT_FOR_A_UNIT_MINUTES = 5


class Coverage:
    """`minutes[p, d]` is the drive from post `p` to demand point `d`."""

    def __init__(self, travel: Travel, posts: Sequence[Point], demand: Vector) -> None:
        self.minutes = np.array([travel.away_from(post, demand).minutes for post in posts])
        self._unserved = self.minutes.max(axis=0) + _WAIT_FOR_A_UNIT_MINUTES

    def with_one_more(self, held: Sequence[int], calls: Vector, busy: float) -> Vector:
        """The mean drive with units at the `held` posts and one more, for each post it could take.

        Each unit is busy with chance `busy`, so the k-th nearest answers with (1 - busy) busy^k.
        """
        ladder = np.vstack([np.sort(self.minutes[list(held)], axis=0), self._unserved])
        rungs = np.diff(ladder, axis=0, prepend=0)
        all_busy = busy ** np.arange(len(ladder))
        # The mean is the integral over t of the chance that every unit within t is busy.
        area = np.cumsum(rungs * all_busy[:, np.newaxis], axis=0)
        nearer = (ladder[:, np.newaxis] < self.minutes).sum(axis=0)
        point = np.arange(ladder.shape[1])
        up_to_new = area[nearer, point] - (ladder[nearer, point] - self.minutes) * all_busy[nearer]
        return np.asarray((up_to_new + busy * (area[-1] - up_to_new)) @ calls / calls.sum())

    def best_posts(self, units: int, calls: Vector, busy: float) -> list[int]:
        """Add units greedily, then move each to its best post until none wants to move."""
        held: list[int] = []
        for _ in range(units):
            held.append(int(self.with_one_more(held, calls, busy).argmin()))
        settled = 0
        while settled < units:
            post = held.pop(0)
            drives = self.with_one_more(held, calls, busy)
            has_better = drives.min() < drives[post] - 1e-9
            held.append(int(drives.argmin()) if has_better else post)
            settled = 1 if has_better else settled + 1
        return sorted(held)
