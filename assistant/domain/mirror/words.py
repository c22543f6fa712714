"""Another system's words in ours: by the centre's table, or else as most systems use them."""

import re
from collections.abc import Mapping
from enum import StrEnum
from functools import lru_cache
from typing import TypeVar

from msgspec.structs import replace

from assistant.domain.cases import Ending, Priority
from assistant.domain.following import Translation
from assistant.domain.needs import Care
from assistant.domain.settings import CallType, Settings
from assistant.domain.units import Status, UnitKind
from models.runtime.encoding import category_key

T = TypeVar("T")
E = TypeVar("E", bound=StrEnum)


@lru_cache(4096)
def word_key(word: str) -> str:
    return re.sub(r"[\W_]", "", word.casefold()) or word


@lru_cache(4096)
def _parts(name: str) -> frozenset[str]:
    return frozenset(re.findall(r"[^\W_]+", name.casefold()) or [name])


def _common(synonyms: dict[E, str]) -> dict[str, E]:
    listed = ((ours, f"{ours}, {others}".split(", ")) for ours, others in synonyms.items())
    return {word_key(word): ours for ours, words in listed for word in words}


_STATUSES = _common(
    {
        Status.FREE: "available, avail, clear, cleared, in service, in quarters, at station, "
        "in station, at post, idle, ready, available in quarters, available on radio, "
        "cancelled, canceled, stood down",
        Status.ASSIGNED: "dispatched, dispatch, allocated, notified, alerted, acknowledged",
        Status.EN_ROUTE: "responding, mobile, on the way, en route to scene, staged, staging",
        Status.ON_SCENE: "at scene, arrived, on location, at patient, patient contact",
        Status.TRANSPORTING: "transport, to hospital, left scene, leaving scene, departed scene, "
        "conveying, en route to hospital",
        Status.AT_HOSPITAL: "at destination, arrived at hospital, transport complete, handover",
        Status.RETURNING: "returning to station, returning to quarters, returning to base",
        Status.OUT_OF_SERVICE: "oos, unavailable, not available, off duty, off shift, "
        "broken down, breakdown, maintenance",
    }
)
_KINDS = _common(
    {
        UnitKind.ALS: "medic, paramedic, advanced, advanced life support, als ambulance, micu",
        UnitKind.BLS: "ambulance, basic, emt, aid, basic life support, bls ambulance",
        UnitKind.PRIVATE: "private ambulance",
        UnitKind.POLICE: "patrol",
        UnitKind.TAXI: "cab",
        UnitKind.OTHER: "engine, truck, ladder, chief, supervisor, support, fire",
    }
)
# In a longer name, the first of these stands: an ALS engine cannot carry a patient.
_KINDS_BY_CAUTION = (
    *(UnitKind.OTHER, UnitKind.POLICE, UnitKind.TAXI),
    *(UnitKind.PRIVATE, UnitKind.BLS, UnitKind.ALS),
)
# Numbers are left to the table: 1 is the highest in some systems, and the lowest in others.
_PRIORITIES = _common(
    {
        Priority.HIGH: "critical, emergency, emergent, immediate, life threatening, echo, delta",
        Priority.MEDIUM: "moderate, urgent, normal, charlie, bravo",
        Priority.LOW: "minor, routine, non urgent, non emergency, alpha, omega",
    }
)
_ENDINGS = _common(
    {
        Ending.TRANSPORTED: "transport, conveyed, taken to hospital",
        Ending.TREATED: "treated on scene, treated and released, not transported, no transport",
        Ending.REFUSED: "refusal, declined, patient refused, against medical advice, ama",
        Ending.NO_PATIENT: "not found, no patient found, gone on arrival, unable to locate, "
        "unfounded, false alarm",
        Ending.CANCELLED: "canceled, cancel, stood down",
        Ending.DUPLICATE: "dup, merged",
    }
)
# These end a case without saying how.
_JUST_ENDED = {"closed", "close", "ended", "done", "complete", "completed", "finished", "cleared"}
# What a system that always fills the field puts there while a case is open.
_NOT_ENDED = {"none", "null", "nil", "na", "no", "false", "open", "pending", "active", "ongoing"}
_NOT_ENDED |= {"inprogress", "waiting", "queued", "new", "tbd", "-", "--"}


class Words:
    """Each method gives None for a word that is missing or not known."""

    def __init__(self, table: Translation, settings: Settings) -> None:
        self.settings = settings
        self._statuses = _STATUSES | _keyed(table.statuses)
        self._kinds = _KINDS | _keyed(table.kinds)
        self._priorities = _PRIORITIES | _keyed(table.priorities)
        self._endings = _ENDINGS | _keyed(table.endings)
        self._types = _keyed(table.types)
        self.units, self.stations, self.hospitals = map(
            _keyed, (table.units, table.stations, table.hospitals)
        )

    def status(self, word: str | None) -> Status | None:
        return self._statuses.get(word_key(word or ""))

    def kind(self, word: str | None) -> UnitKind | None:
        """A longer name, such as "Ambulance (ALS)", goes by the words in it."""
        if kind := self._kinds.get(word_key(word or "")):
            return kind
        parts = _parts((word or "").casefold().replace("life support", ""))
        if "non" in parts or "no" in parts:
            return None
        named = {self._kinds.get(part) for part in parts if part != "ambulance"}
        plain = UnitKind.BLS if "ambulance" in parts else None
        return next((each for each in _KINDS_BY_CAUTION if each in named), plain)

    def priority(self, word: str | None) -> Priority | None:
        return self._priorities.get(word_key(word or ""))

    def ending(self, word: str | None) -> Ending | None:
        return self._endings.get(word_key(word or ""))

    def is_ending(self, word: str) -> bool:
        return bool(self.ending(word)) or word_key(word) in _JUST_ENDED

    def is_no_ending(self, word: str) -> bool:
        return not self.ending(word) and word_key(word) in _NOT_ENDED

    def type(self, word: str) -> str:
        """A type that the centre does not have keeps its own name."""
        return self.call_type(self._types.get(word_key(word), word)).name

    def call_type(self, name: str) -> CallType:
        return _call_type(name, self.settings.call_types)


@lru_cache(1024)
def _call_type(name: str, types: tuple[CallType, ...]) -> CallType:
    """One that we do not have needs medics, and all that any of ours within its name needs."""
    if alike := [each for each in types if word_key(each.name) == word_key(name)]:
        return next((t for t in alike if t.name.casefold() == category_key(name)), alike[0])
    parts, usual = _parts(name), CallType(name, Priority.MEDIUM)
    within = (each for each in types if parts >= _parts(each.name))
    return replace(max([usual, *within], key=_gravity), name=name)


def _gravity(type: CallType) -> tuple[int, bool, bool]:
    return type.priority.urgency, type.care is Care.ALS, type.nearest_too


def _keyed(table: Mapping[str, T]) -> dict[str, T]:
    return {word_key(theirs): ours for theirs, ours in table.items()}
