"""A choice of units in words: why the first is first, and why the others are not."""

from collections.abc import Iterable, Mapping

import numpy as np

from assistant.advice.cover import covered_only_by
from assistant.advice.handicaps import delay_on_board
from assistant.advice.ranking import Exclusion, Fleet, Ranking
from assistant.advice.sharing import has_nobody
from assistant.clock import minutes_between
from assistant.domain.duty import why_spared
from assistant.domain.needs import Care

_SUSPICIOUS_DRIVE_MINUTES = 120


class Reasons:
    """`given` holds, by its index in the fleet, the need that each chosen unit is to meet."""

    def __init__(self, fleet: Fleet, given: Mapping[int, Ranking]) -> None:
        self.fleet, self.situation, self._given = fleet, fleet.situation, given

    def why(self, ranking: Ranking, index: int) -> str:
        case, need = ranking.case, ranking.need
        if need.aboard:
            lacking = "" if ranking.meets[index] else "; ALS still needed"
            return f"Relief: the patient is aboard {need.aboard}{lacking}"
        if need.location and not self.fleet.fixes[index].is_known:
            return "Free, and no other unit can go. Ask where it is"
        if not ranking.meets[index]:
            follows = self._is_met(ranking)
            return f"First response; {'ALS follows' if follows else 'ALS still needed'}"
        if need.meets:
            return f"ALS to meet {need.meets}, which has the patient"
        if need.care is Care.ALS and case.is_attended:
            is_there = any(run.has_arrived for run in case.live_runs)
            return "ALS for the crew on scene" if is_there else "ALS to follow the first response"
        if ranking.is_last_resort[index]:
            return "Last resort, as there are too few other units"
        if not need.location:
            state = "Available" if self.fleet.available[index] else "Busy"
            return f"{state}. With no position, distance is not compared"
        if self.fleet.partner[index]:
            return "Partner vehicle, as our own would be later"
        if ranking.arrival[index] <= ranking.arrival.min():
            return "Expected first"
        if need.care is Care.ALS and ranking.arrival[index] <= ranking.arrival[ranking.meets].min():
            return "First with ALS"
        return "First that suits and can be spared"

    def why_not(self, ranking: Ranking, index: int, first: int | None) -> str:
        if exclusion := ranking.exclusion(index):
            reason = exclusion is Exclusion.OUT_OF_SERVICE and self.fleet.units[index].out_reason
            return f"{exclusion}: {reason}" if reason else exclusion.value
        if ranking.need.location and not self.fleet.fixes[index].is_known:
            return Exclusion.NO_POSITION.value
        if first is not None and not self.fleet.fixes[first].is_known:
            first = None
        later = 0 if first is None else ranking.arrival[index] - ranking.arrival[first]
        given = self._given.get(index)
        if given and given.case.id == ranking.case.id:
            return "Next for this case"
        if not ranking.meets[index] and not (has_nobody(ranking.case) and ranking.need.location):
            return "No ALS on board"
        if given and later <= 0 and given.case.priority.urgency >= ranking.case.priority.urgency:
            return f"Needed more by {given.case.id}"
        if reasons := self._why_spared(index):
            is_later = later >= 0.05 and ranking.need.location
            return "; ".join([f"{later:.1f} min later", *reasons] if is_later else reasons)
        if first is None or not ranking.need.location:
            return "Available" if self.fleet.available[index] else "Busy"
        if later >= 0:
            return f"{later:.1f} min later" if later >= 0.05 else "Just as soon"
        sooner = f"{-later:.1f} min sooner"
        if not ranking.meets[index]:
            return f"{sooner}, but this needs ALS"
        if ranking.has_gap[index]:
            return f"{sooner} only in a straight line"
        if self.fleet.partner[index]:
            return "Partner; one of our own is near enough"
        if self.fleet.available[index]:
            return f"Only {sooner}; its ALS crew is kept free"
        return f"Only {sooner}, too little to {'divert' if ranking.diverts[index] else 'wait for'}"

    def cautions(self, ranking: Ranking, index: int) -> Iterable[str]:
        yield from self._why_spared(index)
        if ranking.diverts[index] or self.fleet.units[index].case:
            yield "Confirm with the crew"
        if ranking.diverts[index] and self.fleet.has_patient[index]:
            delay = delay_on_board(self.situation, ranking.case, ranking.arrival[index])
            yield f"Delays the patient on board by about {delay:.0f} min"
        is_placed = self.fleet.fixes[index].is_known
        if is_placed and ranking.drive[index] > _SUSPICIOUS_DRIVE_MINUTES:
            km = self.fleet.nearest(ranking, np.array([index]))[1]
            yield f"It is {km:,.0f} km away: check the position"
        yield from self.staleness(index)
        if stations := covered_only_by(self.fleet, index):
            more = f" and {len(stations) - 2} more" if len(stations) > 2 else ""
            yield f"Leaves {', '.join(stations[:2])}{more} uncovered"

    def staleness(self, index: int) -> tuple[str, ...]:
        """A tracker that has gone quiet is worth a warning. Having none is not."""
        board = self.situation.board
        fix = board.fix_of(self.fleet.units[index])
        age = minutes_between(fix.at, self.situation.now)
        is_stale = not fix.inferred and age > board.policy.stale_position_minutes
        return (f"Position is {age:.0f} min old",) if is_stale else ()

    def shortage(self, ranking: Ranking) -> str:
        fleet = self.fleet
        if not fleet.units:
            return "This centre has no units yet."
        if self._is_met(ranking):
            return ""
        what, out = "ALS unit" if ranking.need.care is Care.ALS else "unit", ranking.exclusions
        fit = ranking.meets & ~out[Exclusion.OUT_OF_SERVICE] & ~out[Exclusion.ON_THIS_CASE]
        fit &= ~out[Exclusion.NO_MEDICS]
        if fit.any() and out[Exclusion.NO_POSITION][fit].all():
            return f"No {what} has a known position, so none can be advised."
        fit &= ~out[Exclusion.NO_POSITION]
        near = fit & ~out[Exclusion.TOO_FAR]
        if fit.any() and out[Exclusion.UNREACHABLE][fit].all():
            return f"No {what} can reach it: closed roads cut it off."
        if fit.any() and not near.any():
            index, km = fleet.nearest(ranking, np.flatnonzero(fit & np.isfinite(ranking.drive)))
            unit = fleet.units[index].id
            return f"The nearest {what}, {unit}, is {km:,.0f} km away. Check the position."
        some_cut_off = (fit & fleet.available & out[Exclusion.UNREACHABLE]).any()
        none = f"No {what} {'that can reach it ' if some_cut_off else ''}is available."
        coming = [
            (found.free_in.expected, unit.id)
            for unit, found, could in zip(fleet.units, fleet.prospects, near, strict=True)
            if found and unit.case and could
        ]
        if not coming:
            return none
        minutes, unit = min(coming)
        return f"{none} Next free: {unit}, in about {minutes:.0f} min."

    def _why_spared(self, index: int) -> list[str]:
        return why_spared(self.fleet.units[index], self.situation.now, self.situation.board.policy)

    def _is_met(self, ranking: Ranking) -> bool:
        held = (index for index, given in self._given.items() if given.case.id == ranking.case.id)
        return any(ranking.meets[index] for index in held)
