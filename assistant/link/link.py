"""The one interface that the console talks to."""

from collections.abc import Callable
from concurrent.futures import Future
from datetime import datetime
from typing import Protocol, TypeVar

from assistant.centre.change import Command
from assistant.centre.queries import Query
from assistant.centre.service import TroubleKind, Update
from assistant.domain.board import Board
from assistant.domain.events import Event
from assistant.domain.roles import Actor

T = TypeVar("T")


def signed_out(waiting: int, is_deliberate: bool) -> Update:
    """All that a console hears while nobody is signed in."""
    if is_deliberate:
        return Update(Board(), waiting=waiting)
    trouble = "The sign-in has ended: this console cannot hear its centre."
    return Update(Board(), trouble, trouble_kind=TroubleKind.SIGN_IN_ENDED, waiting=waiting)


class Link(Protocol):
    """Only `sign_in` and `hub_url` block. Futures and listeners run on another thread."""

    @property
    def actor(self) -> Actor | None:
        """None until someone has signed in."""

    @property
    def description(self) -> str:
        """Where the centre is, in a word or two."""

    @property
    def is_drill(self) -> bool:
        """Whether a hub has said that its centre is one. A console knows of its own drill."""

    def hub_url(self) -> str:
        """Where the centre answers HTTP. Refuses if nowhere, and may take a moment to start."""

    def now(self) -> datetime: ...

    def watch(self, listener: Callable[[Update], None]) -> None:
        """Call the listener with the present state, and again after every change."""

    def send(self, command: Command) -> Future[list[Event]]: ...

    def ask(self, query: Query[T]) -> Future[T]: ...

    def sign_in(self, name: str, password: str) -> None: ...

    def sign_out(self) -> None: ...

    def close(self) -> None: ...
