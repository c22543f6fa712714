"""The columns of a call history, wherever it came from."""

import pandas as pd

TIMES = ("received", "dispatched", "en_route", "on_scene", "transport", "at_hospital", "available")
TEXTS = ("call", "unit", "type", "code", "caller", "area", "zone", "place", "hospital")
# A column filled in for a smaller share of the calls is one that the centre does not keep.
NEARLY_EMPTY = 0.02
# A time that is kept for this share of arrivals is kept whether or not anyone is transported.
ALWAYS = 0.93


def minutes(calls: pd.DataFrame, start: str, end: str) -> "pd.Series[float]":
    return pd.to_timedelta(calls[end] - calls[start]).dt.total_seconds() / 60


def scene_minutes(calls: pd.DataFrame) -> "pd.Series[float]":
    """Until the patient leaves, or else until the crew is free."""
    return minutes(calls, "on_scene", "transport").fillna(minutes(calls, "on_scene", "available"))


SEGMENT_ID = ("xdsegid", "xd", "segment", "segment_id")


def segment_ids(cells: "pd.Series[str]") -> "pd.Series[str]":
    """Spreadsheets take long ids for numbers, and save them in groups or with decimals."""
    whole = cells.str.replace(r"^(\d+|\d{1,3}(?:[ ,.]\d{3})+)[.,]0{1,2}$", r"\1", regex=True)
    is_grouped = whole.str.fullmatch(r"\d{1,3}([ ,.]\d{3})+")
    return whole.mask(is_grouped, whole.str.replace(r"\D", "", regex=True))
