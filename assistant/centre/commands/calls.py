"""Joining two calls about one emergency, and parting them again.

The call that is joined keeps a case of its own, closed as a duplicate, so parting loses nothing.
"""

from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta

from msgspec.structs import replace

from assistant.centre.change import Change, Command
from assistant.centre.commands.cases import OpenCase
from assistant.centre.commands.clock import with_times
from assistant.centre.commands.notes import AddNote, with_note
from assistant.centre.commands.runs import drop_queue, with_patients_allotted
from assistant.domain.cases import Asked, Call, Case, Ending, Joined, News, Note
from assistant.domain.edits import field_words
from assistant.domain.events import EventKind
from assistant.domain.joined import (
    asked_of,
    asking,
    company_of,
    details_lacking,
    details_to_lend,
    in_joining_order,
    objection_to_joining,
    the_greater,
    where_of,
    with_better_place,
    with_floor,
    with_own_place,
)
from assistant.domain.mirror.calls import AUTHOR
from assistant.domain.needs import Care
from assistant.domain.news import is_upgrade
from assistant.domain.refusals import Refusal, refuse_if, refuse_on
from assistant.domain.reports import Report
from assistant.domain.runs import Run
from assistant.domain.units import Unit


class JoinCases(Command, frozen=True):
    """Two saved cases are one emergency. It does not matter which is named first."""

    case: str
    other: str

    def apply(self, change: Change) -> None:
        kept, gone = in_joining_order(change.board.case(self.case), change.board.case(self.other))
        if change.board.following.is_on and gone.is_mirrored:
            refuse_if(kept.is_mirrored, Refusal.CASE_IS_MIRRORED, case=gone.id)
            kept, gone = gone, kept
        refuse_on(objection_to_joining(kept, gone))
        _join(change, kept, gone)


class JoinCall(Command, frozen=True):
    """A new call is about an open case. If that case can no longer take it, it gets its own."""

    call: Call
    case: str
    report: str | None = None

    def apply(self, change: Change) -> None:
        kept = change.board.cases.get(self.case)
        OpenCase(self.call, self.report).apply(change)
        new = change.board.case(str(change.board.counters.last_case))
        why = objection_to_joining(kept, new) if kept else Refusal.NO_OPEN_CASE(id=self.case)
        if kept and not why:
            _join(change, kept, new)
        else:
            AddNote(new.id, f"Not joined to case {self.case}. {why}").apply(change)


class SeparateCall(Command, frozen=True):
    """The `joined` call has its own case again, and has been waiting since it was taken."""

    case: str
    joined: str

    def apply(self, change: Change) -> None:
        kept, own = change.board.case(self.case), change.store.record(Case, self.joined)
        entry = next((each for each in kept.joined if each.case == self.joined), None)
        if not (entry and own and own.ending is Ending.DUPLICATE):
            raise Refusal.NOT_JOINED(case=kept.id, other=self.joined)
        theirs = [r for r in kept.live_runs if r.unit in entry.units and _can_change_case(r)]
        own = reopened(_on_the_boards_clock(own, kept, entry, change.now), kept, entry)
        own = replace(own, apart_from=(*own.apart_from, kept.id))
        staying = (each.id for each in reports_of(change, kept.id) if each.id not in entry.reports)
        kept = _without(kept, entry, next(staying, None))
        kept, own, units = _handed_over(change, kept, own, theirs)
        news = News.NEEDS_UNIT if own.is_waiting else News.INFORMATION
        own = replace(own, news={news: change.board.last_event + 1})
        text = f"Call {own.id} is a case of its own again. Its notes may not apply here."
        change.log(
            EventKind.CALL_SEPARATED,
            "Case {other} separated from case {case}",
            with_note(change, kept, text),
            own,
            *units,
            case=kept.id,
            other=own.id,
        )
        refile(change, entry.reports, kept.id, own.id)
        if not kept.is_waiting:
            drop_queue(change, change.board.case(kept.id))


def reopened(own: Case, kept: Case, entry: Joined) -> Case:
    """A joined call's own case, open again, with the calls that came with it."""
    company = company_of(entry, kept.joined)
    joined = tuple(_lending_nothing(each, asked_of(own), each.came_with) for each in company)
    return replace(own, closed_at=None, ending=None, silenced={}, joined=joined)


def reports_of(change: Change, case: str) -> list[Report]:
    """Those that name the case, as the command has left them so far."""
    stored = {each.id: each for each in change.store.records(Report, lookup=case)}
    return [each for each in (stored | _unstored_reports(change)).values() if each.case == case]


def refile(change: Change, reports: Iterable[str], giver: str, taker: str) -> None:
    """A report's updates, and the erasure of what it said, follow the case that it names."""
    unstored = _unstored_reports(change)
    for id in reports:
        report = unstored.get(id) or change.store.record(Report, id)
        if report and report.case == giver:
            change.log(
                EventKind.REPORT_CALLED,
                "{report} matched to case {case}",
                replace(report, case=taker),
                report=id,
                case=taker,
            )


def _unstored_reports(change: Change) -> dict[str, Report]:
    return {r.id: r for event in change.events for r in event.records if isinstance(r, Report)}


def _join(change: Change, kept: Case, gone: Case) -> None:
    gone = drop_queue(change, gone)
    before = asked_of(kept)
    after = the_greater(before, asked_of(gone))
    lent, sent = details_to_lend(kept, gone.call), gone.live_runs
    call = replace(kept.call, **{name: getattr(gone.call, name) for name in lent})
    placed = with_better_place(call, gone.call)
    was_at = None if placed == call else where_of(call)
    notes = (note for note in _notes_from(gone) if note not in kept.notes)
    kept = replace(kept, notes=(*kept.notes, *notes))
    words = _words_of(gone)
    if call.place not in ("", placed.place):
        words += f". The first caller gave the place as {call.place}"
    kept = with_note(change, kept, words, is_news=True)
    signs = tuple(run.unit for run in sent)
    reports = tuple(each.id for each in change.store.records(Report, lookup=gone.id))
    if gone.report and gone.report not in reports:
        # It was filed by this very command, or by format 1, so the search misses it.
        reports += (gone.report,)
    entry = Joined(gone.id, gone.call, before, after, lent, signs, len(kept.notes), was_at, reports)
    waited = (gone.waiting_since, change.now) if gone.awaited else None
    entry = replace(entry, taken_at=gone.opened_at, waited=waited, floor=kept.at_least)
    # Calls that had been joined to the other case come with it, but lent this one nothing.
    brought = [_lending_nothing(each, after, each.came_with or gone.id) for each in gone.joined]
    arriving = {each.case: each for each in (*brought, entry)}
    kept = replace(
        kept,
        call=placed,
        report=kept.report or gone.report,
        joined=(*(each for each in kept.joined if each.case not in arriving), *arriving.values()),
        hazards=tuple(dict.fromkeys((*kept.hazards, *gone.hazards))),
        als_waived=kept.als_waived and before == after and gone.care is not Care.ALS,
    )
    raised = with_floor(asking(kept, after))
    kept = raised.asked_again() if is_upgrade(kept, raised) else raised
    gone, kept, units = _handed_over(change, gone, kept, sent)
    names = {"case": kept.id, "other": gone.id}
    template = "Case {other} joined to case {case}"
    change.log(EventKind.CALLS_JOINED, template, kept, *units, decision=None, **names)
    change.log(
        EventKind.CASE_CLOSED,
        "Case {case} closed: {ending} of {kept}",
        replace(gone, joined=(), closed_at=change.now, ending=Ending.DUPLICATE),
        case=gone.id,
        ending=Ending.DUPLICATE,
        kept=kept.id,
    )
    refile(change, reports, gone.id, kept.id)
    if not kept.is_waiting:
        drop_queue(change, change.board.case(kept.id))


def _notes_from(case: Case) -> Iterator[Note]:
    """A mirrored case keeps only its own of the notes that are signed by the other system."""
    for note in case.notes:
        yield replace(note, author=f"{AUTHOR}, {case.id}") if note.author == AUTHOR else note


def _lending_nothing(entry: Joined, asked: Asked, came_with: str) -> Joined:
    return Joined(
        entry.case, entry.call, asked, asked, came_with=came_with, taken_at=entry.taken_at
    )


def _without(kept: Case, entry: Joined, next_report: str | None) -> Case:
    """What the call brought is taken back, unless anything said since may rest on it."""
    blank = Call("")
    unchanged = (n for n in entry.lent if getattr(kept.call, n) == getattr(entry.call, n))
    call = replace(kept.call, **{name: getattr(blank, name) for name in unchanged})
    is_last_word = entry is kept.joined[-1] and len(kept.notes) == entry.notes
    leaving = (entry, *company_of(entry, kept.joined))
    kept = replace(
        kept,
        call=with_own_place(call, entry),
        report=next_report if kept.report in entry.reports else kept.report,
        joined=tuple(each for each in kept.joined if each not in leaving),
        apart_from=(*kept.apart_from, entry.case),
    )
    if is_last_word and asked_of(kept) == entry.after:
        return replace(asking(kept, entry.before), at_least=entry.floor)
    return kept


def _on_the_boards_clock(own: Case, kept: Case, entry: Joined, now: datetime) -> Case:
    """A closed case does not move when the clock is set, but the note of its joining does.

    Even without that note, no wait starts in the future, where it would never be overdue.
    """
    notes = kept.notes[: entry.notes]
    step = notes[-1].at - own.closed_at if notes and own.closed_at else timedelta()
    moved: Case = with_times(own, lambda time: min(time + step, now))
    return moved


def _can_change_case(run: Run) -> bool:
    return not run.has_arrived and run.relieves is None


def _handed_over(
    change: Change, giver: Case, taker: Case, runs: list[Run]
) -> tuple[Case, Case, list[Unit]]:
    """The units drive on, for the other case. Runs are known by position, so none is removed."""
    ended = (
        replace(run, ended_at=change.now, abandoned=True) if run in runs else run
        for run in giver.runs
    )
    taken = (replace(run, relieves=None, goal=None, patients=()) for run in runs)
    return (
        with_patients_allotted(replace(giver, runs=tuple(ended))),
        with_patients_allotted(replace(taker, runs=(*taker.runs, *taken))),
        [replace(change.board.unit(run.unit), case=taker.id) for run in runs],
    )


def _words_of(case: Case) -> str:
    """All that the caller said, since the joined case has room for one type and one place."""
    call = case.call
    given = details_lacking(Call(""), call)
    details = (f"{name.replace('_', ' ')} {field_words(call, name)}" for name in given)
    parts = (call.type, f"{case.priority} priority", call.place, *details)
    return f"Call {case.id} joined: " + ", ".join(filter(None, parts))
