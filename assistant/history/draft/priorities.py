"""Which of a centre's own priorities are low, medium and high."""

import re

import numpy as np

from assistant.domain.cases import Priority
from assistant.history.draft.findings import Findings, Guess, Sureness

# The first that matches decides, so that "non-emergency" is not taken for an emergency.
_WORDS = {
    Priority.LOW: r"non.?(?:emerg|urgent|life)|routine|\b(?:low|green|alpha|omega|cold)\b",
    Priority.MEDIUM: r"urgent|\b(?:medium|moderate|amber|yellow|bravo|charlie)\b",
    Priority.HIGH: r"emergen|immediate|critical|life.threat|\b(?:high|red|purple|delta|echo|hot)\b",
}
PRIORITY_WORDS = "|".join(_WORDS.values())
_FEWEST_TIMED = 20
# The slowest priority must take this much longer to reach than the fastest, to be told from it.
_CLEARLY_SLOWER = 1.1


def guess_levels(found: Findings) -> None:
    """An empty level is one that the person must fill in."""
    if not (column := found.column("priority")):
        return
    own = [
        v
        for v in sorted(found.whole.text(column).dropna().unique())
        if v.casefold() not in list(Priority)
    ]
    if not own:
        return
    by_words = {value: level for value in own if (level := _by_wording(value))}
    if len(by_words) > len(own) / 2:
        levels, note = by_words, f"{Sureness.LIKELY.capitalize()}: judged by their wording."
    elif levels := _by_speed(found, column):
        note = f"{Sureness.GUESS.capitalize()}: those that crews reached soonest are taken as high."
    else:
        note = "Say which of low, medium and high each one is."
    found.values["priority"] = {_as_read(value): levels.get(value, "") for value in own}
    found.value_notes["priority"] = note
    why = "the priority as it is written, which is finer than three levels"
    found.guesses.setdefault("code", Guess(column, found.guesses["priority"].sureness, why))


def _by_wording(value: str) -> Priority | None:
    return next((level for level, words in _WORDS.items() if re.search(words, value, re.I)), None)


def _by_speed(found: Findings, column: str) -> dict[str, Priority]:
    if "on_scene" not in found.moments:
        return {}
    response = found.moments["on_scene"].groupby(found.table.text(column)).agg(["median", "count"])
    usual = response.loc[(response["count"] >= _FEWEST_TIMED) & (response["median"] > 0), "median"]
    if not usual.max() > _CLEARLY_SLOWER * usual.min():
        return {}
    slowness = np.log(usual / usual.min()) / np.log(usual.max() / usual.min())
    # Of two priorities, the slower may still be urgent.
    slowest = Priority.LOW if len(usual) > 2 else Priority.MEDIUM
    levels = (Priority.HIGH, Priority.MEDIUM, slowest)
    return {str(value): levels[min(int(3 * each), 2)] for value, each in slowness.items()}


def _as_read(value: str) -> str:
    """A number loses its padding before it is translated: 03 and 3.0 are both 3."""
    return re.sub(r"^0*(\d+)(?:[.,]0+)?$", r"\1", value)
