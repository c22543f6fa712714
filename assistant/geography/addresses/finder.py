"""Finding a place from what an operator types, and saying whether it is sure."""

from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache

import numpy as np

from assistant.domain.places import Precision
from assistant.geography.addresses import streets
from assistant.geography.addresses.arrays import PER_DEGREE, point
from assistant.geography.addresses.coordinates import read_coordinates
from assistant.geography.addresses.directory import Directory
from assistant.geography.addresses.matches import Found, Match
from assistant.geography.addresses.names import Fit, Names
from assistant.geography.addresses.readings import split_access
from assistant.geography.addresses.search import Candidate, Search
from assistant.geography.roads.snapping import Snapper
from assistant.geography.sources.content import Landmark
from assistant.points import Point, km_between, middle
from models.runtime.encoding import Vector

__all__ = ["Finder", "Found", "Match"]

_MOST_MATCHES = 8
_LONGEST_TEXT = 200
# Another place that fits within this of the best makes the best unsure.
_RIVAL = 0.75
# The two carriageways of a junction are one place, and so are a house's point and its range.
_SAME_PLACE_KM = 0.15
_AT_THE_HOUSE_KM = 0.06
_BY_THE_STREET_KM = 0.25
_AT_THE_JUNCTION_KM = 0.04
_BEYOND_THE_MAP_KM = 50
_MOST_NUMBERS = 2000
_AFTER_A_LABEL = Fit(1.0, True)
_SIDES = ("north", "east", "south", "west")


class Finder:
    """Without a directory, it still finds coordinates and the centre's own places."""

    def __init__(self, directory: Directory | None) -> None:
        self._directory = directory

    def find(self, text: str, own: Sequence[Landmark] = (), near: Point | None = None) -> Found:
        """`own` are the centre's places. Of equal matches, the one closest to `near` is first."""
        where = read_coordinates(text)
        if where and self._covers(where):
            return Found([self._position(where)], sure=True)
        found = self._named(" ".join(text.split())[:_LONGEST_TEXT], own, near)
        # 50 N 100 W is a house in Utah, as well as a point in Canada.
        if where is None or found.sure:
            return found
        north, east = where
        slips = (Point(east, north), Point(north, -east), Point(-north, east))
        meant = [self._position(each) for each in slips if self._covers(each)]
        return Found(
            [Match(str(where), where, Precision.COORDINATES, "outside the region"), *meant]
        )

    def nearest(self, point: Point) -> Match | None:
        """The address at a position, or else the street beside it."""
        if self._directory is None:
            return None
        found = _house_at(self._directory, point) or _street_at(self._directory, point)
        return self._match(found) if found else None

    def numbers_in(self, south_west: Point, north_east: Point) -> list[tuple[str, Point]]:
        """The mapped house numbers in a view. None at all if there are too many to draw."""
        if self._directory is None:
            return []
        houses = self._directory.houses
        found = streets.houses_in(houses, south_west, north_east)
        if len(found) > _MOST_NUMBERS:
            return []
        return [(houses.labels[houses.label[row]], point(houses.position[row])) for row in found]

    def edges_of(self, match: Match, roads: Snapper) -> tuple[int, ...]:
        """The roads that a match stands for: a street, a junction's arms, or the one beside it."""
        network, directory = roads.network, self._directory
        if match.precision is Precision.TOWN or directory is None:
            return ()
        if match.precision is Precision.STREET:
            if (name := directory.names.called(match.name)) is None:
                return ()
            return tuple(streets.edges_along(directory, name, match.location, network).tolist())
        if match.precision is Precision.JUNCTION:
            km = km_between(network.nodes, match.location)
            if km[node := km.argmin()] < _AT_THE_JUNCTION_KM:
                arms = (network.tail == node) | (network.head == node)
                return tuple(np.flatnonzero(arms).tolist())
        (edge,), _, (off_km,) = roads.snap([match.location])
        return (int(edge),) if off_km < _SAME_PLACE_KM else ()

    def _covers(self, where: Point) -> bool:
        if self._extent is None:
            return True
        return where.km_to(Point(*np.clip(where, *self._extent).tolist())) < _BEYOND_THE_MAP_KM

    @cached_property
    def _extent(self) -> tuple[Vector, Vector] | None:
        if self._directory is None or not len(points := self._directory.lines.points):
            return None
        return points.min(axis=0) / PER_DEGREE, points.max(axis=0) / PER_DEGREE

    def _position(self, where: Point) -> Match:
        closest = self.nearest(where)
        context = f"near {closest.name}" if closest else ""
        return Match(str(where), where, Precision.COORDINATES, context)

    def _named(self, text: str, own: Sequence[Landmark], near: Point | None) -> Found:
        address, access = split_access(text)
        found = self._candidates(address, own)
        if access and not _is_sure(_ranked(found, near)):
            # What looks like a flat may be part of a name, as in Parking Lot 7.
            whole = [each for each in self._candidates(text, own) if each.fit.cost < _RIVAL]
            if whole:
                found, access = whole, ""
        ranked = _ranked(found, near)
        access = ", ".join(filter(None, (ranked[0].flat if ranked else "", access)))
        return Found(_told_apart(list(map(self._match, ranked))), _is_sure(ranked), access)

    def _candidates(self, text: str, own: Sequence[Landmark]) -> list[Candidate]:
        found = list(_own_places(text, own))
        if self._directory is None:
            return found
        found += Search(self._directory).run(text)
        label, _, address = text.strip(" ,").partition(",")
        if label and address and all(each.fit.cost > _AFTER_A_LABEL.cost for each in found):
            # A business that is not on the map, and then its address. The crew needs both.
            found += [
                each._replace(
                    fit=each.fit.plus(_AFTER_A_LABEL), flat=f"{label}, {each.flat}".strip(" ,")
                )
                for each in Search(self._directory).run(address)
                if not each.precision.is_approximate
            ]
        return found

    def _match(self, found: Candidate) -> Match:
        context = [found.note]
        if directory := self._directory:
            if found.street is not None:
                beyond = _AT_THE_JUNCTION_KM if found.precision is Precision.JUNCTION else 0
                crossing = streets.cross_streets(directory, found.street, found.location, beyond)
                context.append(f"near {' and '.join(crossing)}" if crossing else "")
            town, postcode = directory.areas.town[found.area], directory.areas.postcode[found.area]
            # Where all is one town, the postcode says more.
            town = (town or postcode) if directory.areas.has_many_towns else (postcode or town)
            context.append(town if town != found.name else "")
        return Match(found.name, found.location, found.precision, ", ".join(filter(None, context)))


@lru_cache(maxsize=4)
def _index(names: tuple[str, ...]) -> Names:
    return Names.build(names)


def _own_places(text: str, own: Sequence[Landmark]) -> Iterator[Candidate]:
    if not own:
        return
    places = [place for place in own for _ in place.names]
    names = _index(tuple(name for place in own for name in place.names))
    for at, fit in names.meant_by(text, unfinished=True, slips=True).items():
        place = places[at]
        note = ", ".join(filter(None, (place.kind, place.town)))
        yield Candidate(place.names[0], place.location, Precision.LANDMARK, fit, note=note)


def _ranked(found: list[Candidate], near: Point | None) -> list[Candidate]:
    """The best first, and each place once."""
    found.sort(key=lambda c: (round(c.fit.cost, 2), near.km_to(c.location) if near else 0))
    kept: list[Candidate] = []
    for each in found:
        if not any(
            each.name == other.name and each.location.km_to(other.location) < _SAME_PLACE_KM
            for other in kept
        ):
            kept.append(each)
        if len(kept) == _MOST_MATCHES:
            break
    return kept


def _told_apart(matches: list[Match]) -> list[Match]:
    """Those that would read the same say which way they lie from the middle of them all."""
    told = []
    for match in matches:
        twins = [m.location for m in matches if (m.name, m.context) == (match.name, match.context)]
        if len(twins) > 1:
            east, north = middle(np.array(twins)).offsets_km(np.array([match.location]))[0]
            side = _SIDES[round(np.arctan2(east, north) / (np.pi / 2)) % 4]
            context = ", ".join(filter(None, (match.context, f"to the {side}")))
            match = match._replace(context=context)
        told.append(match)
    return told


def _is_sure(ranked: list[Candidate]) -> bool:
    if not ranked:
        return False
    best, *others = ranked
    if best.fit.doubtful or best.precision in (Precision.STREET, Precision.TOWN):
        return False
    return not any(
        other.fit.cost < best.fit.cost + _RIVAL
        and other.location.km_to(best.location) > _SAME_PLACE_KM
        for other in others
    )


def _house_at(directory: Directory, where: Point) -> Candidate | None:
    houses, km = directory.houses, _AT_THE_HOUSE_KM
    found = streets.houses_in(houses, where.moved(-km, -km), where.moved(km, km))
    if not len(found):
        return None
    row = found[km_between(houses.position[found] / PER_DEGREE, where).argmin()]
    name = int(houses.of_name.searchsorted(row, "right")) - 1
    title = directory.address(houses.labels[houses.label[row]], name)
    location, area = point(houses.position[row]), houses.area.item(row)
    return Candidate(title, location, Precision.ADDRESS, Fit(), area, name)


def _street_at(directory: Directory, where: Point) -> Candidate | None:
    lines = directory.lines
    if (found := streets.nearest_line(lines, where, _BY_THE_STREET_KM)) is None:
        return None
    line, side, share, location = found
    name, area = lines.name.item(line), lines.area.item(line)
    first, last = lines.ranges[line, side].tolist()
    if first < 0:
        return Candidate(directory.names.shown[name], location, Precision.STREET, Fit(), area, name)
    title = directory.address(str(first + 2 * int(share * (last - first) / 2)), name)
    return Candidate(title, location, Precision.INTERPOLATED, Fit(), area, name)
