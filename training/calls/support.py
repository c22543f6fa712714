"""Which parts of the call model a history supports, and plain words for what it does not."""

import pandas as pd

from assistant.errors import InputError
from assistant.history.columns import NEARLY_EMPTY, minutes
from models.calls.model import Part
from training.fitting.checks import FEWEST_ROWS


def gaps(calls: pd.DataFrame) -> dict[Part, str]:
    """The parts that cannot be learned, each with the reason. Refuses if that is all of them."""
    no_outcome = _why_no_outcome(calls)
    reasons = {Part.HOSPITALIZATION: no_outcome, Part.SCENE: _why_no_scene(calls, not no_outcome)}
    found = {part: reason for part, reason in reasons.items() if reason}
    if len(found) < len(Part):
        return found
    demand = (
        "Its times and positions are enough to forecast demand: give the same file and mapping "
        "to `dispatch-train forecast --calls`."
        if calls["latitude"].notna().any()
        else "With positions, or addresses and a region, `dispatch-train forecast --calls` "
        "could forecast demand from it."
    )
    raise InputError(
        "This history supports neither the chance of hospital nor the time on scene: "
        f"{', and '.join(found.values())}. {demand}"
    )


def caveats(calls: pd.DataFrame, missing: dict[Part, str]) -> list[str]:
    """What whoever installs the model should know that it lacks."""
    said = [
        f"The {part.words} was not trained: {reason}. "
        "The console takes it from the bundled model, and says so."
        for part, reason in missing.items()
    ]
    if calls["type"].isna().all():
        said.append("The calls have no incident type, so the estimates do without one.")
    if Part.SCENE not in missing and includes_hospital_trip(calls):
        said.append(
            "The calls do not say when crews left the scene, so time on scene runs until "
            "the crew is free, with any trip to hospital."
        )
    return said


def includes_hospital_trip(calls: pd.DataFrame) -> bool:
    """Whether the scene time of those who may have been taken runs until the crew was free."""
    taken = calls[calls["hospitalized"] != 0]
    until_free = taken["scene_minutes"] == minutes(taken, "on_scene", "available")
    return bool(until_free.mean() > 0.5)


def _why_no_outcome(calls: pd.DataFrame) -> str | None:
    outcome = calls["hospitalized"]
    if _is_too_sparse(outcome):
        return _how_many_have(outcome, "an outcome")
    # A transport time that nobody fills in does not mean that nobody was taken.
    left = calls["transport"].notna()
    if left.mean() < NEARLY_EMPTY and (outcome == left).all():
        return _how_many_have(calls["transport"], "a transport time")
    # The export may list only transports, or note the time of leaving for every crew.
    attended = outcome[calls["on_scene"].notna()] if calls["on_scene"].count() else outcome
    if attended.mean() > 1 - NEARLY_EMPTY:
        return (
            f"{attended.sum():,.0f} of the {attended.count():,} calls attended count as "
            "transported, which leaves too few that were not"
        )
    return None


def _why_no_scene(calls: pd.DataFrame, has_outcome: bool) -> str | None:
    scene = calls["scene_minutes"]
    if _is_too_sparse(scene):
        return _how_many_have(scene, "a time on scene")
    stayed = calls["hospitalized"] == 0
    if has_outcome and not scene[stayed].count() and stayed.mean() > 0.1:
        return "only the calls that went to hospital have a time on scene"
    return None


def _is_too_sparse(values: "pd.Series[float]") -> bool:
    """A history that is simply short is refused later, for being short."""
    return bool(values.count() < min(FEWEST_ROWS, len(values) / 2))


def _how_many_have(values: "pd.Series[float]", what: str) -> str:
    count = f"only {values.count():,}" if values.count() else "none"
    return f"{count} of the {len(values):,} calls have {what}"
