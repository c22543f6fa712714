"""Numbers as spreadsheets in any country write them."""

import re

import numpy as np
import pandas as pd

_PADDING = "[\\s\u00a0\u202f\u2009'\u2019]"
_COMMA_GROUPS = r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?"
_POINT_GROUPS = r"[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?"
# Only with a separator, as "(2)" is more often a footnote and "65-" an open range.
_BOOKKEEPERS_MINUS = r"\(\d+([.,]\d+)+\)|\d+([.,]\d+)+-"


def parse(cells: "pd.Series[str]", comma_is_decimal: bool) -> "pd.Series[float]":
    """Unreadable cells become NaN. `comma_is_decimal` settles what the column itself does not."""
    codes, spellings = pd.factorize(cells)
    text = pd.Series(spellings, dtype="str").str.replace(_PADDING, "", regex=True)
    if not text.str.isascii().all():
        text = text.str.replace(r"\d", _ascii_digit, regex=True).str.replace("\uff0e", ".")
    text = text.str.replace("\u2212", "-")
    text = text.mask(text.str.fullmatch(_BOOKKEEPERS_MINUS), "-" + text.str.strip("()-"))
    percent = text.str.endswith("%").to_numpy()
    text = text.str.removesuffix("%")
    if _has_decimal_commas(text, comma_is_decimal):
        text = text.mask(text.str.fullmatch(_POINT_GROUPS), text.str.replace(".", ""))
        text = text.str.replace(",", ".")
    else:
        text = text.mask(text.str.fullmatch(_COMMA_GROUPS), text.str.replace(",", ""))
    values = pd.to_numeric(text, errors="coerce").to_numpy(float) / np.where(percent, 100, 1)
    values[np.isinf(values)] = np.nan
    return pd.Series(np.append(values, np.nan)[codes], index=cells.index)


def _ascii_digit(digit: re.Match[str]) -> str:
    """Devanagari, Arabic and full-width digits have the same values."""
    return str(int(digit[0]))


def _has_decimal_commas(text: "pd.Series[str]", by_default: bool) -> bool:
    if (text.str.contains(",") & ~text.str.fullmatch(_COMMA_GROUPS)).any():
        return True
    if (text.str.contains(".", regex=False) & ~text.str.fullmatch(_POINT_GROUPS)).any():
        return False
    return by_default
