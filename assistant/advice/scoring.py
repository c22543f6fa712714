"""Scoring a crash: each occupant of each vehicle, and the crash by the worst of them."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, permutations
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from assistant.advice.kinds import kind_of
from assistant.domain.notification import Notification, Vehicle
from assistant.domain.pooling import pooled, pooled_facts
from assistant.domain.reports import Account, Score, rivals_of
from models.budget.scores import odds_factor, shift_odds
from models.crash.facts import level_of
from models.crash.model import CrashModel
from models.errors import ModelError
from models.library import Models
from models.runtime.facts import Value
from models.severity.facts import DELTA_V, OF_A_PERSON, is_covered

Surroundings = Callable[[Notification], dict[str, Value]]

# Every other fact is about the crash as a whole, whoever tells of it.
_OF_ONE_VEHICLE = {"body", "make", "vehicle_age", "emergency_use", "occupants", *OF_A_PERSON}
_OF_ONE_VEHICLE |= {"airbag", "side_airbag", "rollover", "impact", "impacts", DELTA_V, "fire"}
_OF_ONE_VEHICLE |= {"other_heavy", "other_motorcycle"}
# The work grows with the square of this, and is done on the centre's one thread.
_MOST_PAIRED = 8


class _Occupant(NamedTuple):
    """One account of one person. `name` is empty if their seat is not known."""

    facts: dict[str, Value]
    vehicle: Vehicle
    told_by: list[Notification]
    name: str = ""

    def account(self, need: float, with_delta_v: bool, among_several: bool) -> Account:
        scored = {
            name: each for name, each in self.facts.items() if with_delta_v or name != DELTA_V
        }
        whose = self.vehicle.words if among_several else ""
        return Account(float(need), kind_of(self.told_by, scored), self.facts, whose)

    def words(self, among_several: bool) -> str:
        if not among_several:
            return self.name or "someone in the vehicle"
        return f"{self.name or 'someone'} in the {self.vehicle.words}"


def score_crash(
    sources: Sequence[Notification], around: Surroundings, models: Models, base_rate: float
) -> Score | None:
    """Each figure is that of the person worst off. `around` gives a message's time and road."""
    readable = [source for source in sources if not source.is_unreadable]
    crash, severity = models.crash, models.severity
    if not readable or isinstance(crash, ModelError):
        return None
    covered, others = [], []
    for person in _everyone(readable, around):
        if severity and is_covered(person.facts):
            covered.append(person)
        else:
            others.append(person)

    # Explaining takes far longer than estimating, so only the worst account is explained.
    needs = _needs_without_delta_v(crash, others, base_rate)
    if severity and covered:
        needs += severity.need(base_rate).of_each(_facts(covered))
    people, several = others + covered, len(_vehicles(readable)) > 1
    accounts = [
        person.account(need, bool(severity) and is_covered(person.facts), several)
        for person, need in zip(people, needs, strict=True)
    ]
    neediest = accounts[people.index(_worst(people, needs))]
    facts = neediest.facts
    if severity and is_covered(facts):
        need, card = severity.need(base_rate).explained(facts), severity.card
    else:
        need, card = crash.score(facts, base_rate), crash.card
    score = Score(need, facts, level_of(facts), card.version, neediest.vehicle, neediest.kind)
    score = replace(score, rivals=rivals_of(neediest, accounts))
    if not (severity and covered):
        return score
    gravest = _worst(covered, severity.severe.of_each(_facts(covered)))
    severe = severity.severe.explained(gravest.facts)
    return replace(score, severe=severe, severe_for=gravest.words(several))


def _needs_without_delta_v(
    model: CrashModel, people: list[_Occupant], base_rate: float
) -> list[float]:
    rows = np.array([model.graph.encoder.row(each.facts) for each in people], np.float32)
    return list(shift_odds(model.graph(rows), odds_factor(model.held_out.base_rate, base_rate)))


def _facts(people: list[_Occupant]) -> list[dict[str, Value]]:
    return [each.facts for each in people]


def _worst(people: list[_Occupant], chances: list[float]) -> _Occupant:
    """Of equals, the fullest account, whatever order they came in."""
    highest = max(chances)
    equals = (each for each, chance in zip(people, chances, strict=True) if chance == highest)
    return max(
        equals,
        key=lambda each: (len(each.facts), len(each.told_by), repr(sorted(each.facts.items()))),
    )


def _everyone(sources: list[Notification], around: Surroundings) -> list[_Occupant]:
    """Each different account of a person, once."""
    people = {
        (frozenset(person.facts.items()), kind_of(person.told_by, person.facts)): person
        for anyone in _accounts(sources, around)
        for person in _occupants(anyone)
    }
    return list(people.values())


def _occupants(anyone: _Occupant) -> Iterator[_Occupant]:
    """One for each occupied seat, and one for whoever is told of without a seat."""
    facts, seats = anyone.facts, anyone.vehicle.seats
    if len(seats) == 1 and facts.get("occupants", 1) == 1:
        yield anyone._replace(facts=pooled_facts(facts, seats[0].facts), name=seats[0].name)
        return
    shared = {name: value for name, value in facts.items() if name not in OF_A_PERSON}
    for seat in seats:
        yield anyone._replace(facts=shared | seat.facts, name=seat.name)
    seated = {fact for seat in seats for fact in seat.facts.items()}
    if not seats or not facts.items() - shared.items() <= seated:
        yield anyone._replace(name="the driver" if facts.get("driver") else "")


def _accounts(sources: list[Notification], around: Surroundings) -> Iterator[_Occupant]:
    """Each vehicle as its own source tells of it, then with each other source, then with all.

    What another source adds can raise a vehicle's figure, but its own figure and kind stand.
    """
    sources = sorted(sources, key=lambda each: (each.format, each.source, repr(each.facts)))
    speaking = _speaking(sources)
    positions = [each for each in sources if each not in speaking]
    groups = [[each] for each in speaking]
    groups += map(list, combinations(speaking[:_MOST_PAIRED], 2))
    for group in (*groups, speaking):
        crash = pooled(group + positions)
        common = {name: value for name, value in crash.facts.items() if name not in _OF_ONE_VEHICLE}
        common = around(crash) | common
        vehicles = [(vehicle, source) for source in group for vehicle in source.told_of]
        for vehicle, source in vehicles:
            yield _Occupant(common | vehicle.facts, vehicle, [source])
        for (vehicle, source), (other, its_source) in permutations(vehicles[:_MOST_PAIRED], 2):
            if _may_be_one(vehicle, other):
                facts = common | pooled_facts(other.facts, vehicle.facts)
                yield _Occupant(facts, vehicle, [source, its_source])


def _speaking(sources: list[Notification]) -> list[Notification]:
    """A bare position is not a vehicle, unless it is all that there is."""
    return [each for each in sources if not each.is_bare_position] or sources


def _vehicles(sources: list[Notification]) -> list[Vehicle]:
    return [vehicle for source in _speaking(sources) for vehicle in source.told_of]


def _may_be_one(vehicle: Vehicle, other: Vehicle) -> bool:
    """Two messages from one vehicle, or a phone that names none and may have been in this one."""
    if vehicle.has_vin and vehicle.id == other.id:
        return True
    return vehicle.is_named and not other.is_named
