"""Making and saving long pages away from the window's thread."""

from collections.abc import Callable
from concurrent.futures import Future
from threading import Thread
from typing import TypeVar

T = TypeVar("T")


def started(work: Callable[[], T], start: Callable[[Callable[[], None]], object]) -> Future[T]:
    answer: Future[T] = Future()

    def run() -> None:
        try:
            answer.set_result(work())
        except Exception as error:
            answer.set_exception(error)

    start(run)
    return answer


def on_a_daemon(run: Callable[[], None]) -> None:
    """Not the desk's one thread: neither its other work nor closing must wait for a month."""
    Thread(target=run, name="page", daemon=True).start()
