"""The hub's hold on its centre, and the checks that every request passes."""

import asyncio
import base64
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import NamedTuple, TypeVar

from starlette.requests import Request

from assistant.centre.centre import Centre
from assistant.centre.gate import NO_VALID_TOKEN, Gate, must_have_signed_in
from assistant.centre.queries import Query
from assistant.centre.service import Service
from assistant.domain.notification import MAX_MESSAGE_BYTES
from assistant.domain.roles import Actor, Role
from assistant.errors import (
    FaultError,
    LinkError,
    NotSignedInError,
    OverLimitError,
    StorageError,
    TooOftenError,
)
from assistant.faults import log_fault
from assistant.hub.broadcast import Broadcast
from assistant.hub.identities import Identities
from assistant.hub.metrics import Metrics
from models.errors import ExplainedError

T = TypeVar("T")

REQUESTS_PER_SECOND, BURST = 500, 2000
# How long a reader waits for the writer to check a token that is remembered, and one that is not.
_KNOWN_TOKEN_SECONDS, _NEW_TOKEN_SECONDS = 0.05, 2
_TOO_BUSY = "The hub is too busy to check the token."


class _Active(NamedTuple):
    broadcast: Broadcast
    identities: Identities


class Hub:
    """A standby has no centre, and says why."""

    def __init__(self, is_drill: bool = False) -> None:
        self.is_drill = is_drill
        self.gate, self.metrics = Gate(), Metrics()
        self._attached: _Active | None = None
        self._why_not = "Starting."
        self._allowances: dict[str, tuple[float, float]] = {}

    def attach(self, service: Service) -> None:
        identities = Identities(service)
        broadcast = Broadcast(service, self.metrics.cut_offs.inc, self.is_drill)
        self._attached = _Active(broadcast, identities)

    def detach(self, why: str) -> None:
        self._attached, self._why_not = None, why

    @property
    def is_active(self) -> bool:
        return self._attached is not None

    def is_serving(self, broadcast: Broadcast) -> bool:
        return (active := self._attached) is not None and active.broadcast is broadcast

    @property
    def broadcast(self) -> Broadcast:
        return self._active().broadcast

    @property
    def identities(self) -> Identities:
        return self._active().identities

    async def run(self, work: Callable[[Centre], T]) -> T:
        return await self._outcome(lambda service: service.run(work))

    async def ask(self, query: Query[T], actor: Actor) -> T:
        return await self._outcome(lambda service: service.ask(query, actor))

    async def admit(self, request: Request, role: Role, secret: str = "") -> Actor:
        """Who is asking, if they have the role and have not been asking too often."""
        return self.allowed(await self._check(secret or secret_of(request)), role)

    async def admit_reader(self, request: Request, role: Role) -> Actor:
        """As `admit`, for what must be answered even while the writer is stalled."""
        return self.allowed(await self.recognise(secret_of(request)), role)

    async def recognise(self, secret: str) -> Actor:
        """An idle writer is asked, as it sees at once what an administrator stores from outside."""
        broadcast, identities = self._active()
        if not secret:
            raise NotSignedInError(NO_VALID_TOKEN)
        known = identities.recall(secret)
        if known and broadcast.service.writer_busy_seconds:
            return known
        try:
            patience = _KNOWN_TOKEN_SECONDS if known else _NEW_TOKEN_SECONDS
            return await asyncio.wait_for(self._check(secret), patience)
        except (TimeoutError, StorageError) as error:
            if known := identities.recall(secret):
                return known
            why = broadcast.service.latest.trouble or _TOO_BUSY
            raise LinkError(why) from error

    async def alarms_waiting(self, secret: str) -> int:
        check = self.run(lambda centre: must_have_signed_in(centre, secret))
        try:
            await asyncio.wait_for(check, _NEW_TOKEN_SECONDS)
        except TimeoutError as error:
            raise LinkError(_TOO_BUSY) from error
        return self.broadcast.service.alarms_waiting()

    def allowed(self, actor: Actor, role: Role) -> Actor:
        actor.must_be(role)
        left, at = self._allowances.get(actor.name, (BURST, now := time.monotonic()))
        left = min(BURST, left + (now - at) * REQUESTS_PER_SECOND)
        self._allowances[actor.name] = (left - (left >= 1), now)
        if left < 1:
            raise TooOftenError(f"Over the limit of {REQUESTS_PER_SECOND} requests a second.")
        return actor

    def _active(self) -> _Active:
        if (active := self._attached) is None:
            raise LinkError(self._why_not)
        return active

    async def _check(self, secret: str) -> Actor:
        identities = self.identities
        return await self.run(lambda centre: identities.check(centre, secret))

    async def _outcome(self, start: Callable[[Service], Future[T]]) -> T:
        try:
            turn = start(self.broadcast.service)
        except RuntimeError as error:
            raise LinkError("The hub is stopping.") from error
        try:
            return await asyncio.wrap_future(turn)
        except ExplainedError:
            raise
        except Exception as error:
            raise FaultError(log_fault(error)) from None


async def body_of(request: Request, most: int = MAX_MESSAGE_BYTES) -> bytes:
    """Refuses a large body by its declared length, or else as soon as too much has come."""
    too_large = OverLimitError(f"The request is over the limit of {most:,} bytes.")
    if int(request.headers.get("content-length", 0)) > most:
        raise too_large
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > most:
            raise too_large
    return bytes(body)


def secret_of(request: Request) -> str:
    """A bearer token, or the password of basic authentication for senders that have only that."""
    scheme, _, value = request.headers.get("authorization", "").partition(" ")
    if scheme.lower() != "basic":
        return value.strip()
    try:
        return base64.b64decode(value).decode().partition(":")[2]
    except ValueError:
        return ""
