"""The draft as TOML. Whatever is not a setting is a comment, so the text can be used as it is."""

import json
import re
from datetime import datetime, timedelta

import numpy as np
import pandas as pd

from assistant.clock import time_zone
from assistant.history.draft.facts import guess_facts
from assistant.history.draft.findings import Findings
from assistant.history.draft.places import guess_places
from assistant.history.draft.preview import preview
from assistant.history.draft.records import guess_records
from assistant.history.draft.timeline import guess_times
from assistant.history.mapping import FIELDS, FORMAT
from assistant.history.positions import MICRODEGREES
from assistant.tables.table import Table

_ROWS_SAMPLED, _ROWS_IN_A_RUN = 12_000, 500
_MOST_KINDS_LISTED = 20
_FAR_FROM_UTC = timedelta(hours=4)
_CONTROL = re.compile(r"[\x00-\x1f\x7f\x85\u2028\u2029]")


def examine(table: Table, projection: str | None = None) -> Findings:
    """Each step chooses among the columns that the steps before it left."""
    found = Findings(_sample(table), table, projection=projection)
    found.set_aside_the_empty()
    for guess in (guess_times, guess_places, guess_records, guess_facts):
        guess(found)
    return found


def draft_mapping(table: Table, projection: str | None = None) -> str:
    found = examine(table, projection)
    text = "\n".join([*_settings(found), *_columns(found), *_values(found), ""])
    notes = ["", *_unused(found), "", *preview(found.table, text)]
    return text + "".join(f"{_comment(note)}\n" if note else "\n" for note in notes)


def _sample(table: Table) -> Table:
    """Runs of rows from all through the file, so that a call's units stay together."""
    step = max(1, len(table) // _ROWS_SAMPLED)
    kept = np.arange(len(table)) // _ROWS_IN_A_RUN % step == 0
    return table.where(pd.Series(kept, table.cells.index))


def _settings(found: Findings) -> list[str]:
    zone, order = found.table.options.timezone, found.date_order
    # A misspelt zone is refused here, as a draft that is sent to a file may go unread.
    offset = datetime.now(time_zone(zone or "UTC")).utcoffset() or timedelta()
    lines = [
        "# Check each line, and above all each guess. Use only columns that are filled in before",
        "# a unit is sent, apart from the times and the outcome.",
        f"format = {FORMAT}",
        f"timezone = {_quoted(zone)}" if zone else '# timezone = "Europe/Paris"',
        _line(
            f"date_order = {_quoted(order)}" if order else '# date_order = "day-first"',
            found.date_order_why,
        ),
    ]
    if found.is_utc_really_local:
        setting = "ignore_zones = true" if abs(offset) >= _FAR_FROM_UTC else "# ignore_zones = true"
        why = "likely: the times say UTC, but are quietest before dawn, as local times are"
        lines.append(_line(setting, why))
    if found.projection:
        lines.append(f"projection = {_quoted(found.projection)}")
    elif found.is_in_microdegrees:
        why = "likely: too large for a projection, so millionths of a degree"
        lines.append(_line(f"projection = {_quoted(MICRODEGREES)}", why))
    elif found.is_projected:
        why = f'needed: the positions are not degrees; for millionths of one, "{MICRODEGREES}"'
        lines.append(_line('# projection = "EPSG:2227"', why))
    if column := found.column("unit_kind"):
        kinds = sorted(found.cells(column).value_counts().index[:_MOST_KINDS_LISTED])
        if found.ambulances:
            others = ", ".join(kind for kind in kinds if kind not in found.ambulances)
            why = f"likely; left out: {others or 'none'}"
            lines.append(_line(f"ambulances = {_listed(found.ambulances)}", why))
        else:
            lines.append(f"# ambulances = {_listed(kinds)}")
    return lines


def _columns(found: Findings) -> list[str]:
    lines = ["", "[columns]"]
    for name, meaning in FIELDS.items():
        if guess := found.guesses.get(name) or found.hints.get(name):
            setting = f"{name} = {_quoted(found.title(guess.column))}"
            setting = setting if name in found.guesses else f"# {setting}"
            lines.append(_line(setting, f"{guess.sureness}: {guess.why}"))
        else:
            lines.append(_line(f'# {name} = ""', meaning))
    return lines


def _values(found: Findings) -> list[str]:
    lines = []
    for name, meanings in found.values.items():
        lines += ["", _comment(found.value_notes[name]), f"[values.{name}]"]
        lines += [
            f"{_quoted(cell)} = {_quoted(meaning)}" if meaning else f'# {_quoted(cell)} = "medium"'
            for cell, meaning in meanings.items()
        ]
    return lines


def _unused(found: Findings) -> list[str]:
    used = {guess.column for guess in found.guesses.values()}
    unused = [_quoted(title) for key, title in found.table.titles.items() if key not in used]
    reasons = [f"  {_quoted(found.title(key))}: {why}" for key, why in found.set_aside.items()]
    return [f"Not used: {', '.join(unused) or 'none'}", *reasons]


def _line(setting: str, note: str) -> str:
    return f"{setting:<44} {_comment(note)}" if note else setting


def _comment(text: str) -> str:
    """A line break in a cell must not end the comment."""
    return f"# {_CONTROL.sub(' ', text)}"


def _listed(texts: list[str]) -> str:
    return f"[{', '.join(map(_quoted, texts))}]"


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")
