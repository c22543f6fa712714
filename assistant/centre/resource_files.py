"""A file of stations, hospitals or units, as the command that adds them."""

from pathlib import Path

from assistant.centre.commands.setup import PutAll, PutHospital, PutStation, PutUnit
from assistant.domain.units import UnitKind
from assistant.geography.sources.place_files import not_empty, read_hospitals, read_stations
from assistant.tables.reader import read_table

_CALL_SIGN = ("call_sign", "callsign", "unit", "unit_id", "name", "id")
_KIND = ("kind", "type", "level")


def _units_by_origin(path: Path) -> dict[str, PutUnit]:
    table = not_empty(read_table(path, (*_CALL_SIGN, *_KIND, "station")))
    signs = table.complete(table.require(*_CALL_SIGN), table.text)
    stations = table.complete(table.require("station"), table.text)
    column = table.find(*_KIND) or _KIND[0]
    known = {kind.casefold(): kind for kind in UnitKind}
    units = {}
    for row, kind in table.text(column).fillna(UnitKind.ALS.value).items():
        if kind.casefold() not in known:
            raise table.complaint(row, column, f"{kind!r} is not one of {', '.join(UnitKind)}.")
        unit = PutUnit(signs.at[row], stations.at[row], known[kind.casefold()])
        units[f"{table.name}, row {row}"] = unit
    return units


def read_entries(what: str, path: Path) -> PutAll:
    """`what` is stations, hospitals or units."""
    if what == "stations":
        return PutAll(tuple(PutStation(each.id, each.location) for each in read_stations(path)))
    if what == "hospitals":
        hospitals = read_hospitals(path)
        return PutAll(tuple(PutHospital(h.id, h.location, h.specialities) for h in hospitals))
    units = _units_by_origin(path)
    return PutAll(tuple(units.values()), tuple(units))
