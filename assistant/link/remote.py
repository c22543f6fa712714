"""The link to a hub, or to whichever of several is active."""

import threading
import time
import uuid
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import httpx
import msgspec
from msgspec.structs import replace

from assistant.centre.change import Command
from assistant.centre.commands.access import CloseSession
from assistant.centre.queries import BoardQuery, Query
from assistant.centre.service import TroubleKind, Update
from assistant.clock import Reading, SystemClock, steady_seconds
from assistant.domain.board import Board
from assistant.domain.credentials import hash_of
from assistant.domain.events import Event
from assistant.domain.roles import Actor
from assistant.errors import LinkError, NotSignedInError, StorageError
from assistant.link.answers import raise_if_refused
from assistant.link.causes import cause_of
from assistant.link.entered import checked_token, checked_url, trusting
from assistant.link.link import T, signed_out
from assistant.link.release import RELEASE, RELEASE_HEADER
from assistant.link.search import Search, Stream
from assistant.link.wire import HEARTBEAT_SECONDS, Push, SignIn, Waiting, answer_type
from models.errors import ExplainedError

_SILENCE_SECONDS = 3 * HEARTBEAT_SECONDS
_RETRY_SECONDS = 0.25
_LOOK_SECONDS = 0.1
_STORAGE_RETRIES = 2
_KEEP_TRYING_SECONDS = 12


class RemoteLink:
    """While the link is down, listeners keep the last board, and hear why."""

    def __init__(
        self, urls: Sequence[str], secret: str = "", authority: Path | None = None
    ) -> None:
        self._urls = list(dict.fromkeys(map(checked_url, urls)))
        self._url, self._secret = self._urls[0], checked_token(secret)
        self.actor: Actor | None = None
        self.is_drill = False
        self._http = httpx.Client(
            verify=trusting(authority), timeout=_SILENCE_SECONDS, trust_env=False
        )
        self._commands, self._queries = (
            ThreadPoolExecutor(1, "commands"),
            ThreadPoolExecutor(2, "queries"),
        )
        self._latest, self._is_up = Update(Board()), False
        self._hub_time = SystemClock().read()
        # The session that was last ended on purpose, and when to count the alarms again.
        self._left, self._count_at = "", 0.0
        self._changed, self._closing = threading.Condition(), threading.Event()
        self._listener: Callable[[Update], None] = lambda _: None
        self._follower = threading.Thread(target=self._follow, name="hub link", daemon=True)

    @property
    def description(self) -> str:
        # A hub that asks for a sign-in, or has yet to answer, has not been lost.
        is_lost = self._latest.trouble_kind is TroubleKind.NO_LINK
        return "No link to the hub" if is_lost else f"Hub {self._url.netloc.decode()}"

    def hub_url(self) -> str:
        return str(self._url)

    def now(self) -> datetime:
        """The hub's time, so that every console's timers agree."""
        wall, steady = self._hub_time
        return wall + timedelta(seconds=steady_seconds() - steady)

    def watch(self, listener: Callable[[Update], None]) -> None:
        self._listener = listener
        self._follower.start()

    def send(self, command: Command) -> Future[list[Event]]:
        return self._commands.submit(self._send, command)

    def ask(self, query: Query[T]) -> Future[T]:
        return self._queries.submit(self._ask, query)

    def sign_in(self, name: str, password: str) -> None:
        # The follower has found the active hub, which turned it away for want of a token.
        answer = self._post("v1/sessions", SignIn(name, password), dict[str, str])
        self._secret = answer["token"]
        with self._changed:
            self._changed.wait_for(
                lambda: self.actor and self.actor.name == answer["name"], _SILENCE_SECONDS
            )

    def sign_out(self) -> None:
        def stay_unless_closed(answer: Future[list[Event]]) -> None:
            if answer.cancelled() or answer.exception():
                self._left = ""

        if self.actor:
            self._left = self._secret
            self.send(CloseSession(hash_of(self._secret))).add_done_callback(stay_unless_closed)

    def close(self) -> None:
        self._closing.set()
        for workers in (self._commands, self._queries):
            workers.shutdown(cancel_futures=True)
        if self._follower.is_alive():
            self._follower.join()
        self._http.close()

    def _ask(self, query: Query[Any]) -> Any:
        """Slow advice is asked for again, and not waited for, in case the hub has frozen."""
        while True:
            try:
                return self._post("v1/queries", query, answer_type(type(query)))
            except LinkError as error:
                is_slow = isinstance(error.__cause__, httpx.ReadTimeout) and self._is_up
                if not (is_slow and isinstance(query, BoardQuery)) or self._closing.is_set():
                    raise

    def _send(self, command: Command) -> list[Event]:
        if not self._is_up:
            raise LinkError("Not sent: there is no link to the hub.")
        key, give_up = uuid.uuid4().hex, time.monotonic() + _KEEP_TRYING_SECONDS
        failures = 0
        while True:
            try:
                events: list[Event] = self._post("v1/commands", command, list[Event], key)
                break
            except StorageError as error:
                # A commit can outlive the connection that made it. Asking again tells which.
                if (failures := failures + 1) > _STORAGE_RETRIES or self._closing.wait(
                    _RETRY_SECONDS
                ):
                    raise StorageError(f"{error} Check the board before you repeat it.") from error
            except LinkError as error:
                # The key makes a repeat harmless, on this hub or on the one that takes over.
                if time.monotonic() > give_up or self._closing.wait(_RETRY_SECONDS):
                    raise LinkError(self._why_unconfirmed()) from error
        with self._changed:
            last = events[-1].number if events else 0
            self._changed.wait_for(lambda: self._latest.board.last_event >= last, _SILENCE_SECONDS)
        return events

    def _why_unconfirmed(self) -> str:
        if self._is_up and (trouble := self._latest.trouble):
            return f"Not confirmed: check the board when this is over. {trouble}"
        return "The link failed before the hub confirmed. Check the board when it is back."

    def _post(self, path: str, body: object, shape: Any, key: str = "") -> Any:
        headers = self._headers() | {"Idempotency-Key": key, "Content-Type": "application/json"}
        try:
            response = self._http.post(
                self._url.join(path), content=msgspec.json.encode(body), headers=headers
            )
            raise_if_refused(response)
            return msgspec.json.decode(response.content, type=shape)
        except (httpx.HTTPError, msgspec.DecodeError) as error:
            raise LinkError(cause_of(error)) from error

    def _headers(self) -> dict[str, str]:
        token = {"Authorization": f"Bearer {self._secret}"} if self._secret else {}
        return token | {RELEASE_HEADER: RELEASE}

    def _follow(self) -> None:
        while not self._closing.is_set():
            with closing(Search(self._urls, self._connect)) as search:
                self._follow_as(self._secret, search)

    def _follow_as(self, secret: str, search: Search) -> None:
        """Returns when someone signs in, since what hubs said of the old token no longer holds."""
        while self._is_wanted(secret):
            stream = search.look(_LOOK_SECONDS)
            if stream is None and secret == self._secret:
                self._report(search.failures)
            try:
                while stream:
                    stream = self._read(stream, secret, search)
            except (httpx.HTTPError, LinkError, msgspec.DecodeError) as error:
                search.abandon()
                self._report_no_link(cause_of(error))
            self._closing.wait(_RETRY_SECONDS)

    def _is_wanted(self, secret: str) -> bool:
        return secret == self._secret and not self._closing.is_set()

    def _connect(self, url: httpx.URL) -> Stream:
        request = self._http.build_request("GET", url.join("v1/events"), headers=self._headers())
        try:
            response = self._http.send(request, stream=True)
            try:
                raise_if_refused(response)
            except Exception:
                response.close()
                raise
        except httpx.HTTPError as error:
            raise LinkError(cause_of(error)) from error
        return Stream(url, response)

    def _read(self, stream: Stream, secret: str, search: Search) -> Stream | None:
        """Each stream starts from the whole board, so nothing that was missed stays missed.

        A hub in trouble may have been taken over from. If so, this returns the new hub's stream.
        """
        self._url, unfinished = stream.url, b""
        with closing(stream.response):
            for chunk in stream.response.iter_bytes():
                if not self._is_wanted(secret):
                    return None
                *lines, unfinished = (unfinished + chunk).split(b"\n")
                for line in lines:
                    self._take(msgspec.json.decode(line, type=Push))
                if not self._latest.trouble:
                    search.abandon()
                elif lines and (successor := search.look(0, besides=stream.url)):
                    return successor
        raise LinkError("The hub closed the link.")

    def _report(self, failures: dict[httpx.URL, ExplainedError]) -> None:
        if asking := [url for url, why in failures.items() if isinstance(why, NotSignedInError)]:
            self._url = asking[-1]
            update = signed_out(self._alarms_waiting(), self._secret in ("", self._left))
            self.actor = None
            self._publish(update, is_up=False)
        elif len(failures) == len(self._urls):
            self._report_no_link(" ".join(dict.fromkeys(str(failures[u]) for u in self._urls)))

    def _alarms_waiting(self) -> int:
        """The last count stands until the hub gives another, or refuses to."""
        if self._secret and time.monotonic() >= self._count_at:
            self._count_at = time.monotonic() + HEARTBEAT_SECONDS
            try:
                response = self._http.get(self._url.join("v1/alarms"), headers=self._headers())
                raise_if_refused(response)
                return msgspec.json.decode(response.content, type=Waiting).alarms
            except NotSignedInError:
                return 0
            except (httpx.HTTPError, ExplainedError, msgspec.DecodeError):
                pass
        return self._latest.waiting

    def _report_no_link(self, why: str) -> None:
        if not self._closing.is_set():
            trouble = f"No link: the board is not live. {why}"
            self._publish(Update(self._latest.board, trouble, (), TroubleKind.NO_LINK), is_up=False)

    def _take(self, push: Push) -> None:
        self._hub_time = Reading(push.now, steady_seconds())
        self.actor, self.is_drill = push.actor or self.actor, push.is_drill
        board = push.board or self._latest.board
        for event in push.events:
            board = board.after(event)
        if push.last_event > board.last_event:
            board = replace(board, last_event=push.last_event)
        board = board.with_fixes(push.fixes) if push.fixes else board
        board = board.with_feed_heard(push.heard_at) if push.heard_at else board
        update = Update(board, push.trouble, push.events, push.trouble_kind, push.refused)
        if board is not self._latest.board or update.condition != self._latest.condition:
            self._publish(update, is_up=True)

    def _publish(self, update: Update, is_up: bool) -> None:
        with self._changed:
            self._latest, self._is_up = update, is_up
            self._listener(update)
            self._changed.notify_all()
