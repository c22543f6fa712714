"""When and where things happened: from a table of crashes, or from any call history."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from assistant.centre.past.addresses import placed_by_address
from assistant.centre.past.calls import read_history
from assistant.centre.past.own_records import database_at
from assistant.clock import time_zone
from assistant.geography.region import Region
from assistant.history import positions
from assistant.history.columns import SEGMENT_ID, segment_ids
from assistant.history.mapping import RECOGNISED_BY, known_mappings
from assistant.tables.options import ReadOptions
from assistant.tables.reader import read_table
from assistant.tables.table import Table

_TIME = ("time_local", "time", "timestamp", "datetime", "date_time", "date")
_LATITUDE = ("gps_coordinate_latitude", "latitude", "lat")
_LONGITUDE = ("gps_coordinate_longitude", "longitude", "lon", "lng")
_POSITION = ("position", "geometry", "the_geom", "geom", "wkt", "point", "location")
_ADDRESS = ("address", "place", "location")


class Incidents(NamedTuple):
    """`rows` has `time` on the wall clock, `latitude`, `longitude`, and any `segment` named."""

    rows: pd.DataFrame
    timezone: str | None


def read_incidents(
    path: Path,
    mapping: Path | None,
    options: ReadOptions,
    usual_zone: str | None = None,
    region: Region | None = None,
) -> Incidents:
    zone = options.timezone or usual_zone or (region.card.timezone if region else None)
    if not (mapping or database_at(path)):
        layouts = known_mappings()
        call_columns = [
            title
            for layout in layouts
            for field in RECOGNISED_BY
            for title in layout.spellings(field)
        ]
        columns = (
            *_TIME,
            *_LATITUDE,
            *_LONGITUDE,
            *_POSITION,
            *_ADDRESS,
            *SEGMENT_ID,
            *call_columns,
        )
        table = replace(read_table(path, columns, replace(options, timezone=zone)), lenient=True)
        if not any(layout.fits(table) for layout in layouts):
            [times] = table.timeline(table.require(*_TIME), date=table.find("date"))
            rows = _places(table, region).assign(
                time=wall_clock(times, zone),
                segment=segment_ids(table.text(table.find(*SEGMENT_ID))),
            )
            return Incidents(rows, zone)
    history = read_history([path], mapping, options, zone, region)
    calls = history.calls.drop_duplicates("call_key")
    rows = calls[["latitude", "longitude"]].assign(
        time=wall_clock(calls["received"], history.timezone), segment=None
    )
    return Incidents(rows, history.timezone)


def _places(table: Table, region: Region | None) -> pd.DataFrame:
    position, address = table.find(*_POSITION), table.find(*_ADDRESS)
    if table.find(*_LATITUDE) or not (position or (address and region)):
        rows = positions.from_columns(table, table.require(*_LATITUDE), table.require(*_LONGITUDE))
    elif position:
        rows = positions.from_cells(table, position)
    else:
        rows = pd.DataFrame(float("nan"), table.cells.index, ["latitude", "longitude"])
    if region:
        rows = placed_by_address(rows.assign(place=table.text(address)), region, table.name)
    return rows[["latitude", "longitude"]]


def wall_clock(times: "pd.Series[pd.Timestamp]", zone: str | None) -> "pd.Series[pd.Timestamp]":
    return times.dt.tz_convert(time_zone(zone or "UTC")).dt.tz_localize(None)
