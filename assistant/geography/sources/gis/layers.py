"""A layer of a map file, whatever the format and the projection that it came in."""

import logging
import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from pathlib import PurePosixPath
from typing import NamedTuple

import numpy as np
import pandas as pd

from assistant.errors import InputError
from assistant.points import Point
from assistant.tables.projection import in_degrees
from assistant.tables.table import Table, column_key
from models.runtime.encoding import Vector

log = logging.getLogger(__name__)

# Lines meet where their vertices agree to about ten centimetres.
_DECIMALS = 6

Vertex = tuple[float, float]


class Shape(Enum):
    POINT = "points"
    LINE = "lines"
    AREA = "areas"


class Geometry(NamedTuple):
    """Parts of one shape, such as rings. Each has a row in the table, and a count of `xy`."""

    shape: Shape
    rows: Sequence[int]
    sizes: Sequence[int]
    xy: Vector


@dataclass(frozen=True)
class Layer:
    """Features of one shape. `parts` has each row's lines or rings, in latitude and longitude."""

    table: Table
    shape: Shape
    parts: list[list[list[Vertex]]]

    @property
    def name(self) -> str:
        return self.table.name

    @property
    def title(self) -> str:
        """The last part of the name, in lower-case words: `road centerline`."""
        last = PurePosixPath(self.name.rpartition(", layer ")[2]).stem
        return column_key(re.sub("(?<=[a-z])(?=[A-Z])", " ", last)).replace("_", " ")

    def middles(self) -> list[Point]:
        return [
            Point(*(first[0] if len(first) == 1 else np.mean(first[1:], axis=0).tolist()))
            for first, *_ in self.parts
        ]


def text_table(name: str, frame: pd.DataFrame) -> Table:
    """Typed columns as text, the way that a table of any other format is read."""
    titles = {column_key(title): title for title in frame.columns}
    cells = {key: _as_text(frame[title]) for key, title in titles.items()}
    return Table(name, pd.DataFrame(cells, index=frame.index), titles)


def _as_text(column: "pd.Series[str]") -> "pd.Series[str]":
    # GIS formats often keep house numbers and codes as floats.
    text = (
        column.astype("str")
        .str.replace("\0", "")
        .str.strip()
        .str.replace(r"^(-?\d+)\.0$", r"\1", regex=True)
    )
    return text.where(~text.isin(["", "<Null>", "NULL"]))


def placed_layer(table: Table, geometry: Geometry, crs: str | None, given: str | None) -> Layer:
    """`crs` is the projection that the file states, and `given` is the user's word for it."""
    xy = geometry.xy
    is_degrees = bool((np.abs(xy) <= 180).all())
    if crs := crs or (None if is_degrees else given):
        xy = in_degrees(table.name, xy, crs)
    points = xy[:, ::-1].round(_DECIMALS)
    if len(wrong := np.flatnonzero(~(np.abs(points) <= (90, 180)).all(axis=1))):
        row = np.repeat(geometry.rows, geometry.sizes)[wrong[0]]
        problem = Point(*geometry.xy[wrong[0], ::-1].tolist()).objection()
        if crs:
            problem = "its coordinates do not fit the projection."
        elif not is_degrees:
            problem = (
                f"{problem} The file does not state its projection, as a Shapefile's .prj does. "
                "Name it with --crs, such as --crs EPSG:2227."
            )
        raise InputError(f"{table.name}, feature {row}: {problem}")
    vertices: list[Vertex] = list(zip(*points.T.tolist(), strict=True))
    parts: dict[int, list[list[Vertex]]] = {}
    start = 0
    for row, size in zip(geometry.rows, geometry.sizes, strict=True):
        if size:
            parts.setdefault(row, []).append(vertices[start : start + size])
        start += size
    kept = table.where(pd.Series(table.cells.index.isin(parts), table.cells.index))
    return Layer(kept, geometry.shape, list(parts.values()))


def warn_of_shapeless(table: Table, layers: Sequence[Layer]) -> None:
    placed = {row for layer in layers for row in layer.table.cells.index}
    if count := len(table) - len(placed):
        log.warning("%s: features without a shape were left out (%d).", table.name, count)
