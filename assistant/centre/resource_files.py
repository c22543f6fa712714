"""Stations, hospitals and units from tables, or from GeoJSON points."""

from collections.abc import Callable, Sequence
from pathlib import Path

from assistant.centre.commands.setup import PutHospital, PutStation, PutUnit
from assistant.centre.units import UnitKind
from assistant.errors import InputError
from assistant.geo import Point
from assistant.tables.geojson import is_geojson, point_table
from assistant.tables.options import ReadOptions
from assistant.tables.reader import read_table
from assistant.tables.table import Table
from assistant.text import split_list

_NAME = ("name", "common_name", "facility_name", "facilityname", "station", "hospital", "id")
_LATITUDE = ("latitude", "lat", "y")
_LONGITUDE = ("longitude", "lon", "lng", "long", "x")
_SPECIALITIES = ("specialities", "specialties", "speciality", "specialty")
_CALL_SIGN = ("call_sign", "callsign", "unit", "unit_id", "name", "id")
_KIND = ("kind", "type", "level")


def read_stations(path: Path, options: ReadOptions | None = None) -> list[PutStation]:
    table = _places_table(path, options)
    return [PutStation(name, point) for name, point in _places(table)]


def read_hospitals(path: Path, options: ReadOptions | None = None) -> list[PutHospital]:
    table = _places_table(path, options)
    listed = table.text(table.find(*_SPECIALITIES)).fillna("")
    return [
        PutHospital(name, point, split_list(cell))
        for (name, point), cell in zip(_places(table), listed, strict=True)
    ]


def read_units(path: Path, options: ReadOptions | None = None) -> list[PutUnit]:
    table = _not_empty(read_table(path, (*_CALL_SIGN, *_KIND, "station"), options))
    signs = table.complete(table.require(*_CALL_SIGN), table.text)
    stations = table.complete(table.require("station"), table.text)
    column = table.find(*_KIND) or _KIND[0]
    known = {kind.casefold(): kind for kind in UnitKind}
    units = []
    for row, kind in table.text(column).fillna(UnitKind.ALS.value).items():
        if kind.casefold() not in known:
            raise table.complaint(row, column, f"{kind!r} is not one of {', '.join(UnitKind)}.")
        units.append(PutUnit(signs.at[row], stations.at[row], known[kind.casefold()]))
    return units


READERS: dict[str, Callable[..., Sequence[PutStation | PutUnit | PutHospital]]] = {
    "stations": read_stations,
    "units": read_units,
    "hospitals": read_hospitals,
}


def read_points(
    table: Table, latitudes: tuple[str, ...], longitudes: tuple[str, ...]
) -> list[Point]:
    columns = table.require(*latitudes), table.require(*longitudes)
    north, east = (table.complete(column, table.numbers) for column in columns)
    points = [Point(*pair) for pair in zip(north, east, strict=True)]
    for row, point in zip(north.index, points, strict=True):
        if objection := point.objection():
            raise table.complaint(row, columns[0], objection)
    return points


def _places_table(path: Path, options: ReadOptions | None) -> Table:
    if is_geojson(path):
        return _not_empty(point_table(path))
    return _not_empty(read_table(path, (*_NAME, *_LATITUDE, *_LONGITUDE, *_SPECIALITIES), options))


def _not_empty(table: Table) -> Table:
    if table.cells.empty and table.cells.columns.size:
        raise InputError(f"{table.name} has no rows.")
    return table


def _places(table: Table) -> list[tuple[str, Point]]:
    names = table.complete(table.require(*_NAME), table.text)
    # Two places of one name would otherwise become one.
    repeat = names.groupby(names).cumcount() + 1
    names = names.where(repeat == 1, names + " (" + repeat.astype("str") + ")")
    return list(zip(names, read_points(table, _LATITUDE, _LONGITUDE), strict=True))
