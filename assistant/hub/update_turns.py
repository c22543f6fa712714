"""Cutting a batch of updates into short turns, so that the writer is never held for long."""

from assistant.centre.commands.following import FollowUpdates
from assistant.domain.updates import AnyUpdate, Unreadable

UPDATES_PER_TURN, MOST_PROBLEMS = 100, 100


def in_turns(updates: list[AnyUpdate]) -> list[FollowUpdates]:
    """Oldest first. No updates at all make one turn, which is a heartbeat."""
    told = sorted(
        (each for each in updates if not isinstance(each, Unreadable)), key=lambda u: u.at
    )
    unreadable = [each for each in updates if isinstance(each, Unreadable)]
    # A file of some other kind would otherwise fill the log with an event for each of its lines.
    if rest := unreadable[MOST_PROBLEMS:]:
        summary = Unreadable(rest[0].text, f"{len(rest):,} more lines cannot be read.")
        unreadable[MOST_PROBLEMS:] = [summary]
    ordered: list[AnyUpdate] = [*told, *unreadable]
    starts = range(0, len(ordered) or 1, UPDATES_PER_TURN)
    return [FollowUpdates(tuple(ordered[start : start + UPDATES_PER_TURN])) for start in starts]
