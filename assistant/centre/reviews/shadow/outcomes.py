"""How each assignment turned out. It is read afterwards, and only to check the estimates."""

from collections.abc import Iterable
from datetime import timedelta

from msgspec import Struct

from assistant.clock import minutes_between
from assistant.domain.cases import Case, Ending
from assistant.domain.comparisons import Comparison
from assistant.domain.runs import Run
from assistant.domain.units import Status
from assistant.storage.store import Store

# Anything longer is a status that was forgotten. Training leaves such runs out too.
LONGEST_MINUTES = 240
# Some systems use an id again, and its latest case is the one that is found.
_ANOTHER_CASE_AFTER = timedelta(minutes=1)


class Checked(Struct, frozen=True, omit_defaults=True):
    """None is for what is not known, or not yet. Only a case's first crew has `transported`."""

    comparison: Comparison
    arrival_minutes: float | None = None
    scene_minutes: float | None = None
    transported: bool | None = None


def with_outcomes(comparisons: Iterable[Comparison], store: Store) -> list[Checked]:
    return [_checked(each, store.record(Case, each.case)) for each in comparisons]


def _checked(comparison: Comparison, case: Case | None) -> Checked:
    if case is None or not (runs := [run for run in case.runs if run.unit == comparison.sent]):
        return Checked(comparison)
    run = min(runs, key=lambda run: abs(min(run.times.values()) - comparison.at))
    if min(run.times.values()) - comparison.at > _ANOTHER_CASE_AFTER:
        return Checked(comparison)
    if (arrived := run.times.get(Status.ON_SCENE)) is None:
        return Checked(comparison)
    left = run.times.get(Status.TRANSPORTING)
    if not (run.took_the_patient or run.abandoned):
        left = run.ended_at
    return Checked(
        comparison,
        _believable(minutes_between(comparison.at, arrived)),
        _believable(minutes_between(arrived, left)) if left else None,
        _was_transported(case) if run is _first_on_scene(case) else None,
    )


def _believable(minutes: float) -> float | None:
    """No time at all is a status that was skipped, and filled in."""
    return minutes if 0 < minutes <= LONGEST_MINUTES else None


def _first_on_scene(case: Case) -> Run:
    arrived = (run for run in case.runs if Status.ON_SCENE in run.times)
    return min(arrived, key=lambda run: run.times[Status.ON_SCENE])


def _was_transported(case: Case) -> bool | None:
    if case.is_active or case.ending is Ending.DUPLICATE:
        return None
    return Ending.TRANSPORTED in (case.ending, case.likely_ending())
