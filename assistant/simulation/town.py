"""A made-up town on a river: its streets, stations, hospitals and units."""

import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from assistant.advice.posting.demand import Demand
from assistant.centre.commands.setup import PutAll, PutHospital, PutStation, PutUnit
from assistant.domain.units import UnitKind
from assistant.geography.region import Region
from assistant.geography.roads.network import RoadClass
from assistant.geography.sources.ways import Way
from assistant.points import Point

NAME = "Alder Ford"

_CENTRE = Point(44.0, -101.0)
_BLOCK_KM = 0.27
_TREES = "Ash Beech Birch Cedar Cherry Elm Fir Hazel Holly Juniper Larch Laurel Linden Maple"
_TRADES = "Mill Market Abbey Castle Chapel Cooper Forge Harbour Mason Orchard Quarry Tanner Weaver"
STREETS = [f"{name} St" for name in f"{_TREES} {_TRADES}".split()]
_ORDINALS = {1: "st", 2: "nd", 3: "rd", 21: "st", 22: "nd", 23: "rd", 31: "st", 32: "nd", 33: "rd"}
AVENUES = [f"{number}{_ORDINALS.get(number, 'th')} Ave" for number in range(1, 36)]

_MAIN_STREETS, _MAIN_AVENUES = (4, 15, 22), (5, 12, 21, 29)
RIVER = 8
_ONE_WAY = {16: 1, 17: -1}
_LIMIT_AND_LANES = {
    RoadClass.FREEWAY: (90, 4),
    RoadClass.RAMP: (50, 1),
    RoadClass.MAIN: (50, 4),
    RoadClass.SECONDARY: (40, 2),
    RoadClass.STREET: (30, 2),
}

_STATIONS = {
    "Central": (17, 15),
    "Northgate": (12, 22),
    "Eastfield": (29, 17),
    "Southbank": (21, 4),
    "Westway": (5, 10),
}
_HOSPITALS = {
    "General Hospital": ((20, 17), ("trauma", "cardiac", "stroke", "burns")),
    "Riverside Hospital": ((11, 6), ("cardiac", "maternity")),
    "Children's Hospital": ((27, 21), ("children", "maternity")),
}
_UNITS = {
    "Central": ("M11", "M12", "B13"),
    "Northgate": ("M21", "B22"),
    "Eastfield": ("M31", "B32", "P1"),
    "Southbank": ("M41", "B42"),
    "Westway": ("M51", "B52", "T1"),
}
_KINDS = {"M": UnitKind.ALS, "B": UnitKind.BLS, "P": UnitKind.PRIVATE, "T": UnitKind.TAXI}


def corner(avenue: float, street: float) -> Point:
    """Where an avenue meets a street. The grid bends, as if it had followed the land."""
    east = (avenue - len(AVENUES) / 2) * _BLOCK_KM
    river_blocks = 0.7 if street > RIVER else 0.0
    north = (street - len(STREETS) / 2 + river_blocks) * _BLOCK_KM
    return _CENTRE.moved(
        east + 0.22 * math.sin(north * 0.8) + 0.06 * north,
        north + 0.3 * math.sin(east * 0.6 + 0.7) - 0.05 * east,
    )


@cache
def is_built_up(avenue: float, street: float) -> bool:
    across, up = avenue / (len(AVENUES) - 1) * 2 - 1, street / (len(STREETS) - 1) * 2 - 1
    return math.hypot(across, up) < 1.02 + 0.1 * math.sin(5 * math.atan2(up, across))


def address(chance: random.Random, at_corner: bool = False) -> tuple[str, Point]:
    """Somewhere in town, more often near the middle."""
    while True:
        avenue = round(chance.triangular(0, len(AVENUES) - 2))
        street = round(chance.triangular(0, len(STREETS) - 1))
        if is_built_up(avenue, street) and is_built_up(avenue + 1, street):
            break
    if at_corner:
        return f"{STREETS[street]} / {AVENUES[avenue]}", corner(avenue, street)
    along = chance.random()
    number = first_number(avenue) + int(along * 99)
    return f"{number} {STREETS[street]}", corner(avenue + along, street)


def ways() -> list[Way]:
    return [*_streets(), *_avenues(), *_bypass()]


def first_number(avenue: int) -> int:
    """Each block starts a hundred: 1200 is at 12th Avenue."""
    return (avenue + 1) * 100


def demand(roads: Region) -> Demand:
    chance, calls = random.Random(5), 1700
    places = np.array([address(chance)[1] for _ in range(calls)])
    return replace(
        Demand.from_past(places, np.arange(calls) % 72, roads.network), source="made-up calls"
    )


def _way(
    stops: Sequence[tuple[float, float]], road_class: RoadClass, name: str, one_way: bool = False
) -> Way:
    limit, lanes = _LIMIT_AND_LANES[road_class]
    return Way(stops, [corner(*stop) for stop in stops], road_class, name, one_way, limit, lanes)


def _streets() -> Iterator[Way]:
    for street, name in enumerate(STREETS):
        stops = [(avenue, street) for avenue in range(len(AVENUES)) if is_built_up(avenue, street)]
        yield _way(stops, _grade(street, _MAIN_STREETS), name)


def _avenues() -> Iterator[Way]:
    """Only main avenues bridge the river. Some others end at parks, and two are one-way."""
    chance = random.Random(3)
    for avenue, name in enumerate(AVENUES):
        grade = _grade(avenue, _MAIN_AVENUES)
        for street in range(len(STREETS) - 1):
            stops = [(avenue, street), (avenue, street + 1)]
            is_cut = chance.random() < 0.2 and grade is RoadClass.STREET
            is_river = street == RIVER and grade is not RoadClass.MAIN
            if all(is_built_up(*stop) for stop in stops) and not (is_cut or is_river):
                direction = _ONE_WAY.get(avenue, 0) if street > RIVER else 0
                yield _way(stops[:: direction or 1], grade, name, bool(direction))


def _bypass() -> Iterator[Way]:
    def bypass_corner(avenue: float) -> tuple[float, float]:
        return avenue, 28.3 - ((avenue - 15) / 7.5) ** 2

    yield _way(
        [bypass_corner(avenue) for avenue in range(-3, 39)], RoadClass.FREEWAY, "North Bypass"
    )
    for avenue in _MAIN_AVENUES:
        last = max(street for street in range(len(STREETS)) if is_built_up(avenue, street))
        yield _way([(avenue, last), bypass_corner(avenue)], RoadClass.RAMP, AVENUES[avenue])


def _grade(line: int, mains: tuple[int, ...]) -> RoadClass:
    if line in mains:
        return RoadClass.MAIN
    return RoadClass.SECONDARY if line % 4 == 2 else RoadClass.STREET


def resources() -> PutAll:
    return PutAll(
        (
            *(PutStation(name, corner(*at)) for name, at in _STATIONS.items()),
            *(PutHospital(name, corner(*at), cares) for name, (at, cares) in _HOSPITALS.items()),
            *(
                PutUnit(sign, station, _KINDS[sign[0]])
                for station, signs in _UNITS.items()
                for sign in signs
            ),
        )
    )
