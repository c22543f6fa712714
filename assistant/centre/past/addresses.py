"""Placing past calls that have an address and no position."""

import logging

import pandas as pd

from assistant.domain.places import Precision
from assistant.geography.region import Region
from assistant.points import Point

log = logging.getLogger(__name__)

# The middle of a whole street or town may be far from the call.
_TOO_WIDE = (Precision.STREET, Precision.TOWN)


def placed_by_address(rows: pd.DataFrame, region: Region, name: str) -> pd.DataFrame:
    """Only a sure match is taken, since nobody is there to check it. `name` is the file's."""
    addresses = rows.loc[rows["latitude"].isna() | rows["longitude"].isna(), "place"].dropna()
    if addresses.empty:
        return rows
    found = {text: point for text in addresses.unique() if (point := _sure_of(text, region))}
    placed = addresses[addresses.isin(found)]
    log.warning(
        "%s: rows with an address and no position: %s. The region placed %s of them, "
        "and has no sure match for the rest.",
        *(name, f"{len(addresses):,}", f"{len(placed):,}"),
    )
    rows = rows.copy()
    if found:
        rows.loc[placed.index, ["latitude", "longitude"]] = [found[text] for text in placed]
    return rows


def _sure_of(text: str, region: Region) -> Point | None:
    matches, sure, _ = region.finder.find(text)
    return matches[0].location if sure and matches[0].precision not in _TOO_WIDE else None
