"""GeoJSON features, and those that are points as a table."""

import json
import re
from pathlib import Path
from typing import Any

import pandas as pd

from assistant.errors import InputError
from assistant.tables.table import Table, column_key
from assistant.tables.unpack import File, unpack
from assistant.text import decode

_WGS_84 = re.compile(r"(CRS:?84|EPSG:[\d.:]*4326)$", re.IGNORECASE)


def is_plain_geojson(path: Path) -> bool:
    """GeoJSON in degrees, as its standard has it."""
    file = next(filter(looks_like_json, unpack(path)), None)
    return file is not None and collection(file)[1] is None


def looks_like_json(file: File) -> bool:
    return file.content[:200].lstrip(b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n").startswith(b"{")


def collection(file: File, encoding: str | None = None) -> tuple[list[dict[str, Any]], str | None]:
    """The features, and any projection other than WGS 84. Features may be one to a line."""
    text = decode(file.content, file.name, encoding, has_flag=True)
    try:
        document = _from_lines(text) if _is_by_line(text) else json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{file.name} is not valid JSON: {error}.") from error
    found = [document] if document.get("type") == "Feature" else document.get("features")
    if not isinstance(found, list) or not all(isinstance(feature, dict) for feature in found):
        raise InputError(f"{file.name} is not GeoJSON: it has no list of features.")
    match document.get("crs"):
        case {"properties": {"name": str(name)}}:
            return found, None if _WGS_84.search(name) else name
        case {"properties": {"code": code}}:
            return found, f"EPSG:{code}"
    return found, None


def _is_by_line(text: str) -> bool:
    return bool(re.match(r"\s*\{[^\n]*\}\s*\n\s*\{", text))


def _from_lines(text: str) -> dict[str, Any]:
    return {"features": [json.loads(line) for line in text.split("\n") if line.strip()]}


def point_table(path: Path) -> Table:
    """A row for each feature, with its properties and its `latitude` and `longitude`."""
    file = next(filter(looks_like_json, unpack(path)))
    rows = {}
    for number, feature in enumerate(collection(file)[0], 1):
        try:
            geometry, properties = feature["geometry"], feature.get("properties") or {}
            points = {"Point": [geometry["coordinates"]], "MultiPoint": geometry["coordinates"]}
            longitude, latitude, *_ = points[geometry["type"]][0]
            row = {column_key(name): _text(value) for name, value in properties.items()}
        except (AttributeError, LookupError, TypeError, ValueError) as error:
            raise InputError(f"{file.name}: feature {number} is not a point.") from error
        rows[number] = row | {"latitude": str(latitude), "longitude": str(longitude)}
    if not rows:
        raise InputError(f"{file.name} has no features.")
    cells = pd.DataFrame.from_dict(rows, orient="index", dtype="str")
    return Table(file.name, cells, {column: column for column in cells.columns})


def _text(value: object) -> str | None:
    text = ";".join(map(str, value)) if isinstance(value, list) else str(value)
    return None if value is None else text.strip() or None
