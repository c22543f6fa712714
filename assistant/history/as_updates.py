"""A call export as the updates that its dispatch system would have sent at the time.

Each fact is told at the moment that it became known: the hospital on leaving the scene, and the
outcome at the end. An export has no shifts, so a unit is unknown until its first run, and is
taken to be off duty once it has been silent for long.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import count, zip_longest
from typing import Any

import msgspec
import pandas as pd

from assistant.domain.cases import Ending
from assistant.domain.units import ON_A_CASE, Status, UnitKind
from assistant.domain.updates import CaseUpdate, Told, UnitUpdate
from assistant.history.columns import TIMES
from assistant.points import Point

OFF_DUTY_AFTER = timedelta(hours=2)
# Stands for a call sign where the export gives none.
UNNAMED = "Unnamed"
# Stands for an ending where the export gives no outcome.
CLOSED = "closed"

# With no time of being free, a run or a call ends this long after its last recorded time.
_RUN_LAPSES_AFTER, _CALL_LAPSES_AFTER = timedelta(hours=2), timedelta(minutes=30)
_COLUMN_OF = dict(zip(ON_A_CASE, TIMES[1:-1], strict=True))
_CASE_FIELDS = ("type", "priority", "code", "place", "caller", "age", "sex", "area", "zone")

Row = dict[str, Any]
Update = CaseUpdate | UnitUpdate


@dataclass
class _Run:
    row: Row
    unit: str
    steps: list[tuple[datetime, Status]]
    end: datetime

    @property
    def start(self) -> datetime:
        return self.steps[0][0]


def as_updates(calls: pd.DataFrame, off_duty_after: timedelta = OFF_DUTY_AFTER) -> list[Update]:
    """In time order. `calls` has a row for each ambulance sent, as in a `History`."""
    rows = list(_rows(calls))
    runs = sorted(filter(None, map(_run, rows)), key=lambda run: run.start)
    _name_the_unnamed(runs)
    off_duty = _fit_together(runs, off_duty_after)
    rows_of: dict[str, list[Row]] = defaultdict(list)
    for row in (*(run.row for run in runs), *rows):
        rows_of[row["call"]].append(row)
    last_run = {run.row["call"]: run for run in sorted(runs, key=lambda run: run.end)}

    # Updates of the same second stay in the order in which they are listed here.
    updates: list[Update] = [_opening(each) for each in rows_of.values()]
    for run in runs:
        updates += _statuses(run)
        if last_run[call := run.row["call"]] is run:
            updates.append(CaseUpdate(at=run.end, id=call, ending=_ending(rows_of[call])))
    updates += (_unanswered(each) for call, each in rows_of.items() if call not in last_run)
    last_recorded = max(row[column] for row in rows for column in TIMES if column in row)
    told = (each for each in (*updates, *off_duty) if each.at <= last_recorded)
    return sorted(told, key=lambda update: update.at)


def json_lines(updates: Iterable[Told]) -> bytes:
    """As `POST /v1/updates` and the watched folder take them."""
    return b"".join(msgspec.json.encode(_as_sent(update)) + b"\n" for update in updates)


def _as_sent(update: Told) -> dict[str, Any]:
    fields = msgspec.to_builtins(update)
    sent = {"at": fields.pop("at"), fields.pop("about"): fields.pop("id"), **fields}
    if location := sent.pop("location", None):
        sent["latitude"], sent["longitude"] = location
    return sent


def _rows(calls: pd.DataFrame) -> Iterator[Row]:
    """Without their empty cells."""
    for cells in calls.to_dict("records"):
        yield {
            str(name): value.to_pydatetime(warn=False) if name in TIMES else value
            for name, value in cells.items()
            if not pd.isna(value)
        }


def _run(row: Row) -> _Run | None:
    """A time that runs backwards is left out."""
    stamped = [(row[column], status) for status, column in _COLUMN_OF.items() if column in row]
    if not stamped:
        return None
    steps = stamped[:1]
    for at, status in sorted(stamped[1:], key=lambda step: step[0]):
        if at >= steps[-1][0] and ON_A_CASE.index(status) > ON_A_CASE.index(steps[-1][1]):
            steps.append((at, status))
    is_freed = "available" in row and row["available"] >= steps[0][0]
    end = row["available"] if is_freed else steps[-1][0] + _RUN_LAPSES_AFTER
    return _Run(row, row.get("unit", ""), steps, end)


def _name_the_unnamed(runs: list[_Run]) -> None:
    """Names are used again, so that there are only as many as were ever out at once."""
    busy_until: dict[int, datetime] = {}
    for run in runs:
        if not run.unit:
            number = next(n for n in count(1) if n not in busy_until or busy_until[n] < run.start)
            run.unit, busy_until[number] = f"{UNNAMED} {number}", run.end


def _fit_together(runs: list[_Run], off_duty_after: timedelta) -> list[UnitUpdate]:
    """End each run by the start of its unit's next. Returns the goings off duty between them."""
    runs_of: dict[str, list[_Run]] = defaultdict(list)
    for run in runs:
        runs_of[run.unit].append(run)
    off_duty = []
    for unit, its_runs in runs_of.items():
        for run, following in zip_longest(its_runs, its_runs[1:]):
            if following:
                run.end = min(run.end, following.start)
            gone_at = run.end + off_duty_after
            if "unit" in run.row and (following is None or following.start > gone_at):
                off_duty.append(UnitUpdate(at=gone_at, id=unit, status=Status.OUT_OF_SERVICE.value))
    return off_duty


def _opening(rows: list[Row]) -> CaseUpdate:
    """From the row of the first unit sent, as later rows may hold what was learned since."""
    first = rows[0]
    at = min(first["received"], run.start) if (run := _run(first)) else first["received"]
    known = {field: first[field] for field in _CASE_FIELDS if field in first}
    return CaseUpdate(at=at, id=first["call"], location=_point(first), **known)


def _statuses(run: _Run) -> Iterator[UnitUpdate]:
    row = run.row
    # Where the export does not say, any unit is taken to suit any call.
    kind = UnitKind.BLS if row.get("unit_kind", "").upper() == UnitKind.BLS else UnitKind.ALS
    for number, (at, status) in enumerate(step for step in run.steps if step[0] <= run.end):
        has_patient = status in (Status.TRANSPORTING, Status.AT_HOSPITAL)
        yield UnitUpdate(
            at=at,
            id=run.unit,
            status=status.value,
            case=row["call"],
            kind=None if number else kind.value,
            location=None if number else _point(row, "origin_"),
            hospital=row.get("hospital") if has_patient else None,
        )
    yield UnitUpdate(at=run.end, id=run.unit, status=Status.FREE.value)
    if "unit" not in row:
        yield UnitUpdate(at=run.end, id=run.unit, status=Status.OUT_OF_SERVICE.value)


def _unanswered(rows: list[Row]) -> CaseUpdate:
    received = rows[0]["received"]
    closed = [row["available"] for row in rows if row.get("available", received) > received]
    at = max(closed, default=received + _CALL_LAPSES_AFTER)
    return CaseUpdate(at=at, id=rows[0]["call"], ending=_ending(rows))


def _ending(rows: list[Row]) -> str:
    if any(row.get("hospitalized") for row in rows):
        return Ending.TRANSPORTED.value
    if not any("hospitalized" in row for row in rows):
        return CLOSED
    return (Ending.TREATED if any("on_scene" in row for row in rows) else Ending.CANCELLED).value


def _point(row: Row, prefix: str = "") -> Point | None:
    latitude, longitude = row.get(f"{prefix}latitude"), row.get(f"{prefix}longitude")
    if latitude is None or longitude is None:
        return None
    point = Point(latitude, longitude)
    return None if point.objection() else point
