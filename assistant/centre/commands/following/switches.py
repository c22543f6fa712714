"""What people do about following: turn it on or off, translate, and answer its alarms."""

import math
from typing import ClassVar

from msgspec.structs import replace

from assistant.centre.change import Change, Command
from assistant.domain.events import EventKind
from assistant.domain.following import Mode, Translation
from assistant.domain.refusals import Refusal, refuse_if
from assistant.domain.roles import Role


class SetFollowing(Command, frozen=True):
    """`quiet_minutes` is how long the feed may say nothing before an alarm sounds."""

    role: ClassVar[Role] = Role.SUPERVISOR

    on: bool
    quiet_minutes: float | None = None

    def apply(self, change: Change) -> None:
        before = change.board.following
        minutes = before.quiet_minutes if self.quiet_minutes is None else self.quiet_minutes
        refuse_if(not 0 < minutes < math.inf, Refusal.SETTING_NOT_POSITIVE, name="The quiet limit")
        following = replace(before, mode=Mode.ON if self.on else Mode.OFF, quiet_minutes=minutes)
        if following == before:
            return
        if not before.is_on:
            # A feed that never starts is as quiet as one that stops.
            following = replace(following, heard_at=change.now, silenced_at=None)
        change.log(
            EventKind.FOLLOWING_SET,
            "Following is {mode}, with an alarm after {minutes:g} quiet minutes",
            following,
            mode=following.mode,
            minutes=minutes,
        )


class SetTranslation(Command, frozen=True):
    """Replaces the whole table."""

    role: ClassVar[Role] = Role.SUPERVISOR

    translation: Translation

    def apply(self, change: Change) -> None:
        following = replace(change.board.following, translation=self.translation)
        change.log(EventKind.TRANSLATION_SET, "The table of translations was set", following)


class AcknowledgeQuietFeed(Command, frozen=True):
    def apply(self, change: Change) -> None:
        following = change.board.following
        if following.is_quiet(change.now):
            change.log(
                EventKind.ALARM_ACKNOWLEDGED,
                "Alarm seen: the dispatch system has said nothing for {minutes} min",
                replace(following, silenced_at=change.now),
                minutes=round(following.minutes_quiet(change.now)),
            )


class ReadMisfits(Command, frozen=True):
    """`as_of` is the last event that the operator saw. Later misfits go on sounding."""

    as_of: int

    def apply(self, change: Change) -> None:
        following = change.board.following
        if seen := [each for each in following.unread if each.event <= self.as_of]:
            misfits = (replace(m, is_read=True) if m in seen else m for m in following.misfits)
            change.log(
                EventKind.ALARM_ACKNOWLEDGED,
                "Updates that did not fit seen: {count}",
                replace(following, misfits=tuple(misfits)),
                count=len(seen),
            )
