"""Times and routes from OSRM, corrected for the closures and the traffic that it does not know."""

from collections.abc import Collection, Mapping
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from assistant.domain.traffic import Course, OsrmState
from assistant.geography.roads.matching import follow, usual_travel
from assistant.geography.roads.snapping import Snapper
from assistant.geography.roads.travel import Bounded, Route, Travel, Trips
from assistant.points import Point
from models.runtime.encoding import Vector

if TYPE_CHECKING:
    from assistant.geography.osrm import Osrm

_TRIPS_KEPT = 50_000
# Less than this between two searches of one map is rounding.
_LEAST_DELAY_MINUTES = 0.001


class OsrmTravel(Travel):
    """The built-in router answers where OSRM does not, and always for whole matrices."""

    def __init__(
        self,
        osrm: "Osrm",
        roads: Snapper | None,
        closed: Collection[int],
        straight_line_kmh: float,
        slowed: Mapping[int, float],
    ) -> None:
        super().__init__(roads, closed, straight_line_kmh, slowed)
        self._osrm, self._snapper, self._barred = osrm, roads, frozenset(closed)
        self._usual = usual_travel(roads) if roads and (closed or slowed) else None
        self._answers: dict[tuple[Point, Point], float] = {}
        self._osrm_route = lru_cache(64)(osrm.route)

    def to(self, destination: Point, origins: ArrayLike) -> Trips:
        places = [Point(*each) for each in np.reshape(origins, (-1, 2)).tolist()]
        minutes = np.array(self._osrm_minutes(destination, places), np.float64)
        if self._osrm.state is not OsrmState.ANSWERING:
            # One ranking never mixes two routers' ideas of speed.
            self._answers = {}
            self._osrm_route.cache_clear()
            return super().to(destination, origins)
        if not (self._usual or np.isnan(minutes).any()):
            return Trips(minutes, np.ones(len(minutes), bool))
        own = super().to(destination, origins)
        has_answer = ~np.isnan(minutes) & np.isfinite(own.minutes)
        if self._usual:
            delay = own.minutes - self._usual.to(destination, origins).minutes
            minutes += np.where(delay > _LEAST_DELAY_MINUTES, delay, 0)
        return Trips(np.where(has_answer, minutes, own.minutes), own.by_road | has_answer)

    def to_at_least(self, destination: Point, origins: ArrayLike, needed: Vector) -> Bounded:
        """The built-in router's bound says nothing sure about OSRM's times, so all are exact."""
        if self._osrm.state is OsrmState.ANSWERING:
            return Bounded.exactly(self.to(destination, origins))
        return super().to_at_least(destination, origins, needed)

    def surely_reached(self, minutes: float, origin: Point, places: Vector) -> NDArray[np.bool_]:
        """None, as the built-in router's search says nothing sure about OSRM's times."""
        return np.zeros(len(places), bool)

    def has_gap(self, origins: ArrayLike, destination: Point) -> NDArray[np.bool_]:
        """OSRM's map may have the road that ours lacks."""
        gaps = super().has_gap(origins, destination)
        return gaps & ~self.to(destination, origins).by_road if gaps.any() else gaps

    def minutes(self, origin: Point, destination: Point) -> float:
        return float(self.to(destination, [origin]).minutes[0])

    def route(self, origin: Point, destination: Point) -> Route:
        """OSRM's, unless traffic delays this trip or that route takes a closed road."""
        own = super().route(origin, destination)
        usual = self._usual.minutes(origin, destination) if self._usual else own.total_minutes
        is_delayed = own.total_minutes > usual + _LEAST_DELAY_MINUTES
        if is_delayed or self._osrm.state is not OsrmState.ANSWERING:
            return own
        found = self._osrm_route(origin, destination)
        if found is None or self._takes_a_closed_road(found):
            return own
        return found._replace(ferries=own.ferries)

    def _osrm_minutes(self, destination: Point, origins: list[Point]) -> list[float]:
        """Only the units that have moved are asked about again."""
        if len(self._answers) > _TRIPS_KEPT:
            self._answers = {}
        known = self._answers
        new = [each for each in dict.fromkeys(origins) if (each, destination) not in known]
        for origin, minutes in zip(
            new, self._osrm.minutes_to(destination, new).tolist(), strict=True
        ):
            known[origin, destination] = minutes
        return [known[each, destination] for each in origins]

    def _takes_a_closed_road(self, route: Route) -> bool:
        if not (self._snapper and self._barred):
            return False
        course = Course((tuple(Point(*each) for each in route.points.tolist()),), is_directed=True)
        # Routes are many and never repeat, so they are kept out of the feeds' cache.
        followed = follow.__wrapped__(self._snapper, course)
        return any(each.edge in self._barred for each in followed.stretches)
