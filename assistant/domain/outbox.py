"""The webhook: where documents go, how far they have got, and what the consoles are told."""

from datetime import datetime
from typing import ClassVar

from msgspec import Struct

from assistant.domain.record import Record


class Outbox(Record, frozen=True):
    """All that consoles know of the webhook. `receiver` is its host, and is empty while it is off.

    `undelivered` are the crash reports, and the cases opened for them, that `problem` holds up.
    """

    receiver: str = ""
    problem: str = ""
    undelivered: tuple[str, ...] = ()


class Letter(Struct, frozen=True):
    """Word that a case or a report has changed. Its document is written when it is sent."""

    event: int
    at: datetime
    id: str
    is_report: bool

    @property
    def about(self) -> tuple[str, bool]:
        return self.id, self.is_report


class Unlogged(Record, frozen=True):
    is_private: ClassVar[bool] = True

    @property
    def is_active(self) -> bool:
        return False


class Webhook(Unlogged, frozen=True):
    """Only IT writes this. It sends what happened after the event `after`.

    The secret is kept as it is, because signing needs it. A URL can hold a secret too.
    `authority` is a certificate in PEM, to trust in place of the public ones.
    """

    url: str = ""
    secret: str = ""
    authority: str = ""
    after: int = 0


class Progress(Unlogged, frozen=True):
    """Only the sender writes this. Each event up to `cursor` has been sent, or is `set_aside`."""

    cursor: int = 0
    set_aside: tuple[Letter, ...] = ()
