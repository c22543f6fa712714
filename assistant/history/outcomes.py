"""Whether the patient was taken to hospital: by English words, by a tick, or by the times."""

import re
from collections.abc import Iterable, Mapping
from enum import StrEnum

import pandas as pd

from assistant.history.columns import ALWAYS, NEARLY_EMPTY


class Outcome(StrEnum):
    """The words of `[values.hospitalized]`."""

    YES = "yes"
    NO = "no"
    UNKNOWN = "unknown"


_CARRY = r"(?:tra?n?sp(?:o?r?t\w*)?|trans|xport\w*|convey\w*|hospitali[sz]\w*|admitted|taken)"
_REFUSE = r"(?:refus|declin|cancel)\w*"
_FILLER = r"(?:(?:patient|pt|ems|medic|ambulance|als|bls|of|to|be|for|need|required|and|or) )*"
_CARE = r"(?:(?:treat\w*|care|aid|eval\w*) )*"
# The first that matches decides: "refused care (with transport)" went, "refused transport" did not.
_WORDINGS = [
    (re.compile(rf"\b(?:{pattern})\b"), outcome)
    for pattern, outcome in (
        (rf"non patient|organs?|morgue|coroner {_CARRY}|{_CARRY} unknown", Outcome.UNKNOWN),
        (rf"(?:with|w) {_CARRY}|no (?:treat\w*|care) {_CARRY}(?<=ed)", Outcome.YES),
        (rf"(?:no|not|non|never|without|w o|wo|{_REFUSE}) {_CARE}{_FILLER}{_CARRY}", Outcome.NO),
        (rf"{_CARRY} (?:{_REFUSE}|not|unnecessary|(?:no|none)$)|(?:non|un){_CARRY}", Outcome.NO),
        # Someone else may have taken the patient, or this call may be another's twin.
        (r"dup|dupl\w*|reassign\w*|transfer\w* (?:of )?care|care transferred", Outcome.UNKNOWN),
        (rf"(?:private|police|own|self) {_CARRY}|pov|private (?:vehicle|car)", Outcome.UNKNOWN),
        (r"by (?:law|police|taxi)|(?:an)?other (?:ems )?(?:unit|agency|means)", Outcome.UNKNOWN),
        (rf"{_CARRY}|(?<!refer )(?<!referred )to (?:hospital|hosp|ed|er)", Outcome.YES),
        (rf"{_REFUSE}|ama|rma|against medical advice|disregard\w*|stood down", Outcome.NO),
        (r"false|hoax|unfounded|no merit|goa|gone on arrival|unable to locate|utl", Outcome.NO),
        (r"no (?:patient|pt|injur\w*|treatment)s?|not (?:found|needed|required)", Outcome.NO),
        (r"released?|discharged|(?:see|hear) (?:and )?(?:treat|refer)|lift assist", Outcome.NO),
        (r"(?:treated|left) (?:at|on|in) (?:the )?(?:scene|home|place)", Outcome.NO),
        (r"dead|doa|deceased|pronounced", Outcome.NO),
    )
]
# Of those who leave with a patient, at least this share have a time at hospital, where it is kept.
_MOST_REACH = 0.85
_PLAIN = frozenset(Outcome)
_SEVERAL = re.compile(r"\s*[,;|]\s*")


def told_by_times(times: pd.DataFrame) -> "pd.Series[float] | None":
    """1 or 0 for each row. None if neither time is ever kept, which says nothing of anyone."""
    kept = times.reindex(columns=["on_scene", "transport", "at_hospital"]).notna()
    arrived, left, reached = (kept[stage] for stage in kept)
    # Some centres note when the crew left the scene, with a patient or without.
    always_left = left[arrived].mean() > ALWAYS and reached[left].mean() < _MOST_REACH
    if reached.mean() >= NEARLY_EMPTY and (always_left or left.mean() < NEARLY_EMPTY):
        return reached.astype(float)
    return left.astype(float) if left.any() else None


def with_blanks_as_no(flags: "pd.Series[float]", cells: "pd.Series[str]") -> "pd.Series[float]":
    """A column that never says no is ticked for those who went, and left empty for the rest."""
    is_ticked = flags.min() == 1 and flags.count() > ALWAYS * cells.count()
    return flags.mask(cells.isna(), 0) if is_ticked else flags


def propose_outcomes(cells: "pd.Series[str]") -> dict[str, Outcome]:
    """A `[values.hospitalized]` table for a person to check, the commonest wording first."""
    return {str(cell): outcome_of(str(cell)) for cell in cells.value_counts().index}


def outcome_of(disposition: str) -> Outcome:
    """Of several dispositions in one cell, one transport is enough."""
    said = [_worded(part) for part in _SEVERAL.split(disposition)]
    return _together(outcome for outcome in said if outcome)


def translated(disposition: str, table: Mapping[str, str]) -> Outcome | None:
    """By a table with its keys in lower case. None if the table has no word on the cell."""
    folded = disposition.casefold()
    parts = [folded] if folded in table or folded in _PLAIN else _SEVERAL.split(folded)
    said = [table.get(part, part).casefold() for part in parts if part]
    if Outcome.YES in said:
        return Outcome.YES
    return _together(map(Outcome, said)) if all(word in _PLAIN for word in said) else None


def _worded(part: str) -> Outcome | None:
    words = " ".join(re.findall(r"[^\W_]+", part.casefold()))
    if words in _PLAIN:
        return Outcome(words)
    return next((outcome for pattern, outcome in _WORDINGS if pattern.search(words)), None)


def _together(outcomes: Iterable[Outcome]) -> Outcome:
    said = set(outcomes)
    if Outcome.YES in said:
        return Outcome.YES
    return Outcome.NO if said == {Outcome.NO} else Outcome.UNKNOWN
