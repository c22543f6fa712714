"""From a call history to facts and outcomes."""

import math
from collections import defaultdict
from collections.abc import Collection

import numpy as np
import pandas as pd

from assistant.centre.past.calls import History
from assistant.tables.sieve import Sieve
from models.calls.facts import (
    CALLER_HISTORY,
    STREET_CORNER,
    YEAR_SECONDS,
    EarlierCall,
    caller_history,
    caller_key,
)
from models.calls.model import Part
from models.runtime.facts import AGE
from models.runtime.manifest import Provenance

LONGEST_MINUTES = 240
_TESTED_SHARE = 0.2


def with_facts(calls: pd.DataFrame) -> pd.DataFrame:
    """Add the facts that are worked out, by the rules that the console uses."""
    corner = calls["place"].str.contains(STREET_CORNER).astype(float).where(calls["place"].notna())
    worked_out = calls[["call_key"]].join(_caller_histories(calls), on="call_key")
    # The centre's own records come with the history that the console used.
    history = calls.reindex(columns=list(CALLER_HISTORY)).fillna(worked_out)
    return calls.assign(street_corner=corner, **{name: history[name] for name in CALLER_HISTORY})


def labelled(history: History, parts: Collection[Part] = tuple(Part)) -> Sieve:
    """The calls to learn from. Kiviladze drops multi-ambulance cases, blanks and anomalies."""
    sieve = Sieve(with_facts(history.calls), dict(history.dropped))
    if sieve.rows["type"].notna().any():
        sieve.drop("with no incident type", sieve.rows["type"].isna())
    sieve.drop("with no caller number", sieve.rows["has_caller"] & sieve.rows["caller"].isna())
    if Part.SCENE in parts:
        sieve.drop("with no time on scene", sieve.rows["scene_minutes"].isna())
    if Part.HOSPITALIZATION in parts:
        sieve.drop("with an unknown outcome", sieve.rows["hospitalized"].isna())
    # The centre's own records say which patient each ambulance had, so those rows can stay.
    whose = sieve.rows.reindex(columns=["call_key", "patient"])
    sieve.drop("with several ambulances on scene", whose.duplicated(keep=False))
    if Part.SCENE in parts:
        sieve.drop("with a negative time on scene", sieve.rows["scene_minutes"] < 0)
        sieve.drop("on scene for over 4 hours", sieve.rows["scene_minutes"] > LONGEST_MINUTES)
    age = sieve.rows["age"]
    sieve.drop("with an impossible age", age.notna() & ~age.between(*AGE.limits))
    return sieve


def is_latest(calls: pd.DataFrame) -> "pd.Series[bool]":
    """The latest fifth of each source, on which models are tested."""
    return calls.groupby("source")["received"].rank(method="first", pct=True) > 1 - _TESTED_SHARE


def provenance(history: History, kept: Sieve) -> Provenance:
    received = kept.rows["received"].dt.tz_convert(history.timezone)
    dates = f"{received.min():%Y-%m-%d}", f"{received.max():%Y-%m-%d}"
    return Provenance(history.description, history.files, len(kept.rows), *dates, kept.dropped)


def _caller_histories(calls: pd.DataFrame) -> pd.DataFrame:
    """One row for each call that has a number. A call with several units counts once."""
    calls = calls[calls["caller"].notna()]
    epoch, second = pd.Timestamp(0, tz="UTC"), pd.Timedelta(seconds=1)
    received, left = ((calls[column] - epoch) / second for column in ("received", "transport"))
    # Without a transport time, a patient counts as taken only once the scene time has passed.
    left = left.fillna(received + 60 * calls["scene_minutes"].fillna(0))
    seconds = pd.DataFrame({"received": received, "left": left.where(calls["hospitalized"] == 1)})
    each_call = seconds.groupby(calls["call_key"], sort=False).min()
    each_call["caller"] = calls.groupby("call_key", sort=False)["caller"].first()

    earlier: dict[str, list[EarlierCall]] = defaultdict(list)
    table = np.full((len(each_call), len(CALLER_HISTORY)), np.nan, np.float32)
    for row, (now, left_at, number) in enumerate(each_call.itertuples(index=False)):
        if key := caller_key(number):
            own = earlier[key]
            while own and max(own[0].received, own[0].transported or 0) < now - YEAR_SECONDS:
                del own[0]
            history = caller_history(now, own)
            table[row] = [history.get(name, np.nan) for name in CALLER_HISTORY]
            own.append(EarlierCall(now, None if math.isnan(left_at) else left_at))
    return pd.DataFrame(table, each_call.index, list(CALLER_HISTORY))
