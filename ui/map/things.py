"""What the map marks of a board."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import NamedTuple

from assistant.domain.board import Board
from assistant.domain.cases import Case, by_urgency
from assistant.domain.places import Precision
from assistant.domain.reports import Report
from assistant.domain.units import Status, Unit
from assistant.domain.whereabouts import is_tracked, position_of
from assistant.points import Point
from ui.look import words
from ui.look.theme import Tone
from ui.map.symbols import Shape, Symbol

_DOUBT_KM: dict[Precision | None, float] = {
    Precision.BLOCK: 0.1,
    Precision.STREET: 0.4,
    Precision.TOWN: 1.5,
}
# A whole city's speeds would bury the units, so only the slowest are written out.
_SPEEDS_MARKED = 12

CLOSED_ROAD = Symbol(Shape.CLOSURE, Tone.URGENT)
SLOW_ROAD = Symbol(Shape.PIN, Tone.WARNING)


class Thing(NamedTuple):
    id: str
    symbol: Symbol
    location: Point
    doubt_km: float = 0


def thing_for(work: Case | Report, board: Board) -> Thing | None:
    if isinstance(work, Case):
        symbol = Symbol(Shape.CASE, words.PRIORITY_TONES[work.priority])
        location, doubt = work.location, _DOUBT_KM.get(work.call.precision, 0)
    else:
        symbol = Symbol(Shape.REPORT, words.verdict(work, board)[1])
        location, doubt = work.location, _DOUBT_KM.get(work.precision, 0)
    return Thing(work.id, symbol, location, doubt) if location else None


def pins_at(places: Iterable[tuple[str, Point]]) -> list[Thing]:
    return [Thing(name, Symbol(Shape.PIN, Tone.PLAIN, True), place) for name, place in places]


def numbered_pins(candidates: Iterable[tuple[str, Point]], chosen: int) -> list[Thing]:
    """Only the chosen one is named, and it comes first."""
    pins = [
        Thing(
            name if nth == chosen else "",
            Symbol(Shape.CANDIDATE, Tone.PLAIN, nth == chosen, number=nth + 1),
            place,
        )
        for nth, (name, place) in enumerate(candidates)
    ]
    return sorted(pins, key=lambda pin: not pin.symbol.selected)


def kinds_on(board: Board, now: datetime, moves: int) -> list[tuple[object, Iterator[Thing]]]:
    """Most important first, each with what it depends on. Units also move as `moves` counts up."""
    sites = board.hospitals, board.stations
    return [
        ((board.reports, board.models), _work(board.reports.values(), board)),
        (board.cases, _scenes(board)),
        ((board.units, board.fixes, board.cases, sites, board.policy, moves), _units(board, now)),
        (sites, _sites(board)),
        ((board.closures, board.traffic_at(now)), _roads(board, now)),
    ]


def _work(records: Iterable[Case | Report], board: Board) -> Iterator[Thing]:
    return filter(None, (thing_for(each, board) for each in records))


def _scenes(board: Board) -> Iterator[Thing]:
    scenes = [c for c in board.cases.values() if not c.first(Status.TRANSPORTING) or c.awaited]
    yield from _work(sorted(scenes, key=by_urgency), board)


def _units(board: Board, now: datetime) -> Iterator[Thing]:
    placed = (unit for unit in board.units.values() if board.fix_of(unit).is_known)
    return (_thing_for_unit(unit, board, now) for unit in placed)


def _sites(board: Board) -> Iterator[Thing]:
    for hospital in board.hospitals.values():
        tone = Tone.CARE if hospital.can_accept else Tone.QUIET
        yield Thing(hospital.id, Symbol(Shape.HOSPITAL, tone), hospital.location)
    for station in board.stations.values():
        yield Thing(station.id, Symbol(Shape.STATION, Tone.QUIET), station.location)


def _roads(board: Board, now: datetime) -> Iterator[Thing]:
    for closure in board.closures.values():
        for nth, point in enumerate(closure.middles):
            yield Thing("" if nth else "closed", CLOSED_ROAD, point)
    reported = [each.condition for each in board.traffic_at(now)]
    for closed in (each for each in reported if each.is_closure):
        yield Thing("closed", CLOSED_ROAD, closed.course.middle)
    speeds = sorted((each.kmh, each.course.middle) for each in reported if each.kmh)
    for kmh, point in speeds[:_SPEEDS_MARKED]:
        yield Thing(f"{kmh:.0f} km/h", SLOW_ROAD, point)


def _thing_for_unit(unit: Unit, board: Board, now: datetime) -> Thing:
    symbol = Symbol(
        Shape.UNIT,
        words.standing(unit, now)[1],
        is_estimated=not is_tracked(board, unit, now),
        is_emergency=unit.emergency is not None,
    )
    return Thing(unit.id, symbol, position_of(board, unit, now).location)
