"""One shadow run: the updates in time order, with the console's advice before each assignment."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from msgspec import Struct
from msgspec.structs import replace

from assistant.advice.duplicates import maybe_same_as
from assistant.centre.centre import Centre
from assistant.centre.change import Command
from assistant.centre.commands.following import FollowUpdates
from assistant.centre.commands.following.misfits import Readable
from assistant.centre.commands.setup import AdoptRegion, ChangeSetting
from assistant.centre.reviews.shadow.judging import Assignment, compare
from assistant.centre.reviews.shadow.outcomes import Checked, with_outcomes
from assistant.centre.reviews.shadow.summary import Summary, models_that_overlap, summarise
from assistant.centre.reviews.shadow.words import ESTIMATES, doubts
from assistant.clock import DrillClock
from assistant.domain.alarms import sounding
from assistant.domain.cases import Case
from assistant.domain.comparisons import Comparison, Unjudged
from assistant.domain.events import Event, EventKind
from assistant.domain.updates import AnyUpdate, CaseUpdate, UnitUpdate, Unreadable
from assistant.geography.region import Region
from assistant.simulation.shadow.sources import Source
from assistant.simulation.shadow.store import MemoryStore
from models.library import Models

# Playing and judging are each quicker in a long run. An assignment keeps the board of its moment.
_PLAYED_AT_ONCE = 1000


class OpenCase(Struct, frozen=True):
    """As the console would show it. `advised` are the units still to send."""

    id: str
    advised: list[str]
    alarming: bool
    maybe_same_as: list[str]


@dataclass(frozen=True)
class Shadow:
    checked: list[Checked]
    summary: Summary
    cases: list[OpenCase]
    misfits: list[str]
    doubts: list[str]

    def as_json(self) -> dict[str, Any]:
        summary = self.summary
        return {
            "decisions": [_decision(each) for each in self.checked],
            "cases": self.cases,
            "agreement": summary.overall,
            "by_priority": summary.by_priority,
            "unjudged": summary.unjudged,
            "worth_a_look": [_decision(each) for each in summary.worth_a_look],
            "estimates": {
                "arrival": summary.arrival,
                "scene": summary.scene,
                "hospital": summary.hospital,
            },
            "misfits": self.misfits,
            "notes": [ESTIMATES, *self.doubts],
        }


def play(
    source: Source,
    models: Models,
    region: Region | None = None,
    set_up: Sequence[Command] = (),
    until: datetime | None = None,
) -> Shadow:
    """`until` is the last moment played, and the clock is moved on to it."""
    misfits = [each.problem for each in source.updates if isinstance(each, Unreadable)]
    told = [each for each in _in_order(source.updates) if not until or each.at <= until]
    clock = DrillClock(told[0].at if told else until or datetime.now(source.zone))
    comparisons, assignments = list[Comparison](), list[Assignment]()

    def note_misfits(events: list[Event]) -> None:
        found = (each for each in events if each.kind is EventKind.UPDATE_MISFITTED)
        misfits.extend(str(each.values["text"]) for each in found)

    with closing(MemoryStore()) as store:
        centre = Centre(store, clock, models, region)
        centre.set_up(*set_up, AdoptRegion(), ChangeSetting("timezone", source.zone.key))
        centre.on_events, centre.on_assignment = note_misfits, assignments.append
        for start in range(0, len(told), _PLAYED_AT_ONCE):
            for update in told[start : start + _PLAYED_AT_ONCE]:
                clock.set(update.at)
                centre.set_up(FollowUpdates((update,)))
            comparisons += (_named(compare(each, centre.advisor), source) for each in assignments)
            assignments.clear()
        if until:
            clock.set(until)
        checked = [source.as_recorded(each) for each in with_outcomes(comparisons, store)]
    summary = summarise(checked)
    overlapping = models_that_overlap(models.cards(), checked, source.zone)
    all_doubts = [*source.doubts, *doubts(summary, overlapping, region is not None)]
    if misfits:
        all_doubts.append(f"Updates that did not fit: {len(misfits):,}. The report lists them.")
    return Shadow(checked, summary, _open_cases(centre, source), misfits, all_doubts)


def _in_order(updates: Sequence[AnyUpdate]) -> list[Readable]:
    """Those of one moment keep the file's order, but a case opens before a unit is sent to it."""
    readable = (each for each in updates if not isinstance(each, Unreadable))
    told = sorted(readable, key=lambda each: each.at)
    sent_to = {(each.at, each.case) for each in told if isinstance(each, UnitUpdate)}
    openings = {each.id: each for each in reversed(told) if isinstance(each, CaseUpdate)}

    def turn(update: Readable) -> tuple[datetime, bool]:
        goes_first = openings.get(update.id) is update and (update.at, update.id) in sent_to
        return update.at, not goes_first

    return sorted(told, key=turn)


def _named(comparison: Comparison, source: Source) -> Comparison:
    """A unit that stands in for one with no call sign is no advice, and cannot be judged."""
    advised = tuple(filter(source.names, comparison.advised))
    if source.names(comparison.sent) and advised == comparison.advised:
        return comparison
    return replace(
        comparison, unjudged=Unjudged.UNIT_UNNAMED, advised=advised, arrival=None, is_guessed=False
    )


def _open_cases(centre: Centre, source: Source) -> list[OpenCase]:
    board, now = centre.board, centre.now()
    plan = centre.advisor.plan(board, now)
    alarming = {each.record.id for each in sounding(board, now) if isinstance(each.record, Case)}
    return [
        OpenCase(
            case.id,
            list(filter(source.names, plan.advised_for(case.id))),
            case.id in alarming,
            maybe_same_as(board, case),
        )
        for case in board.cases.values()
    ]


def _decision(checked: Checked) -> dict[str, Any]:
    each = checked.comparison
    return {
        "at": each.at,
        "case": each.case,
        "sent": each.sent,
        "advised": each.advised[0] if each.advised else None,
        "all_advised": each.advised,
        "priority": each.priority,
        "unjudged": each.unjudged,
        "sent_minutes": each.sent_minutes,
        "advised_minutes": each.advised_minutes,
        "minutes_at_stake": each.minutes_at_stake,
        "actual_minutes": checked.arrival_minutes,
        "position_guessed": each.is_guessed,
    }
