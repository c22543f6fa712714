"""The link to a centre that runs in the same process."""

from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from datetime import datetime

from assistant.centre.centre import Centre
from assistant.centre.change import Command
from assistant.centre.commands.access import CloseSession, accounts
from assistant.centre.gate import Gate, identify
from assistant.centre.queries import BoardQuery, Query
from assistant.centre.service import Service, Update
from assistant.domain.board import Board
from assistant.domain.credentials import hash_of
from assistant.domain.events import Event
from assistant.domain.refusals import Refusal
from assistant.domain.roles import Actor
from assistant.errors import NotSignedInError, StorageError
from assistant.link.link import T, signed_out


class LocalLink:
    """Until the centre has its first account, `owner` works it without signing in."""

    is_drill = False

    def __init__(
        self, service: Service, owner: Actor, description: str = "This workstation"
    ) -> None:
        self.service = service
        self.description = description
        self.listen: Callable[[], str] | None = None
        self.actor: Actor | None = None
        self._owner, self._secret, self._gate = owner, "", Gate()
        self._was_put_out = False
        self._listener: Callable[[Update], None] = lambda _: None

    def hub_url(self) -> str:
        if self.listen is None:
            raise Refusal.NO_HUB()
        return self.listen()

    def now(self) -> datetime:
        return self.service.centre.now()

    def watch(self, listener: Callable[[Update], None]) -> None:
        self._listener = listener
        self.service.run(self._check_sign_in)
        self.service.watch(self._pass_on)
        self.service.every(1, self._keep_watch)

    def send(self, command: Command) -> Future[list[Event]]:
        return self.service.run(lambda centre: centre.execute(command, self._identify(centre)))

    def ask(self, query: Query[T]) -> Future[T]:
        if self.actor and isinstance(query, BoardQuery):
            return self.service.ask(query, self.actor)
        return self.service.run(lambda centre: query.answer_for(self._identify(centre), centre))

    def sign_in(self, name: str, password: str) -> None:
        self._secret = self._gate.sign_in(self.service, name, password)
        self.service.run(self._check_sign_in).result()
        with self.service.publishing:
            self._pass_on(self.service.latest._replace(events=()))

    def sign_out(self) -> None:
        def leave(centre: Centre) -> None:
            if centre.execute(CloseSession(hash_of(self._secret)), self._identify(centre)):
                self.actor, self._was_put_out = None, False

        self.service.run(leave)

    def close(self) -> None:
        self.service.close()

    def _identify(self, centre: Centre) -> Actor:
        try:
            needs_no_account = not self._secret and not accounts(centre.store)
            self.actor = self._owner if needs_no_account else identify(centre, self._secret)
        except NotSignedInError:
            if self.actor:
                self.actor, self._was_put_out = None, True
                self._listener(self._without_the_board())
            raise
        return self.actor

    def _check_sign_in(self, centre: Centre) -> None:
        with suppress(NotSignedInError, StorageError):
            self._identify(centre)

    def _keep_watch(self, centre: Centre) -> None:
        """Sessions end and alarms fall due without any event."""
        self._check_sign_in(centre)
        if not self.actor:
            self._listener(self._without_the_board())

    def _without_the_board(self) -> Update:
        latest, waiting = self.service.latest, self.service.alarms_waiting()
        if latest.trouble:
            return latest._replace(board=Board(), events=(), waiting=waiting)
        return signed_out(waiting, is_deliberate=not self._was_put_out)

    def _pass_on(self, update: Update) -> None:
        """Whoever has not signed in sees no board."""
        if any(event.is_about_an_account for event in update.events):
            self._check_sign_in(self.service.centre)
        self._listener(update if self.actor else self._without_the_board())
