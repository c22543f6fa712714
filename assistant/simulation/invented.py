"""Made-up calls and crash reports for the demo town."""

import random
from collections.abc import Iterator
from datetime import datetime, timedelta

import msgspec

from assistant.domain.cases import Call
from assistant.domain.settings import CRASH_TYPE, FORMAT_1_TYPES
from assistant.feeds.native import CrashReport
from assistant.simulation import town
from assistant.simulation.script import Cue, ScriptedCall, ScriptedMessage, invented_job
from models.runtime.facts import Value

_MINUTES_BETWEEN_CUES = 8.5
_SHARE_OF_REPORTS = 0.2
_COMMON = ("Sick person", "Injury", "Abdominal pain", "Difficulty breathing", "Drugs or alcohol")
# A fixed list, so that the opening scene stays as it is when the table of types grows.
_TYPES = [*(each.name for each in FORMAT_1_TYPES), *_COMMON * 4]
_AGES = {"Sick child": (1, 12), "Labour": (19, 41), "Stroke": (55, 92), "Chest pain": (42, 90)}

_Facts = dict[str, Value | None]
_ROLLOVER: _Facts = {
    "body": "SUV",
    "rollover": True,
    "airbag": True,
    "belt": False,
    "impact": "left",
    "side_airbag": True,
    "age": 67,
    "delta_v_kmh": 58,
}
_SHUNT: _Facts = {"body": "car", "rollover": False, "airbag": False, "belt": True, "impact": "rear"}
_CRASHES: tuple[_Facts, ...] = (
    _ROLLOVER,
    _SHUNT,
    {"body": "car", "airbag": True, "belt": True, "impact": "front", "vehicles": 2},
    {"body": "motorcycle", "vehicles": 2},
    {},
)


def invented_cues(start: datetime, handover: datetime) -> Iterator[Cue]:
    """A shift from `start`, in which a hard crash is reported as the operator takes over."""
    chance, at = random.Random(7), start
    while (at := at + timedelta(minutes=chance.uniform(5, 11))) < handover - timedelta(minutes=2):
        yield _call(chance, at, chance.choice(_TYPES))
    yield _report(chance, handover - timedelta(seconds=50), _SHUNT)
    yield _call(chance, handover - timedelta(seconds=45), "Abdominal pain")
    yield _report(chance, handover - timedelta(seconds=5), _ROLLOVER)
    at = handover
    while True:
        at += timedelta(minutes=1 + chance.expovariate(1 / (_MINUTES_BETWEEN_CUES - 1)))
        if chance.random() < _SHARE_OF_REPORTS:
            yield _report(chance, at, chance.choice(_CRASHES))
        else:
            yield _call(chance, at, chance.choice(_TYPES))


def _call(chance: random.Random, at: datetime, kind: str) -> ScriptedCall:
    place, location = town.address(chance, at_corner=kind in (CRASH_TYPE, "Pedestrian struck"))
    call = Call(
        kind,
        place=place,
        location=location,
        age=chance.randint(*_AGES.get(kind, (17, 88))),
        sex="female" if kind == "Labour" or chance.random() < 0.5 else "male",
        police=kind in (CRASH_TYPE, "Shooting", "Stabbing") or None,
        # Numbers from 555-0100 to 555-0199 are kept for fiction.
        caller=f"555-01{chance.randrange(100):02}",
    )
    return ScriptedCall(at, call, invented_job(chance))


def _report(chance: random.Random, at: datetime, facts: _Facts) -> ScriptedMessage:
    place, location = town.address(chance, at_corner=True)
    report = CrashReport(
        time=at.isoformat(),
        latitude=location.latitude,
        longitude=location.longitude,
        accuracy_m=chance.choice([8, 15, 30]),
        place=place,
        facts={"age": chance.randint(22, 75), "sex": chance.choice(["male", "female"]), **facts},
        hazards=("Fuel leak",) if facts is _ROLLOVER else (),
    )
    return ScriptedMessage(at, msgspec.json.encode(report))
