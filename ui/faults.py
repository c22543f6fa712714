"""An unexpected error is logged and shown, and the board keeps running."""

import faulthandler
import logging
import sys
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path

from PySide6.QtCore import QTimer

from assistant.faults import log_fault
from ui.desk import Desk
from ui.look.theme import Tone

_LOG_BYTES = 1_000_000


@contextmanager
def faults_shown(desk: Desk, log_folder: Path) -> Iterator[None]:
    def show(_kind: object, error: BaseException, _traceback: object) -> None:
        message = log_fault(error)
        # Later, so that an error inside a repaint does not cause another repaint at once.
        QTimer.singleShot(0, desk, lambda: desk.say(message, Tone.URGENT))

    with ExitStack() as stack:
        # A log that cannot be written is no reason to keep an operator from the board.
        with suppress(OSError):
            _start_logs(stack, log_folder)
        stack.callback(setattr, sys, "excepthook", sys.excepthook)
        sys.excepthook = show
        yield


def _start_logs(stack: ExitStack, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    handler = RotatingFileHandler(folder / "console.log", "a", _LOG_BYTES, 3, "utf-8")
    handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
    logging.getLogger().addHandler(stack.enter_context(closing(handler)))
    stack.callback(logging.getLogger().removeHandler, handler)
    if not faulthandler.is_enabled():
        faulthandler.enable(stack.enter_context((folder / "crashes.log").open("a")))
        stack.callback(faulthandler.disable)
