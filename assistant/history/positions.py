"""Where a call was: from two columns or from one cell, in degrees or in a projection."""

import logging
import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from assistant.points import Point
from assistant.tables.projection import in_degrees
from assistant.tables.table import Table

log = logging.getLogger(__name__)

# Named as a projection is: whole millionths of a degree, as some dispatch systems keep them.
MICRODEGREES = "microdegrees"

_MILLION = 1_000_000
_NUMBER = r"[-+]?\d+(?:\.\d*)?(?:e[-+]?\d+)?"
_X_FIRST = re.compile(
    r"""(?:point\s*z?m?[\s(]+|^c\(\s*|coordinates['"]*\s*:[\s\[]+)"""
    rf"({_NUMBER})[,;\s]+({_NUMBER})"
)
_NAMED_X = re.compile(rf"""\b(?:x|lon|lng|long|longitude)['"]*\s*[:=][\s'"]*({_NUMBER})""")
_NAMED_Y = re.compile(rf"""\b(?:y|lat|latitude)['"]*\s*[:=][\s'"]*({_NUMBER})""")
# It may follow an address, whose numbers are whole.
_PAIR = re.compile(r"(-?\d+\.\d+)[,;\s]+(-?\d+\.\d+)")
_WHOLE_PAIR = re.compile(r"[(\[]?(-?\d{4,}(?:\.\d+)?)[,;\s]+(-?\d{4,}(?:\.\d+)?)[)\]]?")
_SRID = re.compile(r"srid=([1-9]\d*)")
_NO_POSITION = re.compile(r"point\s*z?m?\s*empty|c\(nan?\W+nan?\)|\W*0\W+0\W*")


class Written(NamedTuple):
    """`projection` is one that the cell itself names."""

    x: float
    y: float
    projection: str | None = None


def position_in(cell: str, projection: str | None = None) -> Written | None:
    """Well-known text, R and GeoJSON put x first. A bare pair of degrees has latitude first."""
    text = cell.casefold()
    if found := _X_FIRST.search(text):
        srid = _SRID.match(text)
        return Written(float(found[1]), float(found[2]), f"EPSG:{srid[1]}" if srid else None)
    if (x := _NAMED_X.search(text)) and (y := _NAMED_Y.search(text)):
        return Written(float(x[1]), float(y[1]))
    if found := _PAIR.search(text) or _WHOLE_PAIR.fullmatch(text):
        first, second = float(found[1]), float(found[2])
        is_degrees = projection == MICRODEGREES or max(abs(first), abs(second)) <= 180
        return Written(second, first) if is_degrees else Written(first, second)
    return None


def are_microdegrees(x: float, y: float) -> bool:
    """True only beyond the reach of the usual projections, in metres or in feet."""
    longitude, latitude = x / _MILLION, y / _MILLION
    is_on_the_globe = abs(longitude) <= 180 and abs(latitude) <= 90
    return is_on_the_globe and (abs(latitude) > 34 or not -21 < longitude < 46)


def from_columns(
    table: Table, latitude: str | None, longitude: str | None, projection: str | None = None
) -> pd.DataFrame:
    """A `latitude` and `longitude` for each row. In a projection, the columns hold y and x."""
    written = pd.DataFrame({"x": table.numbers(longitude), "y": table.numbers(latitude)})
    return _placed(table.name, written.assign(projection=None), projection)


def from_cells(table: Table, column: str, projection: str | None = None) -> pd.DataFrame:
    cells = table.text(column)
    codes, spellings = pd.factorize(cells)
    nowhere = Written(np.nan, np.nan)
    read = (position_in(cell, projection) or nowhere for cell in spellings)
    distinct = pd.DataFrame([*read, nowhere])
    written = distinct.iloc[codes].set_axis(cells.index)
    odd = cells[written["x"].isna()].dropna()
    if len(odd := odd[~odd.str.casefold().str.fullmatch(_NO_POSITION.pattern)]):
        complaint = table.complaint(odd.index[0], column, f"{odd.iloc[0][:60]!r} is no position.")
        log.warning("%s Cells like this, left empty: %d.", complaint, len(odd))
    return _placed(table.name, written, projection)


def _placed(name: str, written: pd.DataFrame, given: str | None) -> pd.DataFrame:
    xy = written[["x", "y"]].to_numpy(float, copy=True)
    xy[(xy == 0).all(axis=1)] = np.nan
    projections = written["projection"]
    # Degrees stay degrees, as one file can have the call in a projection and the unit by GPS.
    if given and (np.abs(xy) > 180).any():
        projections = projections.fillna(given)
    for projection in set(projections.dropna()) - {"EPSG:4326"}:
        chosen = (projections == projection).to_numpy(bool) & ~np.isnan(xy).any(axis=1)
        if projection == MICRODEGREES:
            xy[chosen] /= _MILLION
        else:
            xy[chosen] = in_degrees(name, xy[chosen], projection)
    if len(odd := xy[(np.abs(xy) > (180, 90)).any(axis=1)]):
        log.warning("%s: %d positions are not on the globe. %s", name, len(odd), _why(*odd[0]))
    xy[np.isinf(xy).any(axis=1)] = np.nan
    return pd.DataFrame({"latitude": xy[:, 1], "longitude": xy[:, 0]}, written.index)


def _why(x: float, y: float) -> str | None:
    if np.isinf(x):
        return "They do not fit the projection."
    if are_microdegrees(x, y):
        return f'If they are millionths, say so in the mapping: projection = "{MICRODEGREES}".'
    if max(abs(x), abs(y)) > 180:
        return 'If they are in a projection, name it in the mapping: projection = "EPSG:2227".'
    return Point(y, x).objection()
