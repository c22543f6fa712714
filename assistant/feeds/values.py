"""Values as they come in messages. A malformed one is unknown, and the rest is still used."""

import math
from datetime import UTC, datetime

from assistant.geo import Point
from models.crash.facts import FACTS
from models.runtime.facts import Value

_TRUTH = {"true": True, "1": True, "false": False, "0": False}


def number(text: object) -> float | None:
    try:
        value = float(str(text))
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def truth(text: str) -> bool | None:
    return _TRUTH.get(text.casefold())


def iso_time(text: str) -> datetime | None:
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        return None
    return plausible(moment if moment.tzinfo else moment.replace(tzinfo=UTC))


def plausible(moment: datetime) -> datetime | None:
    return moment if 1971 < moment.year < 2200 else None


def position(latitude: object, longitude: object) -> Point | None:
    """Senders without a fix report zeros, which must never be plotted."""
    north, east = number(latitude), number(longitude)
    if north is None or east is None or north == east == 0:
        return None
    point = Point(north, east)
    return None if point.objection() else point


def known_facts(**facts: Value | None) -> dict[str, Value]:
    return {
        name: value
        for name, value in facts.items()
        if value is not None and not FACTS[name].objection(value)
    }


def details(*pairs: tuple[str, object]) -> tuple[tuple[str, str], ...]:
    return tuple((label, str(value)) for label, value in pairs if value)
