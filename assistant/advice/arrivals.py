"""When a unit would arrive: its turnout, and then its drive."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from assistant.advice.drives import Drives, estimate_drives
from assistant.clock import minutes_between
from assistant.domain.board import Board
from assistant.domain.cases import Priority
from assistant.domain.units import Status, Unit
from assistant.domain.whereabouts import position_of
from assistant.geography.roads.travel import Trips
from assistant.points import Point, km_between
from models.calls.durations import Minutes
from models.runtime.encoding import Vector
from models.trips.journeys import Journeys
from models.trips.spread import Spread
from models.trips.travel import AnyTravelModel
from models.trips.turnout import USUAL_TURNOUT, Start
from models.trips.usual import SIREN_SHARE

AT_THE_STATION_KM = 0.15


@dataclass(frozen=True)
class Arrivals:
    """Each time is a median with its 10-90% range. `trips` are what `Travel` gives, or minutes."""

    board: Board
    now: datetime
    model: AnyTravelModel | None = None

    def drive(
        self, trips: Trips | ArrayLike, origins: ArrayLike, destination: Point, priority: Priority
    ) -> Spread:
        return self.drives(trips, origins, destination, priority).shown

    def drives(
        self, trips: Trips | ArrayLike, origins: ArrayLike, destination: Point, priority: Priority
    ) -> Drives:
        if not isinstance(trips, Trips):
            minutes = np.atleast_1d(np.asarray(trips, np.float64))
            trips = Trips(minutes, np.isfinite(minutes))
        starts, local = np.asarray(origins, np.float64).reshape(-1, 2), self._local
        ends = np.full(starts.shape, destination)
        when = SIREN_SHARE[priority], local.hour + local.minute / 60, local.weekday()
        alike = (np.full(len(starts), each, float) for each in when)
        journeys = Journeys(trips.minutes, km_between(starts, ends), starts, ends, *alike)
        return estimate_drives(self.model, journeys, trips.by_road)

    def start(self, unit: Unit, here: Point | None = None) -> Start:
        """A unit on a case starts when that is over. `here` saves working out where it is."""
        if unit.case:
            return Start.QUEUED
        return Start.AT_REST if self._is_in(unit, here) else Start.ON_THE_ROAD

    def turnout(self, unit: Unit | Start, priority: Priority) -> Minutes:
        """For a unit as it is before it gets the case."""
        start = unit if isinstance(unit, Start) else self.start(unit)
        learned = self.model.turnout(start, priority, self._local.hour) if self.model else None
        return learned or USUAL_TURNOUT[start]

    def turnout_if_diverted(self, unit: Unit, priority: Priority) -> Minutes:
        """A crew that is not rolling yet still has the rest of its turnout to do."""
        rolling = self.turnout(Start.ON_THE_ROAD, priority)
        if unit.status is not Status.ASSIGNED or not self._is_at_a_station(unit):
            return rolling
        spent = max(0, minutes_between(unit.since, self.now))
        whole = self.turnout(Start.AT_REST, priority)
        return Minutes(*(max(a - spent, b) for a, b in zip(whole, rolling, strict=True)))

    def _is_in(self, unit: Unit, here: Point | None) -> bool:
        station = self.board.stations.get(unit.waits_at)
        if station is None:
            return unit.status is not Status.RETURNING
        here = here or position_of(self.board, unit, self.now).location
        return here.km_to(station.location) <= AT_THE_STATION_KM

    def _is_at_a_station(self, unit: Unit) -> bool:
        """Any will do, as a unit gives up its post when it gets a case."""
        here = position_of(self.board, unit, self.now).location
        if here not in self._is_a_station:
            km = km_between(self._stations, here)
            self._is_a_station[here] = bool((km <= AT_THE_STATION_KM).any())
        return self._is_a_station[here]

    @cached_property
    def _stations(self) -> Vector:
        return np.array([each.location for each in self.board.stations.values()]).reshape(-1, 2)

    @cached_property
    def _is_a_station(self) -> dict[Point, bool]:
        return {}

    @cached_property
    def _local(self) -> datetime:
        return self.now.astimezone(self.board.zone)
