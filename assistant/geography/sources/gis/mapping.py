"""A map's column mapping says which column holds a street's name, its numbers and the rest."""

import unicodedata
from enum import StrEnum
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path
from typing import Literal

import pandas as pd
from msgspec import Struct

from assistant.tables.table import Table
from assistant.tables.versioned import check_choices, read_versioned

FORMAT = 1
_SHAPEFILE_LETTERS = 10

ROAD_FIELDS = {
    "name": "the street's name; join its parts with +",
    "other_names": "road numbers and former names",
    "class": "the kind of road; see [values.class]",
    "one_way": "see [values.one_way]",
    "speed": "the speed limit, in `speed_unit`",
    "country": "where this is CA, for Canada, limits are in km/h",
    "lanes": "the number of lanes",
    "left_from": "the house number on the left, at the line's start",
    "left_to": "on the left, at its end",
    "right_from": "on the right, at its start",
    "right_to": "on the right, at its end",
    "left_parity": "O for odd, E for even, B for both, Z for none",
    "right_parity": "the same, on the right",
    "from_node": "the id of the junction at the line's start",
    "to_node": "at its end",
    "from_level": "the level at the line's start, where roads cross on bridges",
    "to_level": "at its end",
    "town": "the town",
    "postcode": "the postcode",
}
ADDRESS_FIELDS = {
    "number": "the house number; join its parts with +",
    "street": "the street's name; join its parts with +",
    "address": "number and street in one cell, if they are not apart",
    "landmark": "the name of the place",
    "town": "the town",
    "postcode": "the postcode",
    "latitude": "or northing, in a table",
    "longitude": "or easting, in a table",
}
FIELDS = ROAD_FIELDS | ADDRESS_FIELDS


class LineKind(StrEnum):
    """A path can be found by name but not driven. A river is drawn. `OTHER` is left out."""

    FREEWAY = "freeway"
    RAMP = "ramp"
    MAIN = "main"
    SECONDARY = "secondary"
    STREET = "street"
    SERVICE = "service"
    PATH = "path"
    RIVER = "river"
    OTHER = "other"


class Direction(StrEnum):
    BOTH = "both"
    FORWARD = "forward"
    BACKWARD = "backward"
    CLOSED = "closed"


_CHOICES: dict[str, type[StrEnum]] = {"class": LineKind, "one_way": Direction}


class MapMapping(Struct, frozen=True, forbid_unknown_fields=True):
    """A field may list several columns, and each row takes the first that has a value.

    `values` translates cells, by patterns in which * is any text. In a `planar` file, lines share
    a node even where one bridges the other. A file is recognised by any one set of `marks`.
    `within` has the names of the one town that all the roads lie in.
    """

    columns: dict[str, str | list[str]]
    format: int = FORMAT
    description: str = "your mapping"
    layer: str | None = None
    marks: tuple[tuple[str, ...], ...] = ()
    speed_unit: Literal["km/h", "mph"] = "km/h"
    planar: bool = False
    within: tuple[str, ...] = ()
    values: dict[str, dict[str, str]] = {}

    def spellings(self, field: str) -> list[list[str]]:
        named = self.columns.get(field, [])
        listed = [named] if isinstance(named, str) else named
        return [[part.strip() for part in each.split("+")] for each in listed if each]

    def titles(self) -> list[str]:
        return [part for field in self.columns for each in self.spellings(field) for part in each]

    def recognises(self, table: Table) -> bool:
        return any(all(find(table, title) for title in mark) for mark in self.marks)

    def present(self, table: Table, field: str) -> list[list[str]]:
        found = ([find(table, part) for part in each] for each in self.spellings(field))
        return [[part for part in each if part] for each in found if any(each)]

    def every(self, table: Table, field: str) -> "list[pd.Series[str]]":
        """The text of each of the field's columns. What is missing is empty."""
        return [_joined(table, parts) for parts in self.present(table, field)]

    def text(self, table: Table, field: str) -> list[str]:
        """Where a field has fixed choices, a cell that means none of them is empty."""
        first = pd.Series("", table.cells.index, dtype="str")
        for cells in self.every(table, field):
            if field in self.values or field in _CHOICES:
                cells = cells.map({cell: self.meaning(field, cell) for cell in cells.unique()})
            first = first.where(first != "", cells)
        return first.tolist()

    def meaning(self, field: str, cell: str) -> str:
        folded = cell.casefold()
        for pattern, meant in self.values.get(field, {}).items():
            if cell and (folded == pattern.casefold() or fnmatchcase(folded, pattern.casefold())):
                return meant
        if field in _CHOICES:
            return folded if folded in list(_CHOICES[field]) else ""
        return cell


def find(table: Table, title: str) -> str | None:
    return table.find(title, title[:_SHAPEFILE_LETTERS])


def _joined(table: Table, columns: list[str]) -> "pd.Series[str]":
    whole = table.text(columns[0]).fillna("")
    for column in columns[1:]:
        whole = whole + " " + table.text(column).fillna("")
    tidy = {cell: " ".join(unicodedata.normalize("NFC", cell).split()) for cell in whole.unique()}
    return whole.map(tidy)


def read_mapping(path: Path) -> MapMapping:
    mapping = read_versioned(path, MapMapping, FORMAT, "a map's column mapping")
    check_choices(path, (*mapping.columns, *mapping.values), FIELDS)
    for field, choices in _CHOICES.items():
        check_choices(path, mapping.values.get(field, {}).values(), list(choices))
    return mapping


@cache
def known_mappings(of: Literal["roads", "addresses"]) -> list[MapMapping]:
    return [*map(read_mapping, sorted((Path(__file__).parent / "layouts").glob(f"*-{of}.toml")))]
