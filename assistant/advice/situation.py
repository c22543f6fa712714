"""All that advice depends on, at one moment."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from numpy.typing import ArrayLike

from assistant.advice.arrivals import Arrivals
from assistant.advice.drives import Drives
from assistant.domain.board import Board
from assistant.domain.cases import Case, Priority
from assistant.domain.units import Fix, Unit
from assistant.domain.whereabouts import position_of
from assistant.geography.roads.travel import Travel
from assistant.points import Point
from models.calls.durations import TimeUntilFree
from models.calls.model import Estimates
from models.library import Models


@dataclass(frozen=True)
class Situation:
    """Without a call model there is no `until_free`, and `estimates` gives None."""

    board: Board
    now: datetime
    travel: Travel
    estimates: Callable[[Case], Estimates | None]
    until_free: TimeUntilFree | None
    models: Models

    def position(self, unit: Unit) -> Fix:
        return position_of(self.board, unit, self.now)

    @cached_property
    def arrivals(self) -> Arrivals:
        return Arrivals(self.board, self.now, self.models.travel)

    def drives_to(self, destination: Point, origins: ArrayLike, priority: Priority) -> Drives:
        """The drives if they began now."""
        trips = self.travel.to(destination, origins)
        return self.arrivals.drives(trips, origins, destination, priority)
