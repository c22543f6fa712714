"""A few calls as the draft has them read, so that a wrong guess shows."""

import tomllib
from typing import Any

import msgspec
import pandas as pd

from assistant.clock import time_zone
from assistant.errors import InputError
from assistant.history.columns import TIMES
from assistant.history.export import Export
from assistant.history.mapping import ColumnMapping
from assistant.tables.table import Table

_CALLS_SHOWN = 3


def preview(table: Table, draft: str) -> list[str]:
    """Read through the draft's own text, by the code that training uses."""
    mapping = msgspec.convert(tomllib.loads(draft), ColumnMapping)
    if "received" not in mapping.columns:
        return ["No column of times was found. Name the one for `received`: nothing works without."]
    try:
        export = Export(table, mapping, "UTC")
        rows = export.rows()
    except InputError as error:
        return [f"The file cannot be read with this draft yet. {error}"]
    rows = rows[rows["ambulance"] & rows["received"].notna()]
    if rows.empty:
        return ["There are no calls to show."]
    rows = rows.assign(latitude=rows["latitude"].where(rows["latitude"].abs() <= 90))
    # The fullest rows show the most.
    fullest = rows.notna().sum(axis="columns").nlargest(_CALLS_SHOWN).index
    shown = [line for row in fullest for line in _call(row, rows.loc[row], export.timezone)]
    return ["A few calls, as understood:", *shown, "", *_uses(rows)]


def _call(number: int, call: "pd.Series[Any]", zone: str) -> list[str]:
    times = {name: call[name].tz_convert(time_zone(zone)) for name in TIMES if pd.notna(call[name])}
    received = times.pop("received")
    about = [
        f"{name} {call[name]}"
        for name in ("call", "unit", "type", "priority", "area", "place")
        if pd.notna(call[name])
    ]
    if pd.notna(call["latitude"]):
        about.append(f"at {call['latitude']:.4f}, {call['longitude']:.4f}")
    story = [f"received {received:%a %d %b %Y %H:%M}"]
    story += [f"{name.replace('_', ' ')} {time:%H:%M}" for name, time in times.items()]
    if pd.notna(call["hospitalized"]):
        story.append("taken to hospital" if call["hospitalized"] else "not taken to hospital")
    return [f"  Row {number}: {'; '.join(about)}", f"    {', '.join(story)}"]


def _uses(rows: pd.DataFrame) -> list[str]:
    placed = rows["latitude"].notna()
    needs = [
        ("Chance of hospital", "an outcome", rows["hospitalized"].notna()),
        ("Time on scene", "a time on scene", rows["scene_minutes"].notna()),
        ("Demand", "a position in degrees", placed)
        if placed.any() or rows["place"].isna().all()
        else ("Demand, with a region", "an address", rows["place"].notna()),
    ]
    lines = [
        f"  {use}: {has.mean():.0%} of the calls have {what}."
        if has.any()
        else f"  {use}: no, as no call has {what}."
        for use, what, has in needs
    ]
    return ["What can be learned:", *lines]
