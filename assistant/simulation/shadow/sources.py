"""What a shadow run plays: a file of updates, or a call export."""

import logging
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import pandas as pd
from msgspec.structs import replace

from assistant.centre.past.calls import read_history
from assistant.centre.reviews.shadow.outcomes import Checked
from assistant.clock import time_zone
from assistant.domain.updates import AnyUpdate, Unreadable
from assistant.errors import InputError
from assistant.feeds.updates import read_updates
from assistant.geography.region import Region
from assistant.history.as_updates import as_updates
from assistant.history.mapping import AFTER_THE_EVENT, read_mapping
from assistant.tables.options import ReadOptions
from assistant.tables.table import column_key

log = logging.getLogger(__name__)

_SNIFFED_BYTES = 4096
_UPDATE_SUFFIXES = (".jsonl", ".ndjson")


@dataclass(frozen=True)
class Source:
    """An export's updates fill in what it leaves unsaid. The sets tell what it really said."""

    name: str
    zone: ZoneInfo
    updates: list[AnyUpdate]
    doubts: tuple[str, ...] = ()
    named_units: frozenset[str] | None = None
    timed_scenes: frozenset[str] | None = None
    known_outcomes: frozenset[str] | None = None

    def names(self, unit: str) -> bool:
        return self.named_units is None or unit in self.named_units

    def as_recorded(self, checked: Checked) -> Checked:
        """Without the outcomes that were filled in."""
        case = checked.comparison.case
        if self.timed_scenes is not None and case not in self.timed_scenes:
            checked = replace(checked, scene_minutes=None)
        if self.known_outcomes is not None and case not in self.known_outcomes:
            checked = replace(checked, transported=None)
        return checked


def read_source(
    path: Path,
    mapping: Path | None,
    options: ReadOptions,
    region: Region | None,
    off_duty_after: timedelta,
) -> Source:
    if path.is_file() and (content := _if_updates(path)) is not None:
        usual_zone = region.card.timezone if region else None
        zone = time_zone(options.timezone or usual_zone or "UTC")
        updates = read_updates(content, zone)
        unreadable = [each for each in updates if isinstance(each, Unreadable)]
        if len(unreadable) < len(updates):
            if mapping:
                raise InputError(
                    f"{path.name} holds updates, and --mapping is for the columns of an export. "
                    "Give the other system's words as --translation."
                )
            return Source(path.name, zone, updates)
        if not (mapping or _is_geojson(content)):
            why = unreadable[0].problem if unreadable else "It is empty."
            raise InputError(f"{path.name} holds no updates. {why}")
    return _read_export(path, mapping, options, region, off_duty_after)


def _if_updates(path: Path) -> bytes | None:
    """The file's content, if its name or its first lines are those of JSON."""
    try:
        with path.open("rb") as file:
            start = file.read(_SNIFFED_BYTES)
            # This does for UTF-16 as well.
            text = start.decode("ascii", "ignore").replace("\0", "").lstrip()
            is_json = text.startswith(("{", "[{", "[\n", "[\r", "[ ", "[]"))
            is_named_so = path.suffix.lower() in _UPDATE_SUFFIXES
            return start + file.read() if is_json or is_named_so or '\n{"' in text else None
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error


def _is_geojson(content: bytes) -> bool:
    return b'"FeatureCollection"' in content


def _read_export(
    path: Path,
    mapping: Path | None,
    options: ReadOptions,
    region: Region | None,
    off_duty_after: timedelta,
) -> Source:
    history = read_history([path], mapping, options, region=region)
    calls = history.calls
    for why, count in history.dropped.items():
        log.info("Rows left out, %s: %d.", why, count)
    late = _set_afterwards(mapping) if mapping else {}
    calls = calls.drop(columns=list(late))
    doubts = (
        *_cannot_tell(calls, off_duty_after),
        *(
            f"The column {column!r} sounds as if it is set after the event, so the {field} is "
            "left out. Map the one that was first recorded."
            for field, column in late.items()
        ),
    )
    untimed = calls["on_scene"].notna() & calls["transport"].fillna(calls["available"]).isna()
    return Source(
        path.name,
        time_zone(history.timezone),
        list(as_updates(calls, off_duty_after)),
        doubts,
        named_units=frozenset(calls["unit"].dropna()),
        timed_scenes=frozenset(calls["call"]) - frozenset(calls.loc[untimed, "call"]),
        known_outcomes=frozenset(calls.loc[calls["hospitalized"].notna(), "call"]),
    )


def _set_afterwards(mapping: Path) -> dict[str, str]:
    """The fields of a call whose columns hold what was not known when it came in."""
    given = read_mapping(mapping)
    return {
        field: column
        for field in ("type", "priority", "code")
        for column in given.spellings(field)
        if AFTER_THE_EVENT.search(column_key(column))
    }


def _cannot_tell(calls: pd.DataFrame, off_duty_after: timedelta) -> list[str]:
    if calls["unit"].isna().all():
        return ["The export does not name the units, so no choice of unit can be judged."]
    return [
        "An export does not say where units waited, who was on duty, or who had ALS. A unit counts "
        f"from its first run until it has been silent for {off_duty_after / timedelta(hours=1):g} "
        "hours, waits where it was last known to be, and suits any call. Only live updates with "
        "positions can show whether a nearer unit was really there."
    ]
