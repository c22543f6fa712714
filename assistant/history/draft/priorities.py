"""Which of a centre's own priorities are low, medium and high."""

import re

import pandas as pd

from assistant.domain.cases import Priority
from assistant.history.draft.findings import Findings, Guess

# The first that matches decides, so that "non-emergency" is not taken for an emergency.
_WORDS = {
    Priority.LOW: r"non.?(?:emerg|urgent|life)|routine|\b(?:low|green|alpha|omega|cold)\b",
    Priority.MEDIUM: r"urgent|\b(?:medium|moderate|amber|yellow|bravo|charlie)\b",
    Priority.HIGH: r"emergen|immediate|critical|life.threat|\b(?:high|red|purple|delta|echo|hot)\b",
}
PRIORITY_WORDS = "|".join(_WORDS.values())
# The Medical Priority Dispatch System's levels. Other schemes have fewer letters, with A on top.
_LETTERS = dict.fromkeys("DE", Priority.HIGH) | dict.fromkeys("BC", Priority.MEDIUM)
_LETTERS |= dict.fromkeys("AO", Priority.LOW)
_FEWEST_LETTERS = 4
_FEWEST_TIMED = 100
_WEAKEST_TREND = 0.05


def guess_levels(found: Findings) -> None:
    """An empty level is one that the person must fill in."""
    if not (column := found.column("priority")):
        return
    written = sorted(found.whole.text(column).dropna().unique())
    if not (own := [value for value in written if value.casefold() not in list(Priority)]):
        return
    levels = {value: level for value in own if (level := _by_wording(value))}
    notes = ["Words are judged by their meaning."] if levels else []
    if len(letters := {v: _LETTERS[v] for v in own if v in _LETTERS}) >= _FEWEST_LETTERS:
        levels |= letters
        notes.append("Letters are taken to rise from A to E.")
    if numbered := _by_speed(found, column, [value for value in own if value not in levels]):
        levels |= numbered
        notes.append("Numbers are in thirds, high at the end that crews reached sooner.")
    found.values["priority"] = {_as_read(value): levels.get(value, "") for value in own}
    found.value_notes["priority"] = (
        f"A guess. {' '.join(notes)}"
        if levels
        else "Say which of low, medium and high each one is."
    )
    why = "the priority as it is written, which is finer than three levels"
    found.guesses.setdefault("code", Guess(column, found.guesses["priority"].sureness, why))


def _by_wording(value: str) -> Priority | None:
    return next((level for level, words in _WORDS.items() if re.search(words, value, re.I)), None)


def _by_speed(found: Findings, column: str, values: list[str]) -> dict[str, Priority]:
    """Centres differ on whether 1 is the most urgent. Their response times say which this is."""
    numbers = {value: int(digits[0]) for value in values if (digits := re.search(r"\d+", value))}
    timed = pd.DataFrame(
        {"number": found.table.text(column).map(numbers), "minutes": found.moments.get("on_scene")}
    ).dropna()
    if len(timed) < _FEWEST_TIMED:
        return {}
    trend = timed.astype(float).corr("spearman")["number"]["minutes"]
    if not abs(trend) > _WEAKEST_TREND:
        return {}
    ranked = sorted(set(numbers.values()), reverse=bool(trend < 0))
    levels = (Priority.HIGH, Priority.MEDIUM, Priority.LOW)
    return {value: levels[3 * ranked.index(n) // len(ranked)] for value, n in numbers.items()}


def _as_read(value: str) -> str:
    """A number loses its padding before it is translated: 03 and 3.0 are both 3."""
    return re.sub(r"^0*(\d+)(?:[.,]0+)?$", r"\1", value)
