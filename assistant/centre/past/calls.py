"""Read dispatch exports into one table, with a row for each ambulance sent."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from assistant.centre.past.addresses import placed_by_address
from assistant.centre.past.own_records import database_at, own_calls
from assistant.clock import time_zone
from assistant.errors import InputError
from assistant.geography.region import Region
from assistant.history.columns import TIMES
from assistant.history.export import exports_in
from assistant.history.mapping import ColumnMapping, read_mapping
from assistant.tables.options import ReadOptions
from assistant.tables.sieve import Sieve


@dataclass
class History:
    """`calls` is in the order received, with times in UTC and the local `hour` and `weekday`.

    Rows with the same `call_key` are ambulances sent to the same call.
    """

    calls: pd.DataFrame
    description: str
    timezone: str
    files: tuple[str, ...]
    dropped: dict[str, int]
    warnings: tuple[str, ...]


def read_history(
    paths: Sequence[Path],
    mapping: Path | None = None,
    options: ReadOptions | None = None,
    usual_zone: str | None = None,
    region: Region | None = None,
) -> History:
    """Each path is an export, or a centre's own database. `usual_zone` is for want of any other.

    A `region` gives that zone, and places the calls of an export that have only an address.
    """
    usual_zone = usual_zone or (region.card.timezone if region else None)
    given = read_mapping(mapping) if mapping else None
    parts = [part for path in paths for part in _parts(path, given, options, usual_zone, region)]
    sieve = Sieve(pd.concat([part.rows for part in parts], ignore_index=True))
    sieve.drop("not an ambulance", ~sieve.rows["ambulance"])
    sieve.drop("repeated", _are_repeats(sieve.rows))
    sieve.drop("with no time received", sieve.rows["received"].isna())
    files = tuple(path.name for path in paths)
    if sieve.rows.empty:
        raise InputError(f"{', '.join(files)} holds no ambulance calls. {sieve.summary()}")
    calls = sieve.rows.sort_values(["received", "id"], ignore_index=True)
    calls["call_key"] = calls.groupby(["source", "call"], sort=False).ngroup()
    description = " and ".join(dict.fromkeys(sieve.rows["source"]))
    warnings = tuple(dict.fromkeys(warning for part in parts for warning in part.warnings))
    return History(calls, description, parts[0].timezone, files, sieve.dropped, warnings)


def _are_repeats(rows: pd.DataFrame) -> "pd.Series[bool]":
    """Without a call sign, only its times tell a further crew from the same row again."""
    same_run = rows.duplicated(["source", "id", "received"])
    return same_run & (rows["unit"].notna() | rows.duplicated(["source", "id", *TIMES]))


class _Part(NamedTuple):
    rows: pd.DataFrame
    timezone: str
    warnings: tuple[str, ...] = ()


def _parts(
    path: Path,
    given: ColumnMapping | None,
    options: ReadOptions | None,
    usual_zone: str | None,
    region: Region | None,
) -> list[_Part]:
    if database := database_at(path):
        rows, zone = own_calls(database)
        return [_Part(with_local_time(rows, zone), zone)]
    parts = []
    for export in exports_in(path, given, options, usual_zone):
        rows = with_local_time(export.rows(), export.timezone)
        if region:
            rows = placed_by_address(rows, region, export.table.name)
        parts.append(_Part(rows, export.timezone, export.warnings()))
    return parts


def with_local_time(calls: pd.DataFrame, timezone: str) -> pd.DataFrame:
    local = calls["received"].dt.tz_convert(time_zone(timezone))
    return calls.assign(hour=local.dt.hour, weekday=local.dt.day_of_week)
