"""What a hub tells Prometheus: counts and times, and nothing about any patient."""

import time

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, generate_latest
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from assistant.domain.traffic import OsrmState
from assistant.domain.updates import AnyUpdate, Unreadable
from assistant.hub.broadcast import Broadcast

_WRITES = {("POST", "/v1/commands"), ("POST", "/v1/notifications")}


class Metrics:
    """The totals last as long as the process, through each turn as the active hub."""

    def __init__(self) -> None:
        self._totals = CollectorRegistry()
        self.cut_offs = Counter(
            "dispatch_console_cut_offs",
            "Consoles cut off for falling behind.",
            registry=self._totals,
        )
        self.requests = Counter(
            "dispatch_requests", "Requests answered.", ["route", "status"], registry=self._totals
        )
        self.write_seconds = Histogram(
            "dispatch_write_seconds",
            "From the arrival of a command or a notification to its acknowledgement.",
            registry=self._totals,
        )
        self._updates = Counter(
            "dispatch_updates",
            "Updates from another dispatch system.",
            ["source", "result"],
            registry=self._totals,
        )
        # Prometheus sees the first rise only in a series that began at zero.
        for source in ("route", "folder"):
            self.count_updates(source, [])
        self.folder_trouble = Gauge(
            "dispatch_watched_folder_trouble",
            "1 while the watched folder, or a file in it, cannot be taken in.",
            registry=self._totals,
        )

    def count_updates(self, source: str, updates: list[AnyUpdate]) -> None:
        unreadable = sum(isinstance(each, Unreadable) for each in updates)
        self._updates.labels(source, "accepted").inc(len(updates) - unreadable)
        self._updates.labels(source, "unreadable").inc(unreadable)

    def of_active_hub(self, broadcast: Broadcast) -> bytes:
        service = broadcast.service
        board, trouble = service.latest.board, service.latest.trouble
        waiting = sum(case.is_waiting for case in board.cases.values())
        free = sum(unit.is_available for unit in board.own_units)
        osrm, outbox = service.centre.osrm, board.outbox
        is_osrm_out = osrm is not None and osrm.state is not OsrmState.ANSWERING
        following, now = board.following, service.centre.now()
        silence = 60 * following.minutes_quiet(now) if following.is_on else 0
        return generate_latest(self._totals) + _gauges(
            _activity(True),
            ("storage_trouble", "1 while storage fails or the writer stalls.", bool(trouble)),
            ("osrm_trouble", "1 while the OSRM server is slow or down.", is_osrm_out),
            ("writer_busy_seconds", "Time on the work in hand.", service.writer_busy_seconds),
            ("advice_busy_seconds", "Time on the advice in hand.", service.advice_busy_seconds),
            ("consoles_linked", "Consoles that follow the board.", broadcast.consoles),
            ("cases_open", "Open cases.", len(board.cases)),
            ("cases_waiting", "Open cases that still need a unit.", waiting),
            ("units_free", "The centre's own units that are free or returning.", free),
            ("webhook_trouble", "1 while the webhook's receiver fails.", bool(outbox.problem)),
            ("webhook_crashes_held_up", "Open crashes not delivered.", len(outbox.undelivered)),
            ("following", "1 while another system dispatches.", following.is_on),
            ("feed_silence_seconds", "Time since that system was heard.", silence),
            ("feed_quiet", "1 while its silence is over the limit.", following.is_quiet(now)),
            ("feed_misfits_unread", "Updates that did not fit, unread.", len(following.unread)),
        )

    def of_standby(self) -> bytes:
        """A standby cannot check a token, so it tells only what /health tells anyone."""
        return _gauges(_activity(False))


class Counted:
    """Middleware. It labels by the route, never by the URL, which can hold anything."""

    def __init__(self, app: ASGIApp, metrics: Metrics) -> None:
        self._app, self._metrics = app, metrics

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        arrived = time.monotonic()

        async def count_and_send(message: Message) -> None:
            if message["type"] == "http.response.start":
                route, status = getattr(scope.get("route"), "path", "other"), message["status"]
                self._metrics.requests.labels(route, status).inc()
                if status == 200 and (scope["method"], route) in _WRITES:
                    self._metrics.write_seconds.observe(time.monotonic() - arrived)
            await send(message)

        await self._app(scope, receive, count_and_send)


def _activity(is_active: bool) -> tuple[str, str, float]:
    return "hub_active", "1 on the active hub, and 0 on a standby.", is_active


def _gauges(*readings: tuple[str, str, float]) -> bytes:
    registry = CollectorRegistry()
    for name, meaning, value in readings:
        Gauge(f"dispatch_{name}", meaning, registry=registry).set(value)
    return generate_latest(registry)
