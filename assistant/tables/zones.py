"""The zone that follows a time in a cell: an offset, or an abbreviation."""

import re
from datetime import datetime

import numpy as np

from assistant.clock import time_zone

_HOURS: dict[str, float] = {"Z": 0, "UTC": 0, "GMT": 0}
_HOURS |= {"WET": 0, "WEST": 1, "BST": 1, "CET": 1, "CEST": 2, "EET": 2}
_HOURS |= {"EEST": 3, "MSK": 3, "SAST": 2, "IST": 5.5, "HKT": 8, "JST": 9, "KST": 9, "AWST": 8}
_HOURS |= {"ACST": 9.5, "ACDT": 10.5, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13, "HST": -10}
_HOURS |= {"AKST": -9, "AKDT": -8, "PST": -8, "PDT": -7, "MST": -7, "MDT": -6, "CST": -6, "CDT": -5}
_HOURS |= {"EST": -5, "EDT": -4, "AST": -4, "ADT": -3, "NST": -3.5, "NDT": -2.5}
_OFFSET = re.compile(r"([+-])(\d{2}):?(\d{2})?")

ZONE = rf"(?:UTC|GMT)?[+-]\d{{2}}(?::?\d{{2}})?|{'|'.join(_HOURS)}"


def offset_seconds(text: str, local: str | None) -> float:
    """Some abbreviations are shared, as CST is by Chicago and Shanghai, so `local` speaks first."""
    if not text:
        return np.nan
    if match := _OFFSET.search(text):
        sign, hours, minutes = match.groups("0")
        return (int(hours) * 3600 + int(minutes) * 60) * (-1 if sign == "-" else 1)
    for month in (1, 7):
        day = datetime.now(time_zone(local or "UTC")).replace(month=month, day=15)
        if day.tzname() == text.upper() and (offset := day.utcoffset()) is not None:
            return offset.total_seconds()
    return _HOURS[text.upper()] * 3600
