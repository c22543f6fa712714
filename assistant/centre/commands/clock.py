"""Keeping waits and ages true when the machine's clock is set."""

from collections.abc import Callable
from datetime import datetime, timedelta
from typing import Any, ClassVar

from msgspec import Struct
from msgspec.structs import asdict, replace

from assistant.centre.change import Change, Command
from assistant.domain.clock_jumps import LONGEST_GAP, span_words, within
from assistant.domain.credentials import Token
from assistant.domain.events import EventKind
from assistant.domain.notification import Notification
from assistant.domain.record import Record
from assistant.domain.roles import Role
from assistant.domain.settings import ClockJump, Counters


class FollowClockStep(Command, frozen=True):
    """Moves every time on the board with the clock. Only the centre itself sends it."""

    step: timedelta
    # The steady clock when it was seen, which tells a retry from an equal step.
    steady: float

    def apply(self, change: Change) -> None:
        if _is_logged(change, self.step, self.steady):
            return
        board, seconds = change.board, self.step.total_seconds()
        gaps = [jump for jump in board.counters.clock_jumps if jump.is_doubtful]

        def move(time: datetime) -> datetime:
            # The board was not moved for a gap, so what came before one is on the older clock.
            if gaps and time < gaps[-1].at - timedelta(seconds=gaps[-1].seconds / 2):
                return min(time, change.now)
            return time + self.step

        groups = (board.cases, board.reports, board.units, board.hospitals, board.closures)
        every_group = (*groups, board.warnings, board.phones)
        records: list[Record] = [record for group in every_group for record in group.values()]
        if board.following.is_on:
            # What is mirrored keeps the other system's times.
            theirs = {c.subject for c in board.cases.values() if c.is_mirrored}
            theirs |= {unit.subject for unit in board.units.values()}
            records = [*(r for r in records if r.subject not in theirs), board.following]
        moved = [after for each in records if (after := with_times(each, move)) != each]
        earliest = min(change.now, change.now - self.step)
        sessions = [
            with_times(session, move)
            for session in change.store.records(Token, lookup="session")
            if session.expires and session.expires > earliest and not session.revoked
        ]
        # A gap that this step undoes was a jump after all.
        jumps = [
            replace(jump, is_doubtful=False) if -seconds > jump.seconds / 2 else jump
            for jump in board.counters.clock_jumps
        ]
        change.log(
            EventKind.CLOCK_STEPPED,
            "The clock was set {direction} by {span}; times on the board moved with it",
            _counters_with(change, *jumps, ClockJump(change.now, seconds, steady=self.steady)),
            *moved,
            *sessions,
            direction="forward" if seconds > 0 else "back",
            span=span_words(seconds),
            seconds=seconds,
        )
        if not board.following.is_on:
            change.track(with_times(board.fixes, move))


class NoteClockGap(Command, frozen=True):
    """The centre was off for a long time, or else its clock jumped. Only the centre sends it.

    Taking it for a jump is the safe guess for erasure. For waiting patients the safe guess is
    that the time did pass, so the board stays as it is.
    """

    gap: timedelta

    def apply(self, change: Change) -> None:
        if _is_logged(change, self.gap):
            return
        seconds = self.gap.total_seconds()
        gap = ClockJump(change.now, seconds, is_doubtful=True)
        change.log(
            EventKind.CLOCK_STEPPED,
            "The clock is {span} past the last event; erasure waits until it is confirmed",
            _counters_with(change, *change.board.counters.clock_jumps, gap),
            span=span_words(seconds),
            seconds=seconds,
        )


class ConfirmClock(Command, frozen=True):
    """The date and time are right, so a long gap before a start was time that really passed."""

    role: ClassVar[Role] = Role.SUPERVISOR

    def apply(self, change: Change) -> None:
        certain = (jump for jump in change.board.counters.clock_jumps if not jump.is_doubtful)
        counters = _counters_with(change, *certain)
        change.log(EventKind.CLOCK_CONFIRMED, "The clock was confirmed as right", counters)


def with_times(value: Any, move: Callable[[datetime], datetime]) -> Any:
    """A copy with each time inside it moved, but for those that a message's sender stated."""
    match value:
        case datetime():
            return move(value)
        case Notification():
            return value
        case Struct():
            return replace(value, **with_times(asdict(value), move))
        case dict():
            return {key: with_times(each, move) for key, each in value.items()}
        case tuple() | list() | frozenset():
            # A named tuple is built from its items by `_make`.
            return getattr(value, "_make", type(value))(with_times(each, move) for each in value)
    return value


def _is_logged(change: Change, jump: timedelta, steady: float = 0) -> bool:
    """A write that seemed to fail may have been stored, and the board must not move twice."""
    logged = ((each.at, each.seconds, each.steady) for each in change.board.counters.clock_jumps)
    return (change.now, jump.total_seconds(), steady) in logged


def _counters_with(change: Change, *jumps: ClockJump) -> Counters:
    """Jumps from before the oldest details that may be kept no longer matter, and are dropped."""
    policy = change.board.policy
    kept = timedelta(days=max(policy.keep_caller_numbers_days, policy.keep_raw_messages_days))
    recent = within(max(kept, LONGEST_GAP), jumps, change.now)
    return replace(change.board.counters, clock_jumps=recent)
