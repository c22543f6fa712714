"""Which columns say where a call was."""

import pandas as pd

from assistant.history.draft import names
from assistant.history.draft.findings import Findings, Sureness
from assistant.history.positions import MICRODEGREES, are_microdegrees, position_in
from assistant.tables import numbers

_STREET = (
    r"\b(?:st|street|ave?|avenue|rd|road|dr|drive|blvd|bl|ln|lane|way|hwy|ct|pl|pkwy|block of)\b"
)
_MOSTLY = 0.6
_ROWS_TRIED = 200
_WIDEST_DEGREES = 3
_POLE_MICRODEGREES = 90_000_000


def guess_places(found: Findings) -> None:
    for prefix in ("origin_", ""):
        _named_pair(found, f"{prefix}latitude", f"{prefix}longitude")
    if "latitude" not in found.guesses:
        _position(found)
    if not {"latitude", "position"} & found.guesses.keys():
        _unnamed_pair(found)
    _address(found)


def _of_the_scene(found: Findings) -> list[str]:
    return [column for column in found.free() if not names.is_elsewhere(found.title(column))]


def _numbers(found: Findings, column: str) -> "pd.Series[float]":
    """Without the zeros that stand for no fix. Empty if the column is not of numbers."""
    read = numbers.parse(found.cells(column), comma_is_decimal=found.table.delimiter == ";")
    return read[read != 0].dropna() if read.notna().mean() > _MOSTLY else read[:0]


def _named_pair(found: Findings, north: str, east: str) -> None:
    """Degrees are preferred, as they need no projection."""

    def named(name: str) -> list[str]:
        """Calls are in more places than stations or hospitals are."""
        return sorted(found.named(name), key=lambda c: (c != name, -found.cells(c).nunique()))

    pairs = [
        (y, x, _numbers(found, y).abs().median(), _numbers(found, x).abs().median())
        for y in named(north)
        for x in named(east)
        if x != y
    ]
    for y, x, usual_y, usual_x in pairs:
        if max(usual_y, usual_x) <= 180 and min(usual_y, usual_x) <= 90:
            sureness, why = Sureness.SURE, "named so, and in degrees"
            if sum(max(pair[2:]) <= 180 for pair in pairs) > 1:
                sureness, why = Sureness.GUESS, "the most varied of several that are named so"
            if usual_y > 90:
                y, x, sureness, why = x, y, Sureness.LIKELY, "in degrees, with the names swapped"
            found.take(north, y, sureness, why)
            found.take(east, x, sureness, why)
            return
    for y, x, usual_y, usual_x in pairs:
        if min(usual_y, usual_x) > 180:
            found.is_projected = True
            if usual_y > _POLE_MICRODEGREES and are_microdegrees(usual_y, usual_x):
                y, x = x, y
            middle = _numbers(found, x).median(), _numbers(found, y).median()
            found.is_in_microdegrees |= are_microdegrees(*middle)
            found.take(north, y, Sureness.LIKELY, "named so, and not in degrees")
            found.take(east, x, Sureness.LIKELY, "named so, and not in degrees")
            return


def _position(found: Findings) -> None:
    named = found.named("position")
    for column in (*named, *_of_the_scene(found)):
        cells = found.cells(column).head(_ROWS_TRIED)
        read = [position for cell in cells if (position := position_in(cell))]
        if len(read) > _MOSTLY * len(cells):
            found.is_projected |= all(abs(each.x) > 180 and not each.projection for each in read)
            scaled = filter(None, (position_in(cell, MICRODEGREES) for cell in cells))
            fitting = sum(are_microdegrees(x, y) for x, y, projection in scaled if not projection)
            found.is_in_microdegrees |= fitting > _MOSTLY * len(read)
            sureness = Sureness.SURE if column in named else Sureness.LIKELY
            found.take("position", column, sureness, "two coordinates in each cell")
            return


def _unnamed_pair(found: Findings) -> None:
    usual = {}
    for column in _of_the_scene(found):
        if found.share(column, r"^-?\d{1,3}[.,]\d{4,}$") > _MOSTLY:
            degrees = _numbers(found, column)
            spread = degrees.quantile(0.9) - degrees.quantile(0.1)
            if 0 < spread < _WIDEST_DEGREES and abs(degrees.median()) <= 180:
                usual[column] = degrees.median()
    if len(usual) != 2:
        return
    # Most centres are north of the equator. If that settles nothing, latitude is written first.
    y, x = sorted(usual, key=lambda column: (abs(usual[column]) > 90, usual[column] < 0))
    sureness = Sureness.LIKELY if abs(usual[x]) > 90 else Sureness.GUESS
    found.take("latitude", y, sureness, f"degrees close to {usual[y]:.1f}")
    found.take("longitude", x, sureness, f"degrees close to {usual[x]:.1f}")


def _address(found: Findings) -> None:
    named = [column for column in found.named("place") if found.share(column, "[a-z]{2}") > _MOSTLY]
    named.sort(key=lambda column: (column != "place", -found.cells(column).nunique()))
    streets = [
        column
        for column in (*named, *_of_the_scene(found))
        if found.share(column, _STREET) > 0.4
        and (column in named or found.cells(column).nunique() > 100)
    ]
    if streets:
        sureness = Sureness.SURE if streets[0] in named else Sureness.LIKELY
        found.take("place", streets[0], sureness, "the cells name streets")
    elif named:
        found.take("place", named[0], Sureness.LIKELY, "named so")
