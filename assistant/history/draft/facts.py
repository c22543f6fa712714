"""Which columns say what was known when the call was taken. None set later may pass for one."""

from typing import NamedTuple

import pandas as pd

from assistant.history.draft import names
from assistant.history.draft.findings import Findings, Guess, Sureness
from assistant.history.draft.priorities import PRIORITY_WORDS, guess_levels
from assistant.history.draft.records import was_taken

_COMPLAINT = (
    r"pain|breath|resp[i ]|fall|sick|\bill\b|medical|card|trauma|injur|overdos|drug|unconsc|seiz"
    r"|stroke|bleed|psych|assault|accident|collision|crash|mv[ac]|alarm|arrest|diabet|chok"
    r"|transfer"
)
_NUMBER = r"^\d+(?:[.,]\d+)?$"
# What the cells must mostly look like, for the fields that are found by name alone.
_BY_NAME = {
    "scene_minutes": _NUMBER,
    "age_months": _NUMBER,
    "age_days": _NUMBER,
    "age_years": _NUMBER,
    "caller": r"\d.*\d.*\d.*\d",
    "sex": ".",
    "services": ".",
    "police": ".",
    "fire": ".",
    "code": ".",
    "area": ".",
    "zone": ".",
}
_FEWEST_TO_JUDGE = 100
# The share of the outcome's variance that nothing known at the call explains alone.
_GIVEAWAY = 0.6


class _Category(NamedTuple):
    """A column looks like one if over `share` of its cells have one of the `words`."""

    words: str
    share: float
    most_values: int
    least_filled: float


# Calls with no type are dropped, so one that is seldom kept would cost most of them.
_TYPE = _Category(_COMPLAINT, 0.25, 2000, 0.5)
_PRIORITY = _Category(PRIORITY_WORDS, 0.9, 30, 0)


def guess_facts(found: Findings) -> None:
    if named := [c for c in found.named("hospital") if found.share(c, "[a-z]{2}") > 0.5]:
        found.take("hospital", named[0], Sureness.LIKELY, "named so; never used to predict")
    _set_aside_the_late(found)
    _by_name_and_words(found, "priority", _PRIORITY)
    for name, pattern in _BY_NAME.items():
        _by_name(found, name, pattern)
    _by_name_and_words(found, "type", _TYPE)
    guess_levels(found)


def _set_aside_the_late(found: Findings) -> None:
    taken, arrived = was_taken(found), found.moments.get("on_scene")
    for column in found.free():
        cells = found.table.text(column)
        if names.suggests(found.title(column), "scene_minutes"):
            continue
        if names.sounds_late(found.title(column)):
            found.set_aside[column] = "named like something set after the event"
        elif taken is not None and _explained(taken, cells) > _GIVEAWAY:
            found.set_aside[column] = "all but gives the outcome away"
        elif taken is not None and _explained(taken, cells.isna()) > _GIVEAWAY / 3:
            found.set_aside[column] = "whether it is filled in depends on the outcome"
        elif arrived is not None and _explained(arrived.isna(), cells.isna()) > _GIVEAWAY / 3:
            found.set_aside[column] = "filled in only once a crew has arrived"


def _explained(outcome: pd.Series, cells: pd.Series) -> float:
    """The share of the outcome's variance that the cells explain, beyond what chance would."""
    known = outcome.dropna().astype(float)
    groups = known.groupby(cells[known.index], dropna=False)
    if len(known) < max(_FEWEST_TO_JUDGE, 5 * groups.ngroups) or not known.var():
        return 0
    within = ((known - groups.transform("mean")) ** 2).sum() / (len(known) - groups.ngroups)
    return float(1 - within / known.var())


def _by_name(found: Findings, name: str, pattern: str) -> None:
    fitting = [column for column in found.named(name) if not found.share(column, pattern) < 0.5]
    # Calls with no number are dropped, so a number that is seldom kept would cost most of them.
    if name == "caller":
        fitting = [column for column in fitting if not 0 < found.filled(column) < 0.5]

    def preference(column: str) -> tuple[bool, bool, float, bool]:
        is_worded = found.share(column, "[a-z]{3}") > 0.5
        varies = found.cells(column).value_counts(normalize=True).max() < 0.9
        return column == name, varies, round(found.filled(column), 1), is_worded

    if fitting:
        found.take(name, max(fitting, key=preference), Sureness.LIKELY, "named so")


def _by_name_and_words(found: Findings, name: str, kind: _Category) -> None:
    def is_category(column: str) -> bool:
        cells = found.cells(column)
        repeats = len(cells) < _FEWEST_TO_JUDGE or cells.nunique() < len(cells) / 2
        is_kept = not 0 < found.filled(column) < kind.least_filled
        return repeats and is_kept and cells.nunique() <= kind.most_values

    def preference(column: str) -> tuple[float, ...]:
        distinct = found.cells(column).nunique()
        return (
            distinct > 1,
            found.filled(column) > 0.8,
            names.sounds_first(found.title(column)),
            column == name,
            column in worded,
            distinct > 10,
            found.share(column, kind.words),
        )

    categories = [column for column in found.free() if is_category(column)]
    worded = [column for column in categories if found.share(column, kind.words) > kind.share]
    if named := [column for column in found.named(name) if column in categories]:
        column = max(named, key=preference)
        sureness = Sureness.SURE if column in worded else Sureness.LIKELY
        why = f"named so, with {_examples(found, column)}"
        twin = next((other for other in named if _is_revision(found, column, other)), None)
        if twin and not names.sounds_first(found.title(column)):
            sureness, why = Sureness.GUESS, _either(found, twin)
        found.take(name, column, sureness, why)
    elif worded:
        column = max(worded, key=preference)
        if twin := next((other for other in worded if _is_revision(found, column, other)), None):
            found.hints[name] = Guess(column, Sureness.GUESS, _either(found, twin))
        else:
            why = f"has {_examples(found, column)}; check that it is as first recorded"
            found.take(name, column, Sureness.GUESS, why)


def _is_revision(found: Findings, one: str, other: str) -> bool:
    return (
        bool(0.5 < (found.table.text(one) == found.table.text(other)).mean() < 1) and one != other
    )


def _either(found: Findings, twin: str) -> str:
    return f"or {found.title(twin)!r}: one revises the other, so take the first recorded"


def _examples(found: Findings, column: str) -> str:
    counts = found.cells(column).value_counts()
    if len(counts) < 2:
        return "nothing to tell calls apart"
    return f"{len(counts):,} different values such as {counts.index[0]!r}"
