"""Which columns name the call and the unit, and which says how the call ended."""

import pandas as pd

from assistant.history.draft import names
from assistant.history.draft.findings import Findings, Guess, Sureness
from assistant.history.outcomes import Outcome, propose_outcomes, told_by_times, with_blanks_as_no
from assistant.tables.table import are_flags, as_flags

_AMBULANCE = r"medic|amb|\bals\b|\bbls\b|\bems\b"
_UNIT_KIND = rf"^(?:engine|truck|ladder|chief|pump|rescue)|^(?:{_AMBULANCE})\w{{0,6}}$"
_MOST_OUTCOMES = 200
_FEWEST_TO_REPEAT = 500
# A kind of unit that takes this share of its calls to hospital is an ambulance.
_CARRIES = 0.15


def guess_records(found: Findings) -> None:
    _outcome(found)
    _call(found)
    _unit_kind(found)
    _unit(found)


def was_taken(found: Findings) -> "pd.Series[float] | None":
    """1, 0 or NaN for each row, as far as the draft can tell."""
    if column := found.column("hospitalized"):
        cells = found.table.text(column)
        if "hospitalized" not in found.values:
            return with_blanks_as_no(as_flags(cells), cells)
        return cells.map(found.values["hospitalized"]).map({Outcome.YES: 1.0, Outcome.NO: 0.0})
    return told_by_times(pd.DataFrame(found.moments))


def _outcome(found: Findings) -> None:
    named = found.named("hospitalized")
    flags = [column for column in named if are_flags(found.cells(column))]
    worded = {
        column: share
        for column in found.free()
        if (share := _share_worded(found, column)) > (0.2 if column in named else 0.6)
    }
    column = max(worded, key=lambda each: worded[each], default=None)
    if both_ways := [each for each in flags if as_flags(found.cells(each)).min() != 1]:
        found.take("hospitalized", both_ways[0], Sureness.SURE, "named so, and yes or no")
    elif column and not _transport_time_tells(found, column):
        sureness = Sureness.SURE if column in named else Sureness.LIKELY
        why = f"{worded[column]:.0%} of its cells say whether anyone was transported"
        found.take("hospitalized", column, sureness, why)
        proposed = propose_outcomes(found.whole.text(column))
        found.values["hospitalized"] = dict(list(proposed.items())[:_MOST_OUTCOMES])
        found.value_notes["hospitalized"] = (
            "Judged by their wording, commonest first. Calls marked unknown are left out."
        )
    elif flags and "transport" not in found.guesses:
        why = "named so; it never says no, so an empty cell is taken for no"
        found.take("hospitalized", flags[0], Sureness.LIKELY, why)
    elif named and "transport" not in found.guesses:
        why = "named so, but its codes need yes or no under [values.hospitalized]"
        found.hints["hospitalized"] = Guess(named[0], Sureness.GUESS, why)
    found.set_aside |= {each: "says how the call ended" for each in found.free() if each in worded}


def _transport_time_tells(found: Findings, worded: str) -> bool:
    """Some centres note when the crew left the scene, with a patient or without."""
    if "transport" not in found.moments:
        return False
    cells = found.table.text(worded)
    stayed = cells.map(propose_outcomes(cells)) == Outcome.NO
    return not found.moments["transport"][stayed].notna().mean() > 0.2


def _share_worded(found: Findings, column: str) -> float:
    """The share of cells that tell the outcome, if they tell it both ways."""
    cells = found.cells(column)
    if not 1 < cells.nunique() <= 5 * _MOST_OUTCOMES or are_flags(cells):
        return 0
    said = cells.map(propose_outcomes(cells))
    yes, no = (float((said == outcome).mean()) for outcome in (Outcome.YES, Outcome.NO))
    return yes + no if min(yes, no) > 0.01 else 0


def _call(found: Findings) -> None:
    """A call's id has about as many values as there are calls, and one time received for each."""
    received = found.table.text(found.column("received")) + found.table.text(
        found.column("date")
    ).fillna("")
    named = found.named("call")

    def fits(column: str) -> bool:
        cells = found.table.text(column)
        if column not in named and not found.share(column, r"^[\w#/-]*\d[\w#/-]*$") > 0.95:
            return False
        if cells.nunique() < received.nunique() / 10 or not received.count():
            return False
        times = received.groupby(cells).nunique()
        is_kept = found.filled(column) > (0.5 if column in named else 0.95)
        return is_kept and not (times > 1).mean() > (0.3 if column in named else 0.02)

    def distance(column: str) -> tuple[bool, float]:
        apart = abs(found.cells(column).nunique() / max(received.nunique(), 1) - 1)
        return column not in named, round(apart, 1)

    if fitting := [column for column in dict.fromkeys((*named, *found.free())) if fits(column)]:
        column = min(fitting, key=distance)
        sureness = Sureness.SURE if column in named else Sureness.LIKELY
        found.take("call", column, sureness, "a value of its own for each call")


def _unit_kind(found: Findings) -> None:
    named = found.named("unit_kind")
    worded = [
        column
        for column in found.free()
        if 1 < found.cells(column).nunique() < 30
        and found.share(column, _UNIT_KIND) > 0.5
        and _differs_within_calls(found, column)
    ]
    if not (column := next(iter((*named, *worded)), None)):
        return
    why = "named so" if column in named else "the cells name kinds of vehicle"
    found.take(
        "unit_kind",
        column,
        Sureness.SURE if column in named and column in worded else Sureness.LIKELY,
        why,
    )
    kinds = found.table.text(column)
    if "transport" in found.moments:
        carrying = found.moments["transport"].notna().groupby(kinds).mean()
        found.ambulances = sorted(carrying.index[carrying >= _CARRIES])
    elif found.share(column, _AMBULANCE) > 0.2:
        found.ambulances = sorted(kinds[kinds.str.contains(_AMBULANCE, case=False)].unique())


def _unit(found: Findings) -> None:
    def is_call_sign(column: str) -> bool:
        cells = found.cells(column)
        repeats = len(cells) < _FEWEST_TO_REPEAT or cells.nunique() < len(cells) / 2
        return repeats and not are_flags(cells) and not cells.str.len().median() > 20

    if named := [column for column in found.named("unit") if is_call_sign(column)]:
        column = max(named, key=lambda column: round(found.filled(column), 1))
        found.take("unit", column, Sureness.LIKELY, f"named so, with {_count(found, column)}")
        return
    ids = found.table.text(found.column("call"))
    telling = [
        column
        for column in found.free()
        if names.is_cryptic(found.title(column))
        and _differs_within_calls(found, column)
        and found.cells(column).nunique() < len(ids) / 5
        and found.share(column, "[a-z]") > 0.2
        and found.table.text(column).groupby(ids).nunique().sum() > 0.98 * ids.count()
    ]
    if telling:
        why = f"tells apart the rows of one call, with {_count(found, telling[0])}"
        found.take("unit", telling[0], Sureness.LIKELY, why)


def _differs_within_calls(found: Findings, column: str) -> bool:
    calls = found.table.text(found.column("call"))
    return bool((found.table.text(column).groupby(calls).nunique() > 1).mean() > 0.05)


def _count(found: Findings, column: str) -> str:
    return f"{found.cells(column).nunique():,} different values"
