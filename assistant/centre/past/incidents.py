"""When and where things happened: from a table of crashes, or from any call history."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from assistant.centre.past.calls import read_history
from assistant.centre.past.own_records import database_at
from assistant.clock import time_zone
from assistant.history.columns import SEGMENT_ID, segment_ids
from assistant.history.mapping import RECOGNISED_BY, known_mappings
from assistant.tables.options import ReadOptions
from assistant.tables.reader import read_table

_TIME = ("time_local", "time", "timestamp", "datetime", "date_time", "date")
_LATITUDE = ("gps_coordinate_latitude", "latitude", "lat")
_LONGITUDE = ("gps_coordinate_longitude", "longitude", "lon", "lng")


class Incidents(NamedTuple):
    """`rows` has `time` on the wall clock, `latitude`, `longitude`, and any `segment` named."""

    rows: pd.DataFrame
    timezone: str | None


def read_incidents(
    path: Path, mapping: Path | None, options: ReadOptions, usual_zone: str | None = None
) -> Incidents:
    zone = options.timezone or usual_zone
    if not (mapping or database_at(path)):
        layouts = known_mappings()
        call_columns = [
            title
            for layout in layouts
            for field in RECOGNISED_BY
            for title in layout.spellings(field)
        ]
        columns = (*_TIME, *_LATITUDE, *_LONGITUDE, *SEGMENT_ID, *call_columns)
        table = replace(read_table(path, columns, replace(options, timezone=zone)), lenient=True)
        if not any(layout.fits(table) for layout in layouts):
            rows = pd.DataFrame(
                {
                    "time": wall_clock(table.times(table.require(*_TIME))[0], zone),
                    "latitude": table.numbers(table.require(*_LATITUDE)),
                    "longitude": table.numbers(table.require(*_LONGITUDE)),
                    "segment": segment_ids(table.text(table.find(*SEGMENT_ID))),
                }
            )
            return Incidents(rows, zone)
    history = read_history([path], mapping, options, zone)
    calls = history.calls.drop_duplicates("call_key")
    rows = calls[["latitude", "longitude"]].assign(
        time=wall_clock(calls["received"], history.timezone), segment=None
    )
    return Incidents(rows, history.timezone)


def wall_clock(times: "pd.Series[pd.Timestamp]", zone: str | None) -> "pd.Series[pd.Timestamp]":
    return times.dt.tz_convert(time_zone(zone or "UTC")).dt.tz_localize(None)
