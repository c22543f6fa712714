"""Starting the console, and running it until it closes."""

import signal
import sys
import threading
import time
from functools import partial
from pathlib import Path

import platformdirs
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QMessageBox

from assistant.centre.home import APPLICATION
from assistant.centre.worker import favour_responsiveness
from assistant.link.local import LocalLink
from models.errors import ExplainedError
from ui.console import Console
from ui.faults import faults_shown
from ui.first_paint import FirstPaint, load_for_typing
from ui.forms.draft_file import erase_abandoned, usual_folder
from ui.garbage import Collector
from ui.opening import Request, opened
from ui.preferences import usual_path

_LOOK_MILLISECONDS = 20
# A screenshot waits no longer than this for advice and the map.
_SECONDS_FOR_A_HUB, _SECONDS_HERE = 1, 10


def run_console(request: Request, screenshot: Path | None, after_seconds: float | None) -> None:
    application = QApplication(["dispatch-console"])
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, lambda *_: application.exit())
    painted = threading.Event()
    try:
        with opened(request, painted) as (link, drill):
            drafts = None if screenshot or drill else usual_folder(request.centre)
            if drafts:
                erase_abandoned(drafts)
            console = Console(link, drill, None if screenshot else usual_path(), drafts)
            with faults_shown(
                console.desk, platformdirs.user_log_path(APPLICATION, appauthor=False)
            ):
                FirstPaint(console, partial(_load_the_rest, console, painted))
                console.show()
                favour_responsiveness()
                Collector(application)
                if screenshot and after_seconds is not None:
                    QTimer.singleShot(int(after_seconds * 1000), application.exit)
                elif screenshot:
                    _exit_once_complete(console)
                application.exec()
                is_saved = screenshot is None or console.grab().save(str(screenshot), "PNG")
                console.close()
    except ExplainedError as error:
        if screenshot is None and _was_started_from_a_menu():
            box = QMessageBox(QMessageBox.Icon.Critical, "Dispatch Assistant", str(error))
            box.setTextFormat(Qt.TextFormat.PlainText)
            box.exec()
        raise
    if not is_saved:
        raise ExplainedError(f"Cannot write {screenshot}.")


def _load_the_rest(console: Console, painted: threading.Event) -> None:
    painted.set()
    console.desk.in_background(load_for_typing, lambda _: None)


def _exit_once_complete(console: Console) -> None:
    desk, started = console.desk, time.monotonic()

    def is_complete() -> bool:
        if not isinstance(link := desk.link, LocalLink):
            return time.monotonic() - started > _SECONDS_FOR_A_HUB
        if desk.needs_sign_in or time.monotonic() - started > _SECONDS_HERE:
            return True
        awaits_map = link.service.centre.region and console.map.isVisible()
        has_map = console.map.roads and console.map.roads.is_sharp
        return bool((desk.briefing.as_of or desk.advice_problem) and (has_map or not awaits_map))

    looking = QTimer(console, interval=_LOOK_MILLISECONDS)
    looking.timeout.connect(lambda: is_complete() and QApplication.exit())
    looking.start()


def _was_started_from_a_menu() -> bool:
    """Then there is no terminal in which an error could be read."""
    return hasattr(sys, "frozen") and not (sys.stderr and sys.stderr.isatty())
