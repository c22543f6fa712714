"""Sends work off the GUI thread, and brings its answers back."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

from PySide6.QtCore import QObject, Qt, Signal

from assistant.centre.queries import Query
from assistant.faults import log_fault
from assistant.link.link import Link
from models.errors import ExplainedError
from ui.look.theme import Tone

T = TypeVar("T")


class Courier(QObject):
    """Once it is closed, nothing more is delivered."""

    closed = Signal()
    said = Signal(str, object)
    _call_on_gui_thread = Signal(object)

    def __init__(self, link: Link) -> None:
        super().__init__()
        self.link = link
        self._is_closed = False
        self._awaited: dict[object, Callable[[], None]] = {}
        self._background = ThreadPoolExecutor(1, "console")
        self._call_on_gui_thread.connect(self._call, Qt.ConnectionType.QueuedConnection)

    def say(self, text: str, tone: Tone = Tone.PLAIN) -> None:
        self.said.emit(text, tone)

    def ask(
        self,
        query: Query[T],
        then: Callable[[T], object],
        otherwise: Callable[[str], object] | None = None,
    ) -> None:
        # A view's timer can outlast the link.
        if not self._is_closed:
            self.when_done(self.link.ask(query), then, otherwise)

    def in_background(
        self,
        work: Callable[[], T],
        then: Callable[[T], object],
        otherwise: Callable[[str], object] | None = None,
    ) -> None:
        self.when_done(self._background.submit(work), then, otherwise)

    def when_done(
        self,
        future: Future[T],
        then: Callable[[T], object],
        otherwise: Callable[[str], object] | None = None,
    ) -> None:
        """Failures go to `otherwise` in words, or else to the message line."""

        def finish() -> None:
            if (error := future.exception()) is None:
                then(future.result())
            elif otherwise:
                otherwise(_explanation(error))
            else:
                self.say(_explanation(error), Tone.URGENT)

        # The other thread gets only a ticket, so that it never drops the last hold on a view.
        ticket = object()
        self._awaited[ticket] = finish
        future.add_done_callback(
            lambda _: self._call_on_gui_thread.emit(lambda: self._awaited.pop(ticket)())
        )

    def close(self) -> None:
        if not self._is_closed:
            self._is_closed = True
            self.closed.emit()
            self._background.shutdown(cancel_futures=True)

    def _call(self, function: Callable[[], object]) -> None:
        if not self._is_closed:
            function()


def _explanation(error: BaseException) -> str:
    return str(error) if isinstance(error, ExplainedError) else log_fault(error)
