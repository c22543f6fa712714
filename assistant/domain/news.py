"""Noticing that a case has changed for the worse, whichever command changed it."""

from collections.abc import Iterator
from datetime import datetime

from msgspec.structs import replace

from assistant.domain.cases import Case, News
from assistant.domain.needs import Care, Need

# Less than this is the same place, found more exactly.
_MOVED_KM = 0.15


def noticed(
    before: Case | None, after: Case, now: datetime, event: int, is_correction: bool
) -> Case:
    """The case as an event leaves it: with its next version, and whatever must now sound."""
    if before is None:
        news = {News.URGENT_CASE: event} if after.is_critical else {}
        return replace(after, version=after.version + 1, news=after.news | news)
    # A command may hold a copy from before its own earlier events.
    after = replace(
        after,
        version=before.version,
        news=before.news,
        silenced=before.silenced,
        needed_since=before.needed_since,
    )
    if after == before:
        return before
    fresh = dict.fromkeys(news_between(before, after), event)
    standing = {
        kind: at for kind, at in before.news.items() if not _is_answered(kind, before, after)
    }
    # A patient whom nobody really reached has been waiting all along.
    is_new_wait = after.awaited and not (before.awaited or is_correction)
    return replace(
        after,
        version=before.version + 1,
        news=standing | fresh,
        silenced={} if fresh else before.silenced,
        needed_since=now if is_new_wait else before.needed_since,
    )


def is_upgrade(before: Case, after: Case) -> bool:
    """Within the highest priority nothing ranks the types, so any other one may be worse."""
    is_other_emergency = after.is_critical and after.call.type != before.call.type
    is_more_urgent = after.priority.urgency > before.priority.urgency
    return is_other_emergency or is_more_urgent or after.care.exceeds(before.care)


def has_moved(before: Case, after: Case) -> bool:
    here, there = before.call.location, after.call.location
    if here and there:
        return here.km_to(there) > _MOVED_KM
    return bool(here) or before.call.place not in ("", after.call.place)


def news_between(before: Case, after: Case) -> Iterator[News]:
    if is_upgrade(before, after):
        yield News.UPGRADED
    lost_its_queue = before.queued_on and not after.queued_on and after.runs == before.runs
    got_a_place = after.has_place and not before.has_place
    if _has_grown(before.needs, after.needs) or (after.needs and (lost_its_queue or got_a_place)):
        yield News.NEEDS_UNIT
    elif _has_grown(before.awaited, after.awaited):
        yield News.NOT_REACHED
    if after.live_runs and has_moved(before, after):
        yield News.MOVED
    if any(note.is_news for note in after.notes[len(before.notes) :]):
        yield News.INFORMATION


def _has_grown(before: tuple[Need, ...], after: tuple[Need, ...]) -> bool:
    def counts(needs: tuple[Need, ...]) -> tuple[int, int, int]:
        als = sum(need.care is Care.ALS for need in needs)
        return len(needs), als, sum(bool(need.aboard) for need in needs)

    return any(now > then for then, now in zip(counts(before), counts(after), strict=True))


def _is_answered(news: News, before: Case, after: Case) -> bool:
    """Whoever sends a unit has seen that one is needed."""
    is_sent = len(after.runs) > len(before.runs) or (after.queued_on and not before.queued_on)
    if news in (News.URGENT_CASE, News.NEEDS_UNIT):
        return bool(is_sent) or not after.is_waiting
    return news is News.NOT_REACHED and not after.awaited
