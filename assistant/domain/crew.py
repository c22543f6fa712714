"""A crew's phone, and the taps that come from it."""

from collections.abc import Iterator
from datetime import datetime
from enum import StrEnum
from typing import Annotated

from msgspec import Meta, Struct

from assistant.domain.record import Record
from assistant.domain.roles import Actor, Role
from assistant.domain.units import Status

_Short = Annotated[str, Meta(max_length=200)]


class TapKind(StrEnum):
    JOIN = "join"
    SEEN = "seen"
    STATUS = "status"
    EMERGENCY = "emergency"


class Tap(Struct, frozen=True, omit_defaults=True):
    """One press on a crew's page, with what the page showed at that moment.

    `case` and `run` are the job, `revision` its version, and `was_bound_for` its hospital.
    The phone's clock may be wrong, so it says how long ago the press was, and not when.
    """

    id: Annotated[str, Meta(min_length=1, max_length=64, pattern="^[0-9A-Za-z-]+$")]
    kind: TapKind
    seconds_ago: float = 0
    case: _Short | None = None
    run: int | None = None
    revision: int = 0
    status: Status | None = None
    hospital: _Short | None = None
    was_bound_for: _Short | None = None

    @property
    def words(self) -> str:
        what = f"to {self.hospital}" if self.hospital else self.status or self.kind
        return f"“{what}”" + (f" for case {self.case}" if self.case else "")


class Misfit(Struct, frozen=True, omit_defaults=True):
    """A tap that no longer fitted when it arrived. It sounds until an operator has read it."""

    tap: str
    event: int
    at: datetime
    what: str
    why: str
    is_read: bool = False


class Phone(Record, frozen=True):
    """The right of one crew to its own unit, whose call sign is the id. It ends with its hash.

    `revision` is the event that last changed the job, and `moved` the one that last changed its
    place. `unseen_since` is the time of the first change that the crew has not seen.
    """

    secret_hash: str
    has_joined: bool = False
    revision: int = 0
    moved: int = 0
    unseen_since: datetime | None = None
    # The crew has seen this job, though perhaps not its latest change.
    knows_job: bool = False
    seen_at: datetime | None = None
    silenced_at: datetime | None = None
    misfits: tuple[Misfit, ...] = ()

    @property
    def is_active(self) -> bool:
        """A revoked link stays on the board until its last misfit has been read."""
        return bool(self.secret_hash) or any(self.unread())

    @property
    def subject(self) -> str:
        return f"unit {self.id}"

    @property
    def actor(self) -> Actor:
        """No account's name has a space, so none can be taken for a crew."""
        return Actor(f"crew of {self.id}", Role.OPERATOR)

    def unread(self) -> Iterator[Misfit]:
        return (misfit for misfit in self.misfits if not misfit.is_read)
