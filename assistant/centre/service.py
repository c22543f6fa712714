"""A running centre: one thread writes, another advises, and a third watches the writer."""

import logging
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from enum import StrEnum
from typing import Any, NamedTuple, TypeVar

from assistant.centre.centre import Centre
from assistant.centre.queries import BoardQuery, Query
from assistant.centre.reviews.shadow.live import LiveComparison
from assistant.centre.right_of_way import RIGHT_OF_WAY
from assistant.centre.worker import Worker
from assistant.domain.alarms import sounding
from assistant.domain.board import Board
from assistant.domain.events import Event
from assistant.domain.roles import Actor
from assistant.errors import StorageError
from assistant.faults import log_fault

log = logging.getLogger(__name__)

T = TypeVar("T")

STALLED_SECONDS = 2.5
_WATCH_SECONDS = 0.25
_STALLED = "Records are not being saved. The database has stopped answering."


class TroubleKind(StrEnum):
    STORAGE = "storage"
    STALL = "stall"
    NO_LINK = "no-link"
    SIGN_IN_ENDED = "sign-in-ended"


class Update(NamedTuple):
    """`trouble` is set while the centre cannot be heard, or cannot store what it is told.

    `refused` counts the feeds' messages that this trouble has turned away.
    `waiting` counts the alarms, for a console that is signed out and so has no board.
    """

    board: Board
    trouble: str = ""
    events: tuple[Event, ...] = ()
    trouble_kind: TroubleKind | None = None
    refused: int = 0
    waiting: int = 0

    @property
    def condition(self) -> tuple[str, TroubleKind | None, int, int]:
        """All that can change while the board does not."""
        return self.trouble, self.trouble_kind, self.refused, self.waiting


Listener = Callable[[Update], None]


class Service:
    """Listeners are called under `publishing`, from the writer's thread or its watchdog's."""

    def __init__(self, centre: Centre) -> None:
        self.centre = centre
        self.latest = Update(centre.board)
        self.publishing = threading.RLock()
        self._listeners: list[Listener] = []
        self._unpublished: list[Event] = []
        self._failure, self._refused = "", 0
        self._check_failed = False
        centre.on_message_refused = self._count_refused
        centre.on_events = self._unpublished.extend
        self._writer, self._advisor = Worker("centre"), Worker("advice")
        self._comparison = LiveComparison(centre)
        centre.on_assignment = self._comparison.take
        self._asked: dict[tuple[Query[Any], Actor], Future[Any]] = {}
        self._asking = threading.Lock()
        self._stopping = threading.Event()
        self._timers: list[threading.Thread] = []
        self._repeat(_WATCH_SECONDS, self._watch_the_writer)
        self.every(1, Centre.keep_time)
        self.every(1, Centre.keep_dates)
        self.every(1, self._comparison.save)

    @property
    def writer_busy_seconds(self) -> float:
        return self._writer.busy_seconds

    @property
    def advice_busy_seconds(self) -> float:
        return self._advisor.busy_seconds

    def alarms_waiting(self) -> int:
        return len(sounding(self.latest.board, self.centre.now()))

    def run(self, work: Callable[[Centre], T]) -> Future[T]:
        """Take a turn on the writer. Listeners hear of any change before the future finishes."""
        return self._writer.submit(lambda: self._run(work))

    def ask(self, query: Query[T], actor: Actor) -> Future[T]:
        """What the board alone can answer never holds up the writer, nor waits for it."""
        if not isinstance(query, BoardQuery):
            return self.run(lambda centre: query.answer_for(actor, centre))
        # Whoever asks again for what is still being worked out waits for the same answer.
        with self._asking:
            self._asked = {key: each for key, each in self._asked.items() if not each.done()}
            if (query, actor) not in self._asked:
                answer = self._advisor.submit(lambda: query.answer_for(actor, self.centre))
                self._asked[query, actor] = answer
            return self._asked[query, actor]

    def off_the_writer(self, work: Callable[[], object]) -> None:
        self._advisor.submit(work).add_done_callback(_log_any_fault)

    def watch(self, listener: Listener) -> None:
        def start(_: Centre) -> None:
            with self.publishing:
                self._listeners.append(listener)
                listener(self.latest._replace(events=()))

        self.run(start)

    def every(self, seconds: float, work: Callable[[Centre], object]) -> None:
        def take_a_turn() -> None:
            wait([turn := self.run(work)])
            _log_any_fault(turn)

        self._repeat(seconds, take_a_turn)

    def check_storage(self, centre: Centre) -> None:
        """A trial write that passes ends only trouble that a trial write could see."""
        could_see, self._check_failed = self._check_failed, True
        centre.store.check()
        self._check_failed = False
        if could_see:
            self._failure, self._refused = "", 0
        centre.catch_up()

    def close(self) -> None:
        self._stopping.set()
        for timer in self._timers:
            timer.join()
        self._comparison.close()
        self._writer.close()
        with suppress(StorageError):
            self._comparison.save(self.centre)
        self._advisor.close(drop_waiting=True)
        self.centre.store.close()

    def _repeat(self, seconds: float, work: Callable[[], None]) -> None:
        def repeat() -> None:
            while not self._stopping.wait(seconds):
                work()

        self._timers.append(threading.Thread(target=repeat, name="centre timer", daemon=True))
        self._timers[-1].start()

    def _run(self, work: Callable[[Centre], T]) -> T:
        RIGHT_OF_WAY.take()
        try:
            result = work(self.centre)
            # Only a write that succeeds shows that storage is well again.
            if self._unpublished:
                self._failure, self._refused = "", 0
            return result
        except StorageError as error:
            self._failure = f"Records are not being saved. {error}"
            raise
        finally:
            RIGHT_OF_WAY.release()
            events = tuple(self._unpublished)
            self._unpublished.clear()
            self._publish(self._update(self.centre.board, events))

    def _count_refused(self) -> None:
        self._refused += 1

    def _update(self, board: Board, events: tuple[Event, ...] = ()) -> Update:
        kind = TroubleKind.STORAGE if self._failure else None
        return Update(board, self._failure, events, kind, self._refused)

    def _watch_the_writer(self) -> None:
        with self.publishing:
            board = self.latest.board
            if self.writer_busy_seconds > STALLED_SECONDS and not self._failure:
                self._publish(Update(board, _STALLED, (), TroubleKind.STALL, self._refused))
            elif self.latest.trouble_kind is TroubleKind.STALL:
                self._publish(self._update(board))

    def _publish(self, update: Update) -> None:
        with self.publishing:
            before = self.latest
            if update.trouble != before.trouble:
                if update.trouble:
                    log.error(update.trouble)
                else:
                    log.info("Records are being saved again.")
            elif update.board is before.board and update.refused == before.refused:
                return
            self.latest = update
            for listener in self._listeners:
                listener(update)


def _log_any_fault(done: Future[T]) -> None:
    """A failure of storage is published as trouble, and is no fault of the program's."""
    error = None if done.cancelled() else done.exception()
    if error and not isinstance(error, StorageError):
        log_fault(error)
