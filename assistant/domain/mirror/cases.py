"""A mirrored case as it stands: its runs, its wait and its news, by the other system's times."""

from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from typing import Protocol

from msgspec.structs import replace

from assistant.domain.cases import Case, News, Where
from assistant.domain.mirror.calls import Episode, descriptions, notes_in
from assistant.domain.mirror.journals import Parting, Stint
from assistant.domain.mirror.words import Words
from assistant.domain.needs import Care, crews_of
from assistant.domain.news import has_moved, is_upgrade, news_between
from assistant.domain.runs import Run
from assistant.domain.units import ON_A_CASE, Status, UnitKind
from assistant.points import Point

_MOMENT = timedelta(microseconds=1)
# A crew that is free sooner than this after arriving has more likely pressed the wrong button.
_SHORTEST_VISIT = timedelta(minutes=1)


class Fleet(Protocol):
    """What the centre knows of a unit beyond its stint."""

    def origin_of(self, stint: Stint) -> Point: ...

    def kind_of(self, unit: str) -> UnitKind: ...


class Story:
    """One case from its beginning, which can be read as it stood at any moment."""

    def __init__(
        self, id: str, episode: Episode, words: Words, find: Callable[[str], Where], fleet: Fleet
    ) -> None:
        self._episode, self._words, self._fleet = episode, words, fleet
        self._described = descriptions(id, episode, words, find)
        self._stints = [each for each in map(self._while_open, _without_repeats(episode)) if each]
        self._origins = [fleet.origin_of(stint) for stint in self._stints]
        changes = zip(self._described, self._described[1:], strict=False)
        self._asked_again = episode.reopenings + [
            at for (_, old), (at, new) in changes if is_upgrade(old, new) or has_moved(old, new)
        ]

    def told(self) -> tuple[Case, dict[News, datetime]]:
        """The case after the last update, and when each piece of news that still stands arose."""
        case = replace(self._at(None), notes=tuple(notes_in(self._episode)))
        if endings := self._episode.last_endings:
            said = (self._words.ending(each.ending) for each in reversed(endings))
            ending = next(filter(None, said), None) or case.likely_ending()
            return replace(case, closed_at=endings[0].at, ending=ending), {}
        news: dict[News, datetime] = {}
        needed_since = None
        described_at, first = self._described[0]
        if first.is_critical and case.is_waiting and not case.runs:
            news[News.URGENT_CASE] = case.opened_at
        # Until it was described, whoever had been sent seemed enough.
        if any(s.began < described_at for s in self._stints) and self._at(described_at).is_waiting:
            news[News.NEEDS_UNIT] = described_at
        for moment in self._turns():
            before, after = self._at(moment - _MOMENT), self._at(moment)
            news |= dict.fromkeys(news_between(before, after), moment)
            # A unit that is sent and lost in one moment may have been seen on the case.
            if after.is_waiting and any(s.began == s.ended_at == moment for s in self._stints):
                news[News.NEEDS_UNIT] = moment
            is_reopened = moment in self._episode.reopenings
            if is_reopened:
                news = {News.NEEDS_UNIT: moment}
            if is_reopened or (after.awaited and not before.awaited):
                needed_since = moment
        standing = {kind: at for kind, at in news.items() if not self._is_answered(kind, at, case)}
        return replace(case, needed_since=needed_since), standing

    def oddities(self) -> Iterator[str]:
        """What does not fit the course of a case."""
        for stint in self._stints:
            if stint.parting is Parting.MOVED and Status.AT_HOSPITAL not in stint.times:
                yield f"{stint.unit} was given another case without being freed from this one"
        if endings := self._episode.last_endings:
            ended_at = endings[0].at
            if any(each.at > ended_at and not each.ending for each in self._episode.updates):
                yield "it was updated after it had ended"
            for stint in _without_repeats(self._episode):
                if stint.began > ended_at:
                    yield f"{stint.unit} was sent after it had ended"

    def _turns(self) -> list[datetime]:
        """The moments at which it can have got worse."""
        moments = {at for at, _ in self._described[1:]} | set(self._episode.reopenings)
        for stint in self._stints:
            moments.update(at for at, _ in stint.kinds[1:])
            if stint.ended_at and Status.AT_HOSPITAL not in stint.times:
                moments.add(stint.ended_at)
            if handover := stint.times.get(Status.AT_HOSPITAL):
                moments.update(each.began for each in self._stints if each.began > handover)
        return sorted(moments)

    def _is_answered(self, news: News, arose: datetime, case: Case) -> bool:
        """What the other system has acted on needs nobody here to acknowledge it."""
        is_sent = any(stint.began >= arose for stint in self._stints)
        if news is News.NEEDS_UNIT:
            return not case.is_waiting or any(stint.began > arose for stint in self._stints)
        if news in (News.UPGRADED, News.MOVED) and not case.is_waiting:
            reached = (at for run in crews_of(case) for at in (*run.times.values(), run.ended_at))
            is_with_patient = not case.awaited and any(at and at >= arose for at in reached)
            return is_with_patient or (is_sent and news is News.UPGRADED)
        return news is News.NOT_REACHED and not case.awaited

    def _while_open(self, stint: Stint) -> Stint | None:
        """An ending frees the units that are still on the case. One sent after it has no run."""
        episode = self._episode
        opened = max((at for at in episode.reopenings if at <= stint.began), default=None)
        ending = next((e.at for e in episode.endings if opened is None or e.at >= opened), None)
        if ending is None or (stint.ended_at and stint.ended_at <= ending):
            return stint
        if stint.began > ending:
            return None
        # A crew that has the patient goes on to hospital, whenever the case was ended.
        went_on = stint.ended_at if stint.times.keys() & ON_A_CASE[3:] else None
        return replace(stint, ended_at=went_on or ending, parting=Parting.FREED)

    def _at(self, moment: datetime | None) -> Case:
        def has_come(at: datetime | None) -> bool:
            return at is not None and (moment is None or at <= moment)

        first, *later = self._described
        case = next((each for at, each in reversed(later) if has_come(at)), first[1])
        asked_again = max(filter(has_come, self._asked_again), default=None)
        runs: list[Run] = []
        for stint, origin in zip(self._stints, self._origins, strict=True):
            if has_come(stint.began):
                run = self._run(case, stint, origin, has_come)
                runs.append(self._superseded(run, asked_again, has_come))
        # With no word of the hospital, a crew that is free again has still delivered its patient.
        is_delivered = any(
            run.counts and run.ended_at and run.status is Status.TRANSPORTING for run in runs
        )
        waived = is_delivered and case.care is Care.ALS and case.call.units_needed == 1
        return replace(case, runs=_with_relief(case, runs), als_waived=waived)

    def _run(
        self, case: Case, stint: Stint, origin: Point, has_come: Callable[[datetime | None], bool]
    ) -> Run:
        times = {status: at for status, at in stint.times.items() if has_come(at)}
        kind = [each for at, each in stint.kinds if has_come(at)][-1]
        run = Run(stint.unit, origin, times, stint.hospital)
        kind = kind or self._fleet.kind_of(stint.unit)
        if kind is UnitKind.OTHER and run.took_the_patient:
            kind = UnitKind.BLS
        least = Care.TRANSPORT if case.care is Care.TRANSPORT else Care.BLS
        run = replace(run, kind=kind, support=not least.is_given_by(kind))
        if not has_come(stint.ended_at):
            return run
        run = replace(run, ended_at=stint.ended_at)
        if stint.parting is Parting.BROKE_DOWN and run.status is Status.TRANSPORTING:
            here = stint.broke_down_at or case.call.location
            return replace(run, abandoned=True, stranded_at=here)
        # A crew that is taken from the scene may not have finished there.
        has_stayed = stint.parting is Parting.FREED and self._has_stayed(stint)
        return replace(run, abandoned=not (run.took_the_patient or has_stayed))

    def _has_stayed(self, stint: Stint) -> bool:
        """However short the visit, an ending confirms it."""
        arrived, left = stint.times.get(Status.ON_SCENE), stint.ended_at
        if not (arrived and left):
            return False
        return left - arrived >= _SHORTEST_VISIT or bool(self._episode.last_endings)

    def _superseded(
        self, run: Run, asked_again: datetime | None, has_come: Callable[[datetime], bool]
    ) -> Run:
        if not (run.ended_at and asked_again and run.ended_at <= asked_again):
            return run
        is_reopened = any(has_come(at) and run.ended_at <= at for at in self._episode.reopenings)
        if is_reopened:
            return replace(run, superseded=True, stranded_at=None)
        return replace(run, superseded=not run.took_the_patient)


def _without_repeats(episode: Episode) -> list[Stint]:
    """Many systems say again that a unit is assigned, however far it has got."""
    stints: list[Stint] = []
    repeated: dict[str, int] = {}
    for stint in episode.stints:
        at = repeated.pop(stint.unit, None)
        if at is None or any(stints[at].began < t <= stint.began for t in episode.reopenings):
            at = len(stints)
            stints.append(stint)
        else:
            first, furthest = stints[at], max(map(ON_A_CASE.index, stint.times))
            reached = ON_A_CASE[: furthest + 1] if furthest else ON_A_CASE
            times = {each: t for each, t in (stint.times | first.times).items() if each in reached}
            stints[at] = replace(
                stint,
                times=times,
                origin=first.origin,
                kinds=first.kinds + stint.kinds,
                hospital=stint.hospital or first.hospital,
            )
        if stint.parting is Parting.REASSIGNED:
            repeated[stint.unit] = at
    return stints


def _with_relief(case: Case, runs: list[Run]) -> tuple[Run, ...]:
    """A crew that is sent after a breakdown goes for the patient who is aboard."""
    for position, broken in enumerate(runs):
        if not (broken.stranded_at and broken.ended_at):
            continue
        # Where there is one patient, whoever next leaves for hospital has them.
        sign = Status.TRANSPORTING if case.call.units_needed == 1 else Status.ASSIGNED
        for at, run in enumerate(runs):
            is_later = run.times.get(sign, run.times[Status.ASSIGNED]) >= broken.ended_at
            if at != position and is_later and run.relieves is None and not run.support:
                goal = None if broken.stranded_at == case.call.location else broken.stranded_at
                runs[at] = replace(run, relieves=position, goal=goal)
                if run.stranded_at or (run.counts and case.call.units_needed > 1):
                    break
    return tuple(runs)
