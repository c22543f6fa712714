"""The centre's own database as a call history, so that it can learn from its own work."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

from assistant.centre.home import Home
from assistant.domain.cases import Case, Ending
from assistant.domain.patients import Outcome, Patient, hospital_of, patients_of, run_of
from assistant.domain.runs import Run
from assistant.domain.settings import STARTING_SETTINGS, Settings
from assistant.domain.units import NOWHERE, Status
from assistant.history.columns import TEXTS, TIMES, scene_minutes
from assistant.storage.sqlite import SqliteStore
from assistant.storage.store import Store
from models.calls.facts import CALLER_HISTORY

DESCRIPTION = "The centre's own records"

_ORIGIN = ("origin_latitude", "origin_longitude")
_PLACES = ("latitude", "longitude", *_ORIGIN)
_NUMBERS = (
    "patient",
    "age",
    "police",
    "fire",
    "hospitalized",
    "was_queued",
    *_PLACES,
    *CALLER_HISTORY,
)
_MILESTONES = {
    "dispatched": Status.ASSIGNED,
    "en_route": Status.EN_ROUTE,
    "on_scene": Status.ON_SCENE,
    "transport": Status.TRANSPORTING,
    "at_hospital": Status.AT_HOSPITAL,
}


def database_at(path: Path) -> Path | None:
    """The database, if the path is one or is a centre's folder."""
    file = Home(path).database if path.is_dir() else path
    try:
        with file.open("rb") as stream:
            return file if stream.read(15) == b"SQLite format 3" else None
    except OSError:
        return None


@contextmanager
def reading(database: Path) -> Iterator[Store]:
    """Safe while the centre is running."""
    with closing(SqliteStore(database, read_only=True)) as store:
        yield store


def own_calls(database: Path) -> tuple[pd.DataFrame, str]:
    """A row for each run to a closed case, or each of several patients; and the time zone."""
    with reading(database) as store:
        settings = store.record(Settings, STARTING_SETTINGS.id) or STARTING_SETTINGS
        rows = [row for case in store.records(Case) if case.closed_at for row in _rows(case)]
    types: dict[str, Any] = dict.fromkeys(_NUMBERS, float) | dict.fromkeys(
        TIMES, "datetime64[us, UTC]"
    )
    types |= dict.fromkeys((*TEXTS, "id", "priority", "sex"), "str")
    calls = pd.DataFrame(rows, columns=list(types), dtype=object).astype(types)
    constants: dict[str, Any] = {"source": DESCRIPTION, "ambulance": True, "has_caller": False}
    return calls.assign(**constants, scene_minutes=scene_minutes(calls)), settings.policy.timezone


def _rows(case: Case) -> Iterator[dict[str, Any]]:
    runs = [run for run in case.runs if not (run.abandoned or run.support)]
    if not case.patients:
        yield from (_row(case, run) for run in runs)
        return
    unknown = dict.fromkeys(("age", "sex", "hospital", "hospitalized"))
    standing = [each for each in patients_of(case) if not each.struck_by]
    crews = {each.number: run_of(case, each) for each in standing}
    for run in runs:
        theirs = [each for each in standing if crews[each.number] is run]
        if not theirs:
            yield _row(case, run) | unknown
        for patient in theirs:
            # One drive teaches the travel model once, however many it was for.
            repeated = {} if patient is theirs[0] else dict.fromkeys(_ORIGIN)
            yield _row(case, run) | _patient_columns(case, patient) | repeated
    for patient in standing:
        if crews[patient.number] not in runs:
            yield _call_columns(case) | _patient_columns(case, patient)


def _patient_columns(case: Case, patient: Patient) -> dict[str, Any]:
    outcome = case.outcome_of(patient)
    is_known = outcome not in (None, Outcome.OTHER_TRANSPORT)
    return {
        "id": f"{case.id}-patient-{patient.number}",
        "patient": patient.number,
        "age": patient.age,
        "sex": patient.sex,
        "hospital": hospital_of(case, patient),
        "hospitalized": outcome is Outcome.TRANSPORTED if is_known else None,
    }


def _row(case: Case, run: Run) -> dict[str, Any]:
    # A case closed as transported with no status to show for it still went to hospital.
    taken = Status.TRANSPORTING in run.times or case.ending is Ending.TRANSPORTED
    return {
        **_call_columns(case),
        "unit": run.unit,
        "id": f"{case.id}-{run.unit}",
        **{column: run.times.get(status) for column, status in _MILESTONES.items()},
        "available": run.ended_at,
        **dict(zip(_ORIGIN, (None, None) if run.origin == NOWHERE else run.origin, strict=True)),
        "hospital": run.hospital,
        "was_queued": run.was_queued,
        "hospitalized": taken,
    }


def _call_columns(case: Case) -> dict[str, Any]:
    call = case.call
    texts = {
        name: getattr(call, name) or None for name in ("type", "code", "area", "zone", "place")
    }
    return {
        "call": case.id,
        "received": case.opened_at,
        **texts,
        "priority": case.priority.value,
        **{name: getattr(call, name) for name in ("age", "sex", "police", "fire")},
        # Exactly what the console knew, even after the numbers have been erased.
        **case.caller_history,
        **(call.location._asdict() if call.location else {}),
    }
