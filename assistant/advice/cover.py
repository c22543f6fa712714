"""The stations' areas that would be left without cover if one unit went."""

import numpy as np
from numpy.typing import NDArray

from assistant.advice.ranking import Fleet
from assistant.points import Point, km_between

# No drive is quicker, so a station that is further off needs no search.
_FASTEST_KM_A_MINUTE = 3


def covered_only_by(fleet: Fleet, index: int) -> list[str]:
    """The stations that no other free ambulance reaches in time."""
    board, travel = fleet.situation.board, fleet.situation.travel
    is_free, minutes = fleet.available & ~fleet.partner, board.policy.cover_minutes
    if not (is_free[index] and fleet.fixes[index].is_known and board.stations):
        return []
    stations, free = list(board.stations.values()), fleet.here[is_free]
    places = np.array([station.location for station in stations])
    alone = np.flatnonzero(is_free) == index
    in_doubt: NDArray[np.bool_] = (
        km_between(places, fleet.here[index]) <= minutes * _FASTEST_KM_A_MINUTE
    )
    found = []
    while in_doubt.any():
        nth = int(in_doubt.argmax())
        in_doubt[nth] = False
        in_time = travel.within(minutes, stations[nth].location, free)
        if (in_time == alone).all():
            found.append(stations[nth].id)
        elif in_doubt.any() and len(others := free[in_time & ~alone]):
            # One search from a unit that covers this station settles all the others that it covers.
            nearest = Point(*others[km_between(others, places[nth]).argmin()].tolist())
            in_doubt &= ~travel.surely_reached(minutes, nearest, places)
    return found
