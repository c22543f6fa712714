"""Bringing the board into line with the journals."""

from collections.abc import Collection, Iterable, Iterator
from datetime import UTC, datetime, timedelta

from msgspec.structs import replace

from assistant.centre.change import Change
from assistant.centre.commands.cases import history_among, possible_earlier_calls
from assistant.centre.commands.following.entries import log_changes
from assistant.centre.commands.following.journals import Journals
from assistant.centre.commands.following.misfits import Misfits
from assistant.centre.commands.following.ours import open_again, still_closed
from assistant.centre.commands.following.requests import follow_requests, letting_go
from assistant.centre.commands.following.whereabouts import Whereabouts
from assistant.domain.board import Board
from assistant.domain.cases import Case, Ending, News, Where
from assistant.domain.joined import asked_of, asking, the_greater
from assistant.domain.mirror.calls import AUTHOR, Episode, episodes_in
from assistant.domain.mirror.cases import Story
from assistant.domain.mirror.journals import CaseJournal, Spot, Standing, Trail, filed_as
from assistant.domain.mirror.words import Words
from assistant.domain.units import ON_A_CASE, Status, Unit

# Some systems never end a case. It leaves the board this long after its crews have finished.
LINGERS = timedelta(hours=6)
_STRAGGLERS_TAKE = timedelta(hours=1)
_CLOCKS_DIFFER = timedelta(minutes=1)
_OURS = ("report", "hazards", "joined", "apart_from", "at_least", "serial", "version", "silenced")
_NO_STATUS = "No status has been given"


class Mirror:
    def __init__(self, change: Change) -> None:
        self.change, change.is_mirroring = change, True
        self.words = Words(change.board.following.translation, change.board.settings)
        self.journals, self.misfits = Journals(change, self.words), Misfits(change)
        self.whereabouts = Whereabouts(change, self.journals)

    def show(self, cases: Collection[str], units: Iterable[str], since: datetime) -> None:
        """The cases are named as they were sent. Nothing before `since` has changed."""
        board = self.change.board
        pairs = [pair for id in sorted(cases) for pair in self._cases(id, since)]
        changed = {case.id: case for old, case in pairs if case != old}
        olds = {case.id: old for old, case in pairs if old}
        has_moved = any(map(self._moves_units, changed.values()))
        for case in changed.values():
            self.journals.put(case)
        changed |= self._histories(changed, olds)
        on_them = (stint.unit for id in cases for stint in self.journals.of_case(id).stints)
        were_on_them = (unit.id for unit in board.units.values() if unit.case in changed)
        shown = [self._unit(id, changed) for id in sorted({*units, *on_them, *were_on_them})]
        shown = [unit for unit in shown if unit != board.units.get(unit.id)]
        log_changes(self.change, changed, olds, shown)
        were = [was for id in changed if (was := board.cases.get(id) or olds.get(id))]
        follow_requests(self.change, self.journals, self.misfits, were, changed.values())
        for id in changed.keys() & self.change.board.cases.keys():
            self.journals.put(self.change.board.cases[id])
        # Other runs may have started from that place, or have had no kind or station of their own.
        if has_moved:
            self.show_all()
        elif refitted := {unit.id for unit in shown if _is_refitted(board, unit)}:
            self.show(self._open_cases(refitted), (), self.change.now)

    def show_all(self) -> None:
        self.show(self._open_cases(), self.change.board.units, self.change.now)

    def clear_finished(self) -> None:
        cases, now = self.change.board.cases.values(), self._their_time()
        if finished := [c.mirrors for c in cases if c.mirrors and _has_lingered(c, now)]:
            self.show(finished, (), self.change.now)

    def has_finished(self, case: Case) -> bool:
        """Whether their account leaves nothing to do for a case that is open here."""
        journal = self._with_places(self.journals.of_case(case.mirrors))
        if journal.is_erased:
            return True
        told, _ = self._told(case.id, episodes_in(journal, self.words)[-1], journal, case)
        return told.is_finished or not told.is_active

    def save(self) -> None:
        self.misfits.log()
        self.journals.save()

    def _open_cases(self, units: set[str] | None = None) -> set[str]:
        return {
            case.mirrors
            for case in self.change.board.cases.values()
            if case.mirrors and (units is None or any(run.unit in units for run in case.runs))
        }

    def _their_time(self) -> datetime:
        """How far the other system has got, which may be telling of last month."""
        times = (unit.since for unit in self.change.board.units.values())
        return max(times, default=datetime.min.replace(tzinfo=UTC))

    def _moves_units(self, case: Case) -> bool:
        """A unit that has been at a scene is taken to be wherever that now is."""
        old = self.journals.case(case.id)
        if (old.call.location if old else None) == case.call.location:
            return False
        return any(
            stint.times.keys() & ON_A_CASE[2:]
            for stint in self.journals.of_case(case.mirrors).stints
        )

    def _cases(self, id: str, since: datetime) -> Iterator[tuple[Case | None, Case]]:
        """Each use of the id that may have changed, as it was and as it is."""
        journal = self._with_places(self.journals.of_case(id))
        if not journal.updates and (journal.is_erased or not journal.stints):
            return
        *earlier, latest = episodes = episodes_in(journal, self.words)
        was = self.journals.case(journal.shown_as)
        if was and journal.erased_uses and was.closed_at and was.closed_at < episodes[0].began:
            yield None, replace(was, id=filed_as(was.id, journal.erased_uses))
        for number, episode in enumerate(earlier, 1):
            if (until := episodes[number].began) >= since - _CLOCKS_DIFFER:
                name = filed_as(journal.shown_as, journal.erased_uses + number)
                stored = self.journals.case(name)
                was = stored or self.journals.case(journal.shown_as)
                was = was if was and episode.began <= was.opened_at < until else None
                yield stored, self._told(name, episode, journal, was)[0]
        for number in range(len(episodes), journal.uses):
            # A late update has shown that this was no case of its own.
            name = filed_as(journal.shown_as, journal.erased_uses + number)
            if stale := self.journals.case(name):
                yield stale, replace(stale.forgotten(), ending=Ending.DUPLICATE)
        was = self.journals.case(journal.shown_as)
        if was and (earlier or journal.erased_uses) and was.opened_at < latest.began:
            was = None
        case, news = self._told(journal.shown_as, latest, journal, was)
        ahead = case.waiting_since - self.change.now
        if ahead := max(journal.ahead, ahead if ahead > _CLOCKS_DIFFER else timedelta()):
            case = replace(case, needed_since=case.waiting_since - ahead)
        known = journal.news if was and was.is_active and len(episodes) == journal.uses else {}
        kept_for = timedelta(days=self.change.board.policy.keep_caller_numbers_days)
        journal = replace(journal, kept_from=self.change.now - kept_for + _STRAGGLERS_TAKE)
        journal = replace(journal, reused_at=latest.began if earlier else None)
        self.journals.put(
            replace(journal, news=news, ahead=ahead, closed_at=case.closed_at, uses=len(episodes))
        )
        yield was, self._with_news(case, was, news, known)

    def _with_places(self, journal: CaseJournal) -> CaseJournal:
        unplaced = {each.place for each in journal.updates if each.place and not each.location}
        found = {place: self.whereabouts.find(place) for place in unplaced - journal.found.keys()}
        return replace(journal, found=journal.found | found) if found else journal

    def _told(
        self, name: str, episode: Episode, journal: CaseJournal, was: Case | None
    ) -> tuple[Case, dict[News, datetime]]:
        story = Story(name, episode, self.words, journal.found.__getitem__, self.whereabouts)
        case, news = story.told()
        case = _with_ours(replace(case, mirrors=journal.id), was and letting_go(was, case))
        if case.is_finished and _has_lingered(case, self._their_time()):
            case = replace(case, closed_at=_finished_at(case), ending=case.likely_ending())
        for oddity in story.oddities():
            self.misfits.add(f"Case {name}: {oddity}")
        if was and was.ended_here and not was.is_active:
            is_worse = bool(news.items() - journal.news.items())
            if case.is_active and (is_worse or self.journals.has_grown(journal.id)):
                return open_again(self.change, was, case), news
            return still_closed(was, case), news
        return case, news

    def _with_news(
        self, case: Case, was: Case | None, news: dict[News, datetime], known: dict[News, datetime]
    ) -> Case:
        """What was acknowledged stays so, and anything that has arisen since sounds at once."""
        if not case.is_active:
            return replace(case, news={}, silenced={})
        had = was.news if was and was.is_active else {}
        ours = had.keys() - known.keys()
        kept = {kind: at for kind, at in had.items() if kind in news or kind in ours}
        if not case.is_waiting:
            kept.pop(News.NEEDS_UNIT, None)
        fresh = [kind for kind, arose in news.items() if known.get(kind) != arose]
        if was and was.ended_here and not was.is_active:
            fresh.append(News.INFORMATION)
        sounding = kept | dict.fromkeys(fresh, self.change.board.last_event + 1)
        return replace(case, news=sounding, silenced={} if fresh else case.silenced)

    def _histories(self, changed: dict[str, Case], olds: dict[str, Case]) -> dict[str, Case]:
        """The cases whose callers' histories these changes alter. An earlier call may come late."""
        keys = set()
        for case in changed.values():
            old = olds.get(case.id)
            if old is None or _as_earlier_call(old) != _as_earlier_call(case):
                keys |= {case.lookup, old.lookup if old else ""}
        if not any(keys):
            return {}
        revised = {}
        for case in (self.change.board.cases | changed).values():
            if case.is_mirrored and case.lookup in keys:
                calls = {each.id: each for each in possible_earlier_calls(self.change, case)}
                calls |= {each.id: each for each in self.journals.written(Case)}
                if (history := history_among(case, calls.values())) != case.caller_history:
                    revised[case.id] = replace(case, caller_history=history)
                    olds.setdefault(case.id, case)
                    self.journals.put(revised[case.id])
        return revised

    def _unit(self, id: str, changed: dict[str, Case]) -> Unit:
        board, standing = self.change.board, self.journals.standing(id)
        known, trail = board.units.get(id), self.journals.get(Trail, id)
        if standing is None:
            if known and not known.case and known.out_reason != _NO_STATUS:
                return known
            since = trail.fixes[-1].at if trail else self.change.now
            standing = Standing(since, Spot(since))
        fix = self.whereabouts.fix(id, standing.spot, standing.station)
        unit = replace(
            known or Unit(id, self.whereabouts.kind_of(id), "", Status.FREE, standing.since, fix),
            kind=self.whereabouts.kind_of(id),
            station=self.whereabouts.station_of(id),
            since=standing.since,
            fix=fix,
            case=None,
            last_case=standing.last_case and self.journals.of_case(standing.last_case).shown_as,
            next_case=None,
            carrying=None,
            post=None,
            break_until=None,
        )
        if standing.status is None:
            return replace(unit, status=Status.OUT_OF_SERVICE, out_reason=_NO_STATUS)
        why = standing.unknown_status and f"Status not known: {standing.unknown_status}"
        unit = replace(unit, status=standing.status, out_reason=why)
        if stint := standing.stint:
            name = self.journals.of_case(stint.case).shown_as
            case = changed.get(name) or self.journals.case(name)
            runs = [run for run in (case.runs if case else ()) if run.unit == id]
            if runs and runs[-1].ended_at is None:
                status = runs[-1].status
                return replace(unit, case=name, status=status, since=runs[-1].times[status])
            # The ending of its case frees it, unless it has a patient or has spoken since.
            ended_at = self._ending_after(stint.case, unit.since)
            if ended_at and unit.status is not Status.TRANSPORTING:
                return replace(unit, status=Status.FREE, since=ended_at, last_case=name)
        if unit.status in ON_A_CASE:
            return replace(unit, out_reason="Busy, but not on any open case")
        return unit

    def _ending_after(self, case: str, moment: datetime) -> datetime | None:
        said = self.journals.of_case(case).updates
        return min((each.at for each in said if each.ending and each.at >= moment), default=None)


def _with_ours(case: Case, was: Case | None) -> Case:
    """With what operators and crash reports have added."""
    if was is None:
        return case
    struck = {(note.author, note.text): note for note in was.notes if note.struck_by}
    theirs = [struck.get((note.author, note.text), note) for note in case.notes]
    ours = [note for note in was.notes if note.author != AUTHOR]
    if was.at_least:
        case = asking(case, the_greater(asked_of(case), was.at_least))
    if was.report and not case.has_place:
        place = {name: getattr(was.call, name) for name in Where.__struct_fields__}
        case = replace(case, call=replace(case.call, **place))
    return replace(
        case,
        notes=tuple(sorted((*theirs, *ours), key=lambda note: note.at)),
        caller_history=was.caller_history if case.lookup else {},
        **{name: getattr(was, name) for name in _OURS},
    )


def _is_refitted(board: Board, unit: Unit) -> bool:
    was = board.units.get(unit.id)
    return was is not None and (was.kind, was.station) != (unit.kind, unit.station)


def _has_lingered(case: Case, now: datetime) -> bool:
    return case.is_active and case.is_finished and now - _finished_at(case) > LINGERS


def _finished_at(case: Case) -> datetime:
    return max(run.ended_at or case.opened_at for run in case.runs)


def _as_earlier_call(case: Case) -> tuple[object, ...]:
    return (
        case.lookup,
        case.opened_at,
        case.is_active,
        case.lookup and case.first(Status.TRANSPORTING),
    )
