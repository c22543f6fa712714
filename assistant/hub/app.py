"""The hub's web application, and the routes for consoles."""

from collections.abc import AsyncIterator
from contextlib import suppress
from typing import Annotated

from fastapi import APIRouter, Depends, FastAPI, Header, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import StreamingResponse
from prometheus_client import CONTENT_TYPE_LATEST
from starlette.datastructures import MutableHeaders
from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from assistant import __version__
from assistant.centre.access_history import readable_by
from assistant.centre.gate import NO_VALID_TOKEN
from assistant.domain.events import Event
from assistant.domain.roles import Actor, Role
from assistant.errors import LinkError, NotSignedInError
from assistant.hub.broadcast import Listener
from assistant.hub.crew_routes import crew_routes
from assistant.hub.eido_routes import eido_routes
from assistant.hub.feed_routes import feed_routes
from assistant.hub.hub import Hub, body_of, secret_of
from assistant.hub.metrics import Counted
from assistant.hub.openapi import answer, answers, completed, decoded, takes
from assistant.hub.traffic_routes import traffic_routes
from assistant.hub.update_routes import update_routes
from assistant.link.release import FIRST_RELEASE, RELEASE, RELEASE_HEADER, must_match
from assistant.link.wire import (
    ANY_COMMAND,
    ANY_QUERY,
    HEARTBEAT_SECONDS,
    STATUS_OF,
    Complaint,
    SignIn,
    Waiting,
)
from models.errors import ExplainedError

_SIGN_IN_BYTES = 2000
# A command may carry a whole message, or a supervisor's models. Both grow by a third in JSON.
_COMMAND_BYTES = {Role.OPERATOR: 2_000_000, Role.SUPERVISOR: 100_000_000}
# Without these, nginx holds the stream's lines back until it has a buffer full.
_UNBUFFERED = {"X-Accel-Buffering": "no", "Cache-Control": "no-store, no-transform"}


def hub_app(hub: Hub) -> FastAPI:
    # FastAPI's own documentation pages load scripts from the internet, so they are left off.
    app = FastAPI(
        title="Dispatch Assistant hub", version=__version__, docs_url=None, redoc_url=None
    )
    app.add_middleware(Counted, metrics=hub.metrics)
    app.add_middleware(_naming_the_release)

    @app.exception_handler(ExplainedError)
    async def explain(_: Request, error: ExplainedError) -> Response:
        status = next(code for kind, code in STATUS_OF.items() if isinstance(error, kind))
        response = answer(Complaint.of(error), status)
        response.headers.update(
            {401: {"WWW-Authenticate": "Bearer"}, 429: {"Retry-After": "1"}}.get(status, {})
        )
        return response

    @app.exception_handler(ClientDisconnect)
    async def ignore_disconnect(_: Request, error: ClientDisconnect) -> Response:
        return Response(status_code=400)

    @app.get("/health")
    async def health() -> Response:
        """200 from an active hub that can write. 503, with the cause, from any other."""
        if trouble := hub.broadcast.service.latest.trouble:
            raise LinkError(trouble)
        return answer({"status": "ok", "version": __version__})

    @app.get("/metrics", response_class=Response)
    async def metrics(request: Request) -> Response:
        """For Prometheus, with a token of any role. A standby says only that it is one."""
        if hub.is_active:
            await hub.admit_reader(request, Role.FEED)
            text = hub.metrics.of_active_hub(hub.broadcast)
        elif secret_of(request):
            text = hub.metrics.of_standby()
        else:
            raise NotSignedInError(NO_VALID_TOKEN)
        return Response(text, media_type=CONTENT_TYPE_LATEST)

    app.include_router(feed_routes(hub))
    app.include_router(traffic_routes(hub))
    app.include_router(update_routes(hub))
    app.include_router(eido_routes(hub))
    app.include_router(crew_routes(hub))
    app.include_router(_console_routes(hub))
    app.openapi_schema = completed(app.openapi())
    return app


def _naming_the_release(app: ASGIApp) -> ASGIApp:
    """Middleware. By this header a console also tells the hub's answers from a proxy's."""

    async def named(scope: Scope, receive: Receive, send: Send) -> None:
        async def name_and_send(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message)[RELEASE_HEADER] = RELEASE
            await send(message)

        await app(scope, receive, name_and_send)

    return named


async def _refuse_other_releases(request: Request) -> None:
    """A script that names no release is let through."""
    must_match(console=request.headers.get(RELEASE_HEADER, RELEASE), hub=RELEASE)


def _console_routes(hub: Hub) -> APIRouter:
    routes = APIRouter(
        prefix="/v1", tags=["consoles"], dependencies=[Depends(_refuse_other_releases)]
    )

    @routes.post("/sessions", openapi_extra=takes(SignIn))
    async def sign_in(request: Request) -> Response:
        """Exchange a name and a password for a token that lasts a shift."""
        asked = decoded(await body_of(request, _SIGN_IN_BYTES), SignIn)
        secret = await run_in_threadpool(
            hub.gate.sign_in, hub.broadcast.service, asked.name, asked.password
        )
        return answer({"token": secret, "name": asked.name.strip().casefold()})

    @routes.post("/commands", openapi_extra=takes(ANY_COMMAND) | answers(list[Event]))
    async def send(
        request: Request, idempotency_key: Annotated[str, Header(max_length=100)] = ""
    ) -> Response:
        """Change the centre. A command repeated under the same key applies once."""
        actor = await hub.admit(request, Role.OPERATOR)
        command = decoded(await body_of(request, _COMMAND_BYTES[actor.role]), ANY_COMMAND)
        events = await hub.run(lambda centre: centre.execute(command, actor, idempotency_key))
        return answer(readable_by(actor, events))

    @routes.post("/queries", openapi_extra=takes(ANY_QUERY))
    async def ask(request: Request) -> Response:
        """Ask for advice, or for something from the record."""
        actor = await hub.admit_reader(request, Role.OPERATOR)
        return answer(await hub.ask(decoded(await body_of(request), ANY_QUERY), actor))

    @routes.get("/alarms", openapi_extra=answers(Waiting))
    async def count_alarms(request: Request) -> Response:
        """How many alarms are sounding. It takes a session's token, even one that has ended."""
        return answer(Waiting(await hub.alarms_waiting(secret_of(request))))

    @routes.get("/events")
    async def follow(request: Request) -> Response:
        """Lines of JSON: the whole board, and then each change, with a heartbeat every second."""
        # Every console starts here, so this is where one too old to name its release is told.
        must_match(console=request.headers.get(RELEASE_HEADER, FIRST_RELEASE), hub=RELEASE)
        actor = await hub.admit_reader(request, Role.OPERATOR)
        lines = _lines(hub, secret_of(request), actor)
        return StreamingResponse(lines, headers=_UNBUFFERED, media_type="application/x-ndjson")

    return routes


async def _lines(hub: Hub, secret: str, actor: Actor) -> AsyncIterator[bytes]:
    """Ends when the hub steps down, or when the token or its role no longer stands."""
    listener = Listener(actor)
    with suppress(ExplainedError):
        broadcast, identities = hub.broadcast, hub.identities
        try:
            broadcast.join(listener)
            jumps = broadcast.clock_jumps
            while hub.is_serving(broadcast) and not listener.is_cut_off:
                lines = await listener.take(HEARTBEAT_SECONDS)
                if jumps != (jumps := broadcast.clock_jumps):
                    # The session's end has moved with the clock, and is remembered wrongly.
                    await hub.run(lambda centre: identities.check(centre, secret))
                if (identities.recall(secret) or await hub.recognise(secret)) != actor:
                    return
                yield lines or broadcast.line()
        finally:
            broadcast.leave(listener)
