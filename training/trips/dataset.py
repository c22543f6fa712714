"""Finished trips, from trip tables, call exports and the centre's own records."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from assistant.advice.trip_times import journeys_of
from assistant.centre.past.calls import History, read_history
from assistant.centre.past.own_records import database_at
from assistant.errors import InputError
from assistant.geography.region import Region
from assistant.geography.roads.travel import Travel
from assistant.history.columns import minutes
from assistant.history.mapping import known_mappings
from assistant.history.trips import ENDS, ORIGIN, trip_rows, with_departure
from assistant.tables.options import ReadOptions
from assistant.tables.reader import read_tables
from assistant.tables.sieve import Sieve
from assistant.tables.table import Table
from models.runtime.manifest import Provenance
from models.trips.journeys import Journeys
from training.fitting.checks import refuse_if_too_few

_TIMES = ("assigned", "en_route", "on_scene")
_COLUMNS = [*ENDS, *_TIMES, "priority", "hour", "weekday", "was_queued"]
_MOST_TRIPS = 50_000
_LONGEST_MINUTES = 240


class TripSources(NamedTuple):
    """`history` holds those that came as calls, which may also name a hospital."""

    rows: pd.DataFrame
    history: History | None
    description: str
    files: tuple[str, ...]
    timezone: str


class Trips(NamedTuple):
    """In the order of setting out. `rows` has the `minutes` that each took."""

    rows: pd.DataFrame
    journeys: Journeys

    def only(self, chosen: np.ndarray) -> "Trips":
        return Trips(self.rows[chosen], self.journeys.only(chosen))


def read_sources(
    paths: Sequence[Path], mapping: Path | None, options: ReadOptions, region: Region
) -> TripSources:
    tables = {path: [] if mapping else _trip_tables(path, options) for path in paths}
    others = [path for path in paths if not tables[path]]
    history = read_history(others, mapping, options, region=region) if others else None
    zone = options.timezone or region.card.timezone or (history.timezone if history else "UTC")
    parts = [_finished(table, zone) for found in tables.values() for table in found]
    descriptions = ["A trip table"] if parts else []
    if history:
        calls = history.calls.rename(columns={"dispatched": "assigned"})
        parts.append(with_departure(calls, history.timezone))
        descriptions.append(history.description)
    rows = pd.concat([part.reindex(columns=_COLUMNS) for part in parts], ignore_index=True)
    files = tuple(path.name for path in paths)
    return TripSources(rows, history, " and ".join(descriptions), files, zone)


def usable_trips(sources: TripSources, region: Region) -> tuple[Trips, Provenance]:
    rows = sources.rows.sort_values("en_route", kind="stable")
    if rows[ORIGIN].isna().all(axis=None):
        raise InputError(
            "No row says where the unit set out from. "
            "Add origin_latitude and origin_longitude to the table, or to its mapping."
        )
    dropped = dict(sources.history.dropped) if sources.history else {}
    sieve = Sieve(rows.assign(minutes=minutes(rows, "en_route", "on_scene")), dropped)
    sieve.drop("with no origin or destination", sieve.rows[ENDS].isna().any(axis="columns"))
    sieve.drop("with on_scene before en_route", sieve.rows["minutes"] < 0)
    is_timed = sieve.rows["minutes"].between(0, _LONGEST_MINUTES, inclusive="right")
    sieve.drop("with no usable driving time", ~is_timed)
    sieve.drop("repeated", sieve.rows.duplicated([*ENDS, "en_route", "on_scene"]))
    from_the_end = pd.Series(np.arange(len(sieve.rows))[::-1], sieve.rows.index)
    sieve.drop("older than the latest trips", from_the_end >= _MOST_TRIPS)
    journeys, by_road = journeys_of(sieve.rows, Travel(region.roads))
    if len(by_road) and not by_road.any():
        raise InputError(
            "No trip is on the region's roads. "
            "Check --region, and that latitude and longitude are not swapped."
        )
    is_routed = by_road & (journeys.road >= 0.1)
    sieve.drop("off the roads, or too short to time", pd.Series(~is_routed, sieve.rows.index))
    refuse_if_too_few(sieve)
    left = sieve.rows["en_route"].dt.tz_convert(sources.timezone)
    dates = f"{left.min():%Y-%m-%d}", f"{left.max():%Y-%m-%d}"
    data = Provenance(sources.description, sources.files, len(left), *dates, sieve.dropped)
    return Trips(sieve.rows, journeys.only(is_routed)), data


def _trip_tables(path: Path, options: ReadOptions) -> list[Table]:
    """Those that look like one, and are not a call export of a known layout."""
    if database_at(path):
        return []
    mappings = known_mappings()
    titles = [
        *_COLUMNS,
        "received",
        *(title for each in mappings for title in each.all_spellings()),
    ]
    return [
        table
        for table in read_tables(path, titles, options)
        if _is_of_trips(table) and not any(each.fits(table) for each in mappings)
    ]


def _is_of_trips(table: Table) -> bool:
    """A table of drives that lacks an origin counts too, so that it is asked for one by name."""
    is_of_drives = table.find("en_route") and table.find("on_scene") and not table.find("received")
    return bool(table.find(*ORIGIN) or is_of_drives)


def _finished(table: Table, timezone: str) -> pd.DataFrame:
    table.require("en_route")
    table.require("on_scene")
    return trip_rows(table, _TIMES, timezone)
