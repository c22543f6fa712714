"""Joining a feed's address to a position, and a position to an address."""

from typing import NamedTuple

from assistant.domain.board import Board
from assistant.domain.notification import Notification
from assistant.domain.places import Precision
from assistant.faults import log_fault
from assistant.geography.region import Region
from assistant.geography.sources.content import Landmark
from assistant.points import Point


class Placed(NamedTuple):
    """`location` is set only if it was looked up, and `near` only if the sender gave a position."""

    near: str = ""
    location: Point | None = None
    precision: Precision | None = None


def own_landmarks(board: Board) -> tuple[Landmark, ...]:
    """A supervisor's place that has a hospital's or a station's name gives it other names."""
    named = {
        **{
            each.id: Landmark((each.id,), "station", each.location)
            for each in board.stations.values()
        },
        **{
            each.id: Landmark((each.id,), "hospital", each.location)
            for each in board.hospitals.values()
        },
    }
    for place in board.places.values():
        known = named.get(place.id, Landmark((), "place", place.location))
        named[place.id] = known._replace(names=(place.id, *place.other_names))
    return tuple(named.values())


def placed(crash: Notification, region: Region | None, board: Board) -> Placed:
    """A fault in the search must not lose the report."""
    try:
        return _looked_up(crash, region, board)
    except Exception as error:
        log_fault(error)
        return Placed()


def _looked_up(crash: Notification, region: Region | None, board: Board) -> Placed:
    """Of several places that an address could be, none is taken: that is for an operator."""
    if region and crash.location:
        nearest = region.finder.nearest(crash.location)
        return Placed(nearest.name if nearest else region.roads.street_at(crash.location))
    return surely_placed(crash.place, region, board)


def surely_placed(place: str, region: Region | None, board: Board) -> Placed:
    if region and place:
        found = region.finder.find(place, own_landmarks(board))
        if found.sure:
            return Placed("", found.matches[0].location, found.matches[0].precision)
    return Placed()
