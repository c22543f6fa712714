"""What passes between a hub and its consoles."""

import functools
import operator
from datetime import datetime
from typing import Any, get_args

from msgspec import Struct

from assistant import errors
from assistant.centre import queries, recent
from assistant.centre.change import Command
from assistant.centre.commands import (
    access,
    alarms,
    bookings,
    budget,
    calls,
    cases,
    closing,
    corrections,
    crew,
    dispatch,
    duty,
    following,
    intake,
    models,
    notes,
    patients,
    posts,
    reports,
    roads,
    setup,
    statuses,
    traffic,
    warnings,
)
from assistant.centre.commands.clock import ConfirmClock
from assistant.centre.reviews.period import queries as period_queries
from assistant.centre.reviews.shadow import queries as shadow_queries
from assistant.centre.service import TroubleKind
from assistant.domain.board import Board
from assistant.domain.events import Event
from assistant.domain.roles import Actor
from assistant.domain.units import Fix
from models.errors import ExplainedError

HEARTBEAT_SECONDS = 1


class OtherReleaseError(ExplainedError):
    """The console and the hub are of different releases."""


# The more particular errors come first.
STATUS_OF: dict[type[ExplainedError], int] = {
    errors.NotSignedInError: 401,
    errors.ForbiddenError: 403,
    errors.RefusedError: 409,
    errors.OverLimitError: 413,
    errors.InputError: 400,
    OtherReleaseError: 426,
    errors.TooOftenError: 429,
    errors.StorageError: 507,
    errors.LinkError: 503,
    errors.FaultError: 500,
    ExplainedError: 422,
}


class Push(Struct, frozen=True, omit_defaults=True):
    """One line of the stream. The first has the whole board; the rest have what changed, if any."""

    now: datetime
    board: Board | None = None
    actor: Actor | None = None
    events: tuple[Event, ...] = ()
    # It counts the events that this console may not read, too.
    last_event: int = 0
    fixes: dict[str, Fix] = {}
    trouble: str = ""
    trouble_kind: TroubleKind | None = None
    refused: int = 0
    # When the system that the centre follows last spoke, which is not logged.
    heard_at: datetime | None = None
    is_drill: bool = False


class Waiting(Struct, frozen=True):
    """All that a hub tells a console which is signed out."""

    alarms: int


class Complaint(Struct, frozen=True, omit_defaults=True):
    """The body of any answer but a success. A refusal also has its kind and values."""

    detail: str
    kind: str = ""
    values: dict[str, str] = {}

    @classmethod
    def of(cls, error: ExplainedError) -> "Complaint":
        if isinstance(error, errors.RefusedError):
            return cls(str(error), error.kind, {k: str(v) for k, v in error.values.items()})
        return cls(str(error))

    def as_error(self, status: int) -> ExplainedError:
        kind = next((each for each, code in STATUS_OF.items() if code == status), ExplainedError)
        if issubclass(kind, errors.RefusedError):
            return kind(self.detail, self.kind, dict(self.values))
        return kind(self.detail)


class SignIn(Struct, frozen=True):
    name: str
    password: str


def _union(base: type, *modules: object) -> Any:
    """The concrete subclasses of `base` that the modules define."""
    found = {each for module in modules for each in vars(module).values() if isinstance(each, type)}
    concrete = [each for each in found if issubclass(each, base) and not each.__subclasses__()]
    return functools.reduce(operator.or_, sorted(concrete, key=lambda each: each.__name__))


ANY_COMMAND = ConfirmClock | _union(
    Command,
    access,
    alarms,
    bookings,
    budget,
    calls,
    closing,
    corrections,
    crew,
    notes,
    patients,
    cases,
    dispatch,
    duty,
    following,
    intake,
    models,
    posts,
    reports,
    roads,
    setup,
    statuses,
    traffic,
    warnings,
)
ANY_QUERY = _union(queries.Query, period_queries, queries, recent, shadow_queries)


def answer_type(kind: type[queries.Query[Any]]) -> Any:
    return get_args(kind.__orig_bases__[0])[0]  # type: ignore[attr-defined]
