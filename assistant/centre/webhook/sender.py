"""The thread that sends. It takes short turns on the writer, and waits for the network off it."""

import logging
import threading
import time
from collections.abc import Callable
from datetime import timedelta
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from msgspec.structs import replace

from assistant.centre.centre import Centre
from assistant.centre.commands.webhook import GiveUpLetter, NoteDelivery
from assistant.centre.service import Service
from assistant.centre.webhook.letters import EVENTS_AT_ONCE, letters_after, undelivered, written
from assistant.domain.outbox import Letter, Progress, Webhook
from assistant.errors import StorageError
from assistant.faults import log_fault

if TYPE_CHECKING:
    from assistant.centre.webhook.receiver import Failure, Receiver

log = logging.getLogger(__name__)

T = TypeVar("T")

# After this many failures in a row, people are told, and a rejected document is set aside.
_TRIES = 3
_SECOND_CHANCES = 10
_GIVE_UP_AFTER = timedelta(days=1)
_CLOSING_SECONDS = 1
_SET_ASIDE = "The receiver rejects some documents."


class Pace(NamedTuple):
    """In seconds. The wait after a failure doubles from `first_retry` to `slowest_retry`."""

    look: float = 0.2
    first_retry: float = 1
    slowest_retry: float = 30


class _StoppedError(Exception):
    """The centre is closing, or this hub's turn is over."""


class Sender:
    """Progress is stored after each delivery, so a restart repeats one at most, and loses none."""

    def __init__(self, service: Service, pace: Pace | None = None) -> None:
        self._service, self._pace = service, pace or Pace()
        self._receiver: Receiver | None = None
        self._progress = Progress(service.latest.board.outbox.id)
        self._failures, self._problem = 0, ""
        self._retry_at = self._second_chance_at = 0.0
        # The cursor cannot pass an event until each of its letters is dealt with.
        self._dealt_with: set[Letter] = set()
        self._settings_as_of = 0
        self._told: object = None
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name="webhook", daemon=True)
        self._thread.start()

    def close(self) -> None:
        """A request in flight is not waited for. Whoever is next active sends it again."""
        self._stopping.set()
        self._thread.join(_CLOSING_SECONDS)

    def _run(self) -> None:
        while not self._stopping.wait(self._pace.look):
            try:
                if self._service.latest.board.outbox.receiver:
                    self._work()
            except (_StoppedError, StorageError):
                # The service reports storage's troubles, and what was stored is still true.
                self._stopping.wait(self._pace.first_retry)
            except Exception as error:
                log_fault(error)
                self._stopping.wait(self._pace.slowest_retry)
        if self._receiver:
            self._receiver.close()

    def _work(self) -> None:
        last_event = self._service.latest.board.last_event
        if last_event != self._settings_as_of:
            self._follow_settings()
            self._settings_as_of = last_event
        while self._progress.cursor < last_event and time.monotonic() >= self._retry_at:
            self._send_next_events()
        if not self._failures and time.monotonic() >= self._second_chance_at:
            self._give_second_chances()
        self._tell_the_board()

    def _follow_settings(self) -> None:
        id = self._progress.id
        webhook = self._turn(lambda centre: centre.store.record(Webhook, id))
        if not (webhook and webhook.url):
            raise _StoppedError
        if self._receiver and self._receiver.webhook == webhook:
            return
        # Its HTTP client is slow to import, and most centres do without.
        from assistant.centre.webhook.receiver import Receiver

        stored = self._turn(lambda centre: centre.store.record(Progress, id))
        is_current = stored is not None and stored.cursor >= webhook.after
        self._progress = stored if stored and is_current else Progress(id, webhook.after)
        if self._receiver:
            self._receiver.close()
        self._receiver = Receiver(webhook)
        self._failures, self._retry_at, self._second_chance_at = 0, 0, 0
        self._dealt_with.clear()

    def _send_next_events(self) -> None:
        cursor = self._progress.cursor
        letters, last = self._turn(lambda centre: letters_after(centre, cursor))
        letters = [letter for letter in letters if letter not in self._dealt_with]
        for letter, next_one in zip(letters, [*letters[1:], None], strict=False):
            set_aside = self._set_aside_but(letter)
            if failure := self._post(letter):
                self._failures, self._problem = self._failures + 1, failure.words
                # A receiver that is rejecting others already is not worth the wait for each.
                is_last_try = self._failures >= _TRIES or self._progress.set_aside
                if not (failure.may_be_the_document and is_last_try):
                    self._retry_at = time.monotonic() + self._back_off()
                    return
                set_aside += (letter,)
            self._failures = 0
            self._dealt_with.add(letter)
            self._store(next_one.event - 1 if next_one else last, set_aside)
        self._dealt_with.clear()
        if not letters:
            self._progress = replace(self._progress, cursor=last)
            # A busy feed has nothing for the receiver, and is not worth a write each time.
            if last // EVENTS_AT_ONCE > cursor // EVENTS_AT_ONCE:
                self._store(last, self._progress.set_aside)

    def _back_off(self) -> float:
        doubled = self._pace.first_retry * 2.0 ** min(self._failures - 1, 20)
        return min(doubled, self._pace.slowest_retry)

    def _give_second_chances(self) -> None:
        """A few at a time, so that new documents wait little. Each that fails goes to the back."""
        for letter in self._progress.set_aside[:_SECOND_CHANCES]:
            set_aside = self._set_aside_but(letter)
            if failure := self._post(letter):
                self._problem = failure.words
                self._second_chance_at = time.monotonic() + self._pace.slowest_retry
                if not failure.may_be_the_document:
                    return
                if not self._gives_up_on(letter):
                    set_aside += (letter,)
            self._store(self._progress.cursor, set_aside)

    def _gives_up_on(self, letter: Letter) -> bool:
        if is_old := self._turn(Centre.now) - letter.at > _GIVE_UP_AFTER:
            self._turn(lambda centre: centre.set_up(GiveUpLetter(letter)))
        return is_old

    def _set_aside_but(self, letter: Letter) -> tuple[Letter, ...]:
        return tuple(each for each in self._progress.set_aside if each.about != letter.about)

    def _post(self, letter: Letter) -> "Failure | None":
        # IT may have turned it off, or pointed it elsewhere, since the last document.
        receiver, id = self._receiver, self._progress.id
        webhook, message = self._turn(
            lambda centre: (centre.store.record(Webhook, id), written(centre, letter))
        )
        if receiver is None or receiver.webhook != webhook:
            raise _StoppedError
        return receiver.post(*message) if message else None

    def _store(self, cursor: int, set_aside: tuple[Letter, ...]) -> None:
        self._progress = progress = replace(self._progress, cursor=cursor, set_aside=set_aside)
        self._turn(lambda centre: centre.store.append([], [progress]))

    def _tell_the_board(self) -> None:
        progress, outbox = self._progress, self._service.latest.board.outbox
        last_event = self._service.latest.board.last_event
        # Trouble that was on the board before a restart lasts until a document gets through.
        is_stuck = self._failures >= (1 if outbox.problem else _TRIES)
        problem = (self._problem or _SET_ASIDE) if is_stuck or progress.set_aside else ""
        state = (problem, is_stuck, progress, last_event)
        if not (problem or outbox.problem) or state == self._told:
            return
        if problem != outbox.problem:
            log.warning("Webhook: %s", problem or "Documents are getting through again.")

        def tell(centre: Centre) -> None:
            centre.set_up(NoteDelivery(problem, undelivered(centre, progress, is_stuck)))

        self._turn(tell)
        self._told = state

    def _turn(self, work: Callable[[Centre], T]) -> T:
        if self._stopping.is_set():
            raise _StoppedError
        return self._service.run(work).result()
