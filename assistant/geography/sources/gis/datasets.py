"""Shapefiles, GeoPackages and file geodatabases, which GDAL reads from a folder on disk."""

import logging
import warnings
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np
import pandas as pd

from assistant.errors import InputError
from assistant.geography.sources.gis.layers import (
    Geometry,
    Layer,
    Shape,
    placed_layer,
    text_table,
    warn_of_shapeless,
)
from assistant.tables.projection import without_extra
from assistant.tables.unpack import File
from assistant.text import decode, detect_encoding

log = logging.getLogger(__name__)

SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_GEODATABASE_PARTS = (".gdbtable", ".gdbtablx")
_SQLITE, _SHAPEFILE = b"SQLite format 3\0", b"\0\0\x27\x0a"
# A .dbf has a byte for its code page. Programs write these two whatever the text is.
_CODE_PAGE_AT, _UNSTATED_PAGES = 29, (0, 0x57)
_BYTE_FOR_BYTE = "ISO-8859-1"


class Datasets:
    """Gathers the files that belong together, in a scratch folder and under names of its own."""

    def __init__(self, scratch: Path) -> None:
        self._scratch = scratch
        self._paths: dict[str, tuple[str, Path]] = {}

    def take(self, file: File) -> bool:
        """False if the file is no part of a dataset."""
        name = PurePosixPath(file.name)
        suffix = name.suffix.lower()
        if file.content.startswith(_SQLITE):
            target = self._path(file.name, ".gpkg")
        elif suffix in SHAPEFILE_PARTS:
            target = self._path(str(name.with_suffix(".shp")), ".shp").with_suffix(suffix)
        elif suffix in _GEODATABASE_PARTS:
            target = self._path(str(name.parent), ".gdb") / name.name.lower()
        else:
            return False
        target.parent.mkdir(exist_ok=True)
        target.write_bytes(file.content)
        return True

    def layers(self, crs: str | None, encoding: str | None) -> Iterator[Layer]:
        for name, path in self._paths.values():
            if path.suffix != ".shp":
                yield from _layers(name, path, crs, None)
            elif path.exists():
                _check_shapefile(name, path)
                yield from _layers(name, path, crs, encoding or _unstated_encoding(name, path))

    def _path(self, name: str, suffix: str) -> Path:
        fresh = self._scratch / f"{len(self._paths)}{suffix}"
        return self._paths.setdefault(name.casefold(), (name, fresh))[1]


def _check_shapefile(name: str, path: Path) -> None:
    with path.open("rb") as stream:
        header = stream.read(100)
    if not header.startswith(_SHAPEFILE):
        raise InputError(f"{name} is not a Shapefile.")
    if path.stat().st_size < 2 * int.from_bytes(header[24:28]):
        raise InputError(f"{name} is cut short. Copy it again.")
    for suffix in (".shx", ".dbf"):
        if not path.with_suffix(suffix).exists():
            raise InputError(f"{name} has no {suffix} file beside it. A Shapefile needs one.")


def _unstated_encoding(name: str, path: Path) -> str | None:
    table = path.with_suffix(".dbf").read_bytes()
    if path.with_suffix(".cpg").exists() or len(table) <= _CODE_PAGE_AT:
        return None
    if table[_CODE_PAGE_AT] not in _UNSTATED_PAGES:
        return None
    records = table[int.from_bytes(table[8:10], "little") :]
    return detect_encoding(b" ".join(records.replace(b"\0", b" ").split()), name, has_flag=True)


def _layers(name: str, path: Path, crs: str | None, encoding: str | None) -> list[Layer]:
    try:
        import pyogrio
        import shapely
    except ImportError as error:
        raise without_extra(name) from error
    errors = (
        pyogrio.errors.DataSourceError,
        pyogrio.errors.DataLayerError,
        shapely.errors.GEOSException,
    )
    try:
        # GDAL remarks on heights, measures and ring order, none of which matters here.
        with warnings.catch_warnings(action="ignore"):
            titles = [title for title, shape in pyogrio.list_layers(path) if shape]
            return [
                layer
                for title in titles
                for label in [name if path.suffix == ".shp" else f"{name}, layer {title}"]
                for layer in _read(label, path, title, crs, encoding)
            ]
    except UnicodeError as error:
        raise InputError(
            f"{name} is not in the encoding that it states. Name the right one with --encoding."
        ) from error
    except (*errors, pyogrio.errors.CRSError) as error:
        cause = str(error).replace(str(path), name).partition(";")[0].rstrip(".")
        raise InputError(f"{name} is damaged, or is not a map: {cause}.") from error


def _read(name: str, path: Path, title: str, crs: str | None, encoding: str | None) -> list[Layer]:
    import pyogrio.raw

    about, _, shapes, columns = pyogrio.raw.read(
        path, title, encoding=encoding and _BYTE_FOR_BYTE, force_2d=True, datetime_as_string=True
    )
    kept = {
        field: column
        for field, column in zip(about["fields"], columns, strict=True)
        if not any(isinstance(cell, bytes) for cell in column)
    }
    frame = pd.DataFrame(kept, index=range(1, len(shapes) + 1))
    if encoding:

        def decoded(cell: Any) -> Any:
            if not isinstance(cell, str) or cell.isascii():
                return cell
            return decode(cell.encode(_BYTE_FOR_BYTE), name, encoding, has_flag=True)

        frame = frame.map(decoded).rename(columns=decoded)
    # A GeoPackage has placeholders for a projection that nobody stated.
    stated = None if "undefined" in (about["crs"] or "")[:40].lower() else about["crs"]
    table = text_table(name, frame)
    layers = [placed_layer(table, geometry, stated, crs) for geometry in _geometries(shapes)]
    warn_of_shapeless(table, layers)
    if layers and not stated and not crs:
        log.warning("%s does not state its projection. It was read as WGS 84 degrees.", name)
    return layers


def _geometries(wkb: Any) -> Iterator[Geometry]:
    import shapely

    parts, rows = shapely.get_parts(shapely.from_wkb(wkb, on_invalid="ignore"), return_index=True)
    for dimensions, shape in enumerate(Shape):
        chosen = shapely.get_dimensions(parts) == dimensions
        own, own_rows = parts[chosen], rows[chosen] + 1
        if shape is Shape.AREA:
            own, part = shapely.get_rings(own, return_index=True)
            own_rows = own_rows[part]
        if len(own):
            sizes = shapely.get_num_coordinates(own).tolist()
            yield Geometry(shape, own_rows.tolist(), sizes, np.array(shapely.get_coordinates(own)))
