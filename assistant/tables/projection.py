"""Coordinates in a named projection, turned into degrees."""

import numpy as np

from assistant.errors import InputError


def without_extra(name: str) -> InputError:
    return InputError(
        f"Reading {name} needs the extra `maps`. Install it with "
        '`pip install ".[maps]"` in the folder of Dispatch Assistant\'s source.'
    )


def in_degrees(name: str, xy: np.ndarray, crs: str) -> np.ndarray:
    """Rows of longitude and latitude. `name` is the file's."""
    try:
        import pyproj
    except ImportError as error:
        raise without_extra(name) from error
    try:
        transformer = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
    except pyproj.exceptions.ProjError as error:
        raise InputError(
            f"{name}: {crs[:60]!r} is not a known projection. One looks like EPSG:2227."
        ) from error
    return np.column_stack(transformer.transform(xy[:, 0].tolist(), xy[:, 1].tolist()))
