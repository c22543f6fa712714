"""What is known about a call when it is taken. The fields are Kiviladze's, with the place added."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from models.runtime.facts import AGE, HOUR, SEX, WEEKDAY, Fact, choice, counted, flag, number

FACTS: dict[str, Fact] = {
    fact.name: fact
    for fact in (
        choice("type", "{}"),
        Fact("priority", "choice", lambda name: f"{name.capitalize()} priority"),
        choice("code", "Triage code: {}"),
        choice("area", "Area: {}"),
        choice("zone", "Zone: {}"),
        flag("street_corner", "At a street corner", "At an address"),
        AGE,
        SEX,
        flag("police", "Police also called", "No police"),
        flag("fire", "Fire service also called", "No fire service"),
        HOUR,
        WEEKDAY,
        number(
            "recent_calls", counted("call in the last month", "calls in the last month"), 0, 1e6
        ),
        number(
            "recent_hospitalizations",
            counted("hospital trip in the last year", "hospital trips in the last year"),
            0,
            1e6,
        ),
        number("days_since_hospital", "Last taken to hospital {:.0f} days ago", 0, 366),
    )
}

CALLER_HISTORY = ("recent_calls", "recent_hospitalizations", "days_since_hospital")

STREET_CORNER = r"\pL.*(?:/| & ).*\pL"
_STREET_CORNER = re.compile(STREET_CORNER.replace(r"\pL", r"[^\W\d]"))

_DAY = 86_400
MONTH_SECONDS, YEAR_SECONDS = 30 * _DAY, 365 * _DAY


def is_street_corner(place: str) -> bool:
    return bool(_STREET_CORNER.search(place))


def caller_key(number: str) -> str:
    """A phone number without its punctuation. Empty where it cannot tell callers apart."""
    digits = re.sub(r"\D", "", number).lstrip("0")
    return digits if len(digits) >= 4 else ""


class EarlierCall(NamedTuple):
    """Times in Unix seconds. `transported` is when the patient left for hospital, if ever."""

    received: float
    transported: float | None


def caller_history(now: float, earlier: Iterable[EarlierCall]) -> dict[str, float]:
    """The caller's history as it stood at `now`. Whatever happened later is left out."""
    calls, trips = 0, []
    for received, transported in earlier:
        calls += now - MONTH_SECONDS <= received < now
        if transported is not None and received < now and now - YEAR_SECONDS <= transported < now:
            trips.append(transported)
    history: dict[str, float] = {"recent_calls": calls, "recent_hospitalizations": len(trips)}
    if trips:
        history["days_since_hospital"] = (now - max(trips)) // _DAY
    return history
