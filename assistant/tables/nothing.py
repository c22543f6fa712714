"""The ways in which programs write that a cell is empty."""

import pandas as pd

_SPELLINGS = ["", "-", ".", "\\N", "N/A", "n/a", "N/a", "#N/A", "<NA>", "NaN", "nan", "NaT"]
_SPELLINGS += ["NULL", "null", "Null", "(null)", "<null>", "<Null>", "[NULL]"]
_ALSO_A_CODE = "NA"


def emptied(column: "pd.Series[str]") -> "pd.Series[str]":
    return column.mask(column.isin(_SPELLINGS))


def without_na(cells: pd.DataFrame) -> pd.DataFrame:
    """NA is empty, unless it stands only among codes like itself, as Namibia's or Naples' does."""
    is_na = cells == _ALSO_A_CODE
    holding = cells.columns[is_na.any()]
    if all(_are_codes(cells[column]) for column in holding):
        return cells
    return cells.mask(is_na)


def _are_codes(column: "pd.Series[str]") -> bool:
    others = column[column != _ALSO_A_CODE].dropna().drop_duplicates()
    alike = others.str.fullmatch("[A-Z]{2}").sum()
    return bool(alike >= 2 and others.str.fullmatch("[A-Z0-9]{1,4}").all())
