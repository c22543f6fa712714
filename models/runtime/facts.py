"""A fact is one thing that may be known about a case. An absent fact is unknown, never "no"."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

Value = bool | int | float | str
Facts = Mapping[str, Value]


@dataclass(frozen=True)
class Fact:
    """A fact's name, the values that it takes, and how an operator reads it."""

    name: str
    kind: Literal["flag", "number", "choice"]
    words: Callable[[Any], str]
    choices: tuple[str, ...] = ()
    limits: tuple[float, float] = (-math.inf, math.inf)

    def objection(self, value: object) -> str | None:
        """Why this fact cannot take the value, or None if it can."""
        if self.kind == "flag":
            return None if isinstance(value, bool) else "must be true or false"
        if self.kind == "number":
            low, high = self.limits
            is_number = isinstance(value, int | float) and not isinstance(value, bool)
            fits = is_number and low <= value <= high  # type: ignore[operator]
            return None if fits else f"must be a number from {low:g} to {high:g}"
        if self.choices and value not in self.choices:
            return f"must be one of: {', '.join(self.choices)}"
        return None if isinstance(value, str) else "must be text"


def flag(name: str, yes: str, no: str) -> Fact:
    return Fact(name, "flag", lambda value: yes if value else no)


def number(name: str, words: str | Callable[[Any], str], low: float, high: float) -> Fact:
    return Fact(name, "number", words.format if isinstance(words, str) else words, (), (low, high))


def choice(name: str, words: str, choices: str = "") -> Fact:
    """A fact with named values, listed with commas. Without a list, any text will do."""
    return Fact(name, "choice", words.format, tuple(choices.split(", ")) if choices else ())


def counted(one: str, many: str) -> Callable[[float], str]:
    return lambda count: f"{count:.0f} {one if count == 1 else many}"


def _age_words(years: float) -> str:
    if years >= 2:
        return f"Aged {years:.0f}"
    if years >= 1 / 6:
        return f"Aged {years * 12:.0f} months"
    return f"Aged {years * 365.25:.0f} days"


WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")

HOUR = number("hour", lambda hour: f"Between {hour:02.0f}:00 and {hour:02.0f}:59", 0, 23)
WEEKDAY = number("weekday", lambda day: f"On a {WEEKDAYS[int(day)]}", 0, 6)
AGE = number("age", _age_words, 0, 120)
SEX = Fact("sex", "choice", str.capitalize, ("male", "female"))
