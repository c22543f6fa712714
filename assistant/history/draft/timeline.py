"""Which time is which stage of a call: by name where the order bears it out, else by the gaps."""

from functools import cmp_to_key

import numpy as np

from assistant.history.columns import ALWAYS, TIMES
from assistant.history.draft import names
from assistant.history.draft.findings import Findings, Guess, Sureness
from assistant.history.draft.moments import Moments, find_moments

# Typical minutes, for telling apart columns whose names say nothing.
_DRIVE, _RESPONSE, _SHORTEST_STAY, _LONGEST_STAY = 6, 9, 4, 30
_LONGEST_CALL = 12 * 60


def guess_times(found: Findings) -> None:
    if found.table.cells.empty:
        for column in found.free():
            if (stage := names.stage_named(found.title(column))) and names.sounds_timed(column):
                found.guesses.setdefault(stage, Guess(column, Sureness.GUESS, "by name alone"))
        return
    every = find_moments(found)
    if not (line := _in_order(found, every)):
        return
    stages = _by_name(found, line)
    named = set(stages)
    stages.setdefault("received", line[0])
    _by_gaps(stages, _open_to_guesses(found, line, stages))
    start = stages["received"]
    found.is_utc_really_local = start.says_utc and start.is_quietest_before_dawn
    for stage, moments in stages.items():
        found.moments[stage] = moments.since(start)
        where = f"typically {moments.usually_after(start):.1f} min after the call"
        if stage == "received":
            where = "the earliest time" if moments is line[0] else "among the earliest times"
        why = f"{where}, in {moments.filled:.0%} of rows"
        if stage in named:
            found.take(stage, moments.column, Sureness.SURE, f"named so, and {why}")
        else:
            sureness = Sureness.LIKELY if stage == "received" else Sureness.GUESS
            found.take(stage, moments.column, sureness, why)
    for moments in line:
        if moments not in stages.values():
            after = round(moments.usually_after(start), 1) + 0
            found.set_aside[moments.column] = f"a time, typically {after:g} min after the call"


def _in_order(found: Findings, every: list[Moments]) -> list[Moments]:
    """The times that belong to the call, earliest first, from one that most rows have."""

    def trust(each: Moments) -> tuple[bool, bool, bool, float]:
        title = found.title(each.column)
        is_named = bool(names.stage_named(title)) and names.sounds_timed(title)
        has_company = any(0 < abs(each.usually_after(o)) < _LONGEST_CALL for o in every)
        return has_company, not each.is_number, is_named, each.filled

    if not every:
        return []
    anchor = max(every, key=trust)
    near = [each for each in every if abs(each.usually_after(anchor)) < _LONGEST_CALL]

    def compare(one: Moments, other: Moments) -> int:
        gap = one.usually_after(other)
        if np.isnan(gap):
            gap = one.usually_after(anchor) - other.usually_after(anchor)
        return int(np.sign(gap))

    line = sorted(near, key=cmp_to_key(compare))
    fullest = max(each.filled for each in line)
    return line[next(at for at, each in enumerate(line) if each.filled >= 0.8 * fullest) :]


def _by_name(found: Findings, line: list[Moments]) -> dict[str, Moments]:
    """A name counts only if its column falls after the stages before it."""
    stages: dict[str, Moments] = {}
    named = {each: names.stage_named(found.title(each.column)) for each in line}
    # A departure that comes before any crew could have arrived is the one from the station.
    for each in line:
        if named[each] == "transport" and each.usually_after(line[0]) < _DRIVE:
            named[each] = "en_route"
    sent = [each for each in line if named[each] in ("dispatched", "on_scene")]
    before_dispatch = [each for each in line if not any(each.usually_after(s) > 1 for s in sent)]
    latest = line[0]
    for stage in TIMES:
        start = stages.get("received", line[0])
        fitting = [
            each
            for each in line
            if named[each] == stage
            and each.usually_after(latest) > -0.1
            and (each in before_dispatch if stage == "received" else each is not start)
        ]
        if fitting:
            fullest = max(each.filled for each in fitting)
            latest = stages[stage] = next(e for e in fitting if e.filled >= 0.8 * fullest)
    return stages


def _open_to_guesses(
    found: Findings, line: list[Moments], stages: dict[str, Moments]
) -> list[Moments]:
    """Where some names are understood, one that is spelled out and is not means something else."""
    understood = len(stages) > 2
    titles = {each: found.title(each.column) for each in line if each not in stages.values()}
    return [
        each
        for each, title in titles.items()
        if not names.is_side_time(title) and (names.is_cryptic(title) or not understood)
    ]


def _by_gaps(stages: dict[str, Moments], spare: list[Moments]) -> None:
    """Arrival is found first. The times before it and after it are then told apart."""
    start = stages["received"]
    if "on_scene" not in stages and (arrival := _arrival(stages, spare)):
        stages["on_scene"] = arrival
    if not (scene := stages.get("on_scene")):
        return
    before = [e for e in spare if e.usually_after(scene) < 0 <= e.usually_after(start)]
    if "dispatched" not in stages and "en_route" not in stages:
        stages.update(zip(("dispatched", "en_route"), before[-2:], strict=False))
    elif "en_route" not in stages:
        later = [each for each in before if each.usually_after(stages["dispatched"]) > 0]
        stages.update(zip(("en_route",), later[-1:], strict=False))
    elif "dispatched" not in stages:
        sooner = [each for each in before if each.usually_after(stages["en_route"]) < 0]
        stages.update(zip(("dispatched",), sooner[-1:], strict=False))
    _after_arrival(stages, [e for e in spare if e.usually_after(scene) >= _SHORTEST_STAY])


def _arrival(stages: dict[str, Moments], spare: list[Moments]) -> Moments | None:
    """The time that ends a gap as long as a drive, about when a crew would arrive."""
    start = stages["received"]
    earlier = [stages[stage] for stage in TIMES[:3] if stage in stages]
    misfits = {}
    for each in spare:
        gaps = [each.usually_after(other) for other in (*earlier, *spare) if other is not each]
        gap = min((gap for gap in gaps if gap > 0), default=0)
        after = each.usually_after(start)
        if gap >= 1.5 and 3 <= after <= 25 and each.usually_after(earlier[-1]) > 0:
            misfits[each] = abs(np.log(gap / _DRIVE)) + abs(np.log(after / _RESPONSE))
    return min(misfits, key=lambda each: misfits[each], default=None)


def _after_arrival(stages: dict[str, Moments], later: list[Moments]) -> None:
    """Only those who are transported have the hospital's times. Every crew is free in the end."""
    scene = stages["on_scene"]

    def kept(each: Moments) -> float:
        return float(each.minutes[scene.minutes.notna()].notna().mean())

    if "available" not in stages:
        last = [
            stages[stage] for stage in ("on_scene", "transport", "at_hospital") if stage in stages
        ]
        ends = [each for each in later if each.usually_after(last[-1]) > 0]
        enough = ALWAYS * max(map(kept, ends), default=0)
        full = [each for each in ends if kept(each) >= enough]
        if not full:
            return
        # Three that are always kept are those of a file that lists only transports.
        stages["available"] = full[2] if len(full) > 2 and len(full) == len(ends) else full[0]
    trip = [each for each in later if each.usually_after(stages["available"]) < -1]
    unclaimed = [stage for stage in ("transport", "at_hospital") if stage not in stages]
    if len(trip) == 1 and len(unclaimed) == 2 and trip[0].usually_after(scene) > _LONGEST_STAY:
        unclaimed.remove("transport")
    stages.update(zip(unclaimed, trip, strict=False))
