"""A column mapping says which column of an export holds which field."""

import re
from collections.abc import Iterable
from pathlib import Path

from msgspec import Struct

from assistant.errors import InputError
from assistant.tables.options import DateOrder
from assistant.tables.table import Table
from assistant.tables.versioned import check_choices, read_versioned

FORMAT = 1

FIELDS = {
    "call": "the id of the call or incident",
    "unit": "the unit's call sign, if there is a row for each unit sent",
    "unit_kind": "the kind of unit; list the kinds to keep under `ambulances`",
    "date": "the day of the call, if the times are only times of day",
    "received": "when the call came in (required)",
    "dispatched": "when the unit was given the call",
    "en_route": "when the unit set off",
    "on_scene": "when the unit arrived",
    "transport": "when it left for hospital; empty if it did not",
    "at_hospital": "when it reached the hospital",
    "available": "when it was free again",
    "hospitalized": "yes or no, or see [values.hospitalized], if there is no transport time",
    "scene_minutes": "time on scene, if there are no times to work it out from",
    "type": "the incident type, as first recorded",
    "priority": "the priority, as first recorded: low, medium or high, or see [values.priority]",
    "code": "the centre's own triage code, as first recorded",
    "age_years": "the patient's age in years",
    "age_months": "the age in months, for infants",
    "age_days": "the age in days, for newborns",
    "sex": "male or female, M or F, or see [values.sex]",
    "police": "whether the police were called too",
    "fire": "whether the fire service was called too",
    "services": "the services called, as a list such as `ambulance, police`",
    "caller": "the caller's phone number",
    "area": "a district, by which results are also reported",
    "zone": "a smaller district",
    "place": "the address; with a region, it places calls that have no position",
    "latitude": "of the incident; or its y, in `projection`",
    "longitude": "of the incident; or its x, in `projection`",
    "position": "both in one cell: lat, lon; POINT (x y); c(x, y); or GeoJSON",
    "origin_latitude": "where the unit set off from",
    "origin_longitude": "where the unit set off from",
    "hospital": "the hospital that the patient was taken to",
}
REQUIRED = ("received",)
RECOGNISED_BY = ("received", "type")
# Columns named like this are usually filled in once the outcome is known.
AFTER_THE_EVENT = re.compile("final|disposition|outcome|diagnos|result|closing")


class ColumnMapping(Struct, frozen=True, forbid_unknown_fields=True):
    """A field may list several spellings of its column. `values` translates a field's cells."""

    columns: dict[str, str | list[str]]
    format: int = FORMAT
    description: str = "The centre's calls"
    timezone: str | None = None
    date_order: DateOrder | None = None
    ignore_zones: bool = False
    ambulances: tuple[str, ...] = ()
    values: dict[str, dict[str, str]] = {}
    projection: str | None = None

    def spellings(self, field: str) -> list[str]:
        named = self.columns.get(field, [])
        return [named] if isinstance(named, str) else named

    def all_spellings(self) -> list[str]:
        return [title for field in self.columns for title in self.spellings(field)]

    def column(self, table: Table, field: str) -> str | None:
        return table.find(*self.spellings(field))

    def fits(self, table: Table, fields: Iterable[str] = RECOGNISED_BY) -> bool:
        return all(self.column(table, field) for field in fields if self.spellings(field))


def read_mapping(path: Path) -> ColumnMapping:
    mapping = read_versioned(path, ColumnMapping, FORMAT, "a column mapping")
    check_choices(path, (*mapping.columns, *mapping.values), FIELDS)
    if missing := [field for field in REQUIRED if not mapping.spellings(field)]:
        raise InputError(f"{path.name} must name the column for {missing[0]!r}.")
    return mapping


def known_mappings() -> list[ColumnMapping]:
    """The exports that need no mapping file, last of all one whose headers are the field names."""
    published = sorted((Path(__file__).parent / "layouts").glob("*.toml"))
    return [*map(read_mapping, published), ColumnMapping({field: field for field in FIELDS})]
