"""The route for another dispatch system's updates."""

from functools import partial

from fastapi import APIRouter, Request, Response
from fastapi.concurrency import run_in_threadpool
from msgspec import Struct

from assistant.centre.centre import Centre
from assistant.centre.commands.following import FollowUpdates
from assistant.domain.events import Event, EventKind
from assistant.domain.roles import Role
from assistant.domain.updates import AnyUpdate, Unreadable
from assistant.errors import InputError
from assistant.feeds.json_stream import is_empty_list
from assistant.feeds.updates import read_updates
from assistant.hub.hub import Hub, body_of, secret_of
from assistant.hub.openapi import ANY_BODY, answer, answers
from assistant.hub.update_turns import MOST_PROBLEMS, in_turns

_UPDATES_BYTES = 20_000_000
# A larger body is read on another thread, so that consoles go on hearing the hub meanwhile.
_QUICKLY_READ_BYTES = 10_000


class UpdateProblem(Struct):
    """`number` is the update's place in the body, from 1."""

    number: int
    problem: str


class UpdatesReceipt(Struct):
    """`accepted` counts repeats too. Each list stops at 100.

    `problems` is what could not be read, and `misfits` what the operators were shown.
    """

    accepted: int
    unreadable: int
    problems: list[UpdateProblem]
    misfits: list[str]


def update_routes(hub: Hub) -> APIRouter:
    routes = APIRouter(tags=["feeds"])

    @routes.post("/v1/updates", openapi_extra=ANY_BODY | answers(UpdatesReceipt))
    async def follow_updates(request: Request, token: str = "") -> Response:
        """Send another dispatch system's cases, units and hospitals: JSON lines, a list or EIDO.

        The answer comes once all are stored. Sending again is safe, and `[]` is a heartbeat.
        """
        secret, identities = token or secret_of(request), hub.identities
        # Updates come often, so a known token is checked in the turn that stores them.
        if known := identities.recall(secret):
            hub.allowed(known, Role.FEED)
        else:
            await hub.admit(request, Role.FEED, secret)

        def execute(command: FollowUpdates, centre: Centre) -> list[Event]:
            return centre.execute(command, identities.check(centre, secret))

        content = await body_of(request, _UPDATES_BYTES)
        board = hub.broadcast.service.latest.board
        read = partial(read_updates, content, board.zone)
        updates = read() if len(content) < _QUICKLY_READ_BYTES else await run_in_threadpool(read)
        unreadable = [each for each in updates if isinstance(each, Unreadable)]
        if not (updates or is_empty_list(content)):
            raise InputError("There are no updates in the request. For a heartbeat, send [].")

        is_all_unreadable = bool(updates) and len(unreadable) == len(updates)
        misfits: list[str] = []
        # Operators see it as well, but noise must not be what makes a centre start to follow.
        if board.following.is_on or not is_all_unreadable:
            for command in in_turns(updates):
                events = await hub.run(partial(execute, command))
                misfits += (e.text for e in events if e.kind is EventKind.UPDATE_MISFITTED)
        hub.metrics.count_updates("route", updates)
        if is_all_unreadable:
            raise InputError(f"No update can be read. The first: {unreadable[0].problem}")
        counts = len(updates) - len(unreadable), len(unreadable)
        return answer(UpdatesReceipt(*counts, _problems(updates), misfits[:MOST_PROBLEMS]))

    return routes


def _problems(updates: list[AnyUpdate]) -> list[UpdateProblem]:
    problems = [
        UpdateProblem(number, problem)
        for number, update in enumerate(updates, 1)
        for problem in ((update.problem,) if isinstance(update, Unreadable) else update.unread)
    ]
    return problems[:MOST_PROBLEMS]
