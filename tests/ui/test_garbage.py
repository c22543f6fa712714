import gc
import subprocess
import sys
import threading
import weakref
from concurrent.futures import Future
from functools import partial

from PySide6.QtCore import QObject

from tests.support import ROOT
from ui.garbage import collect_what_is_due

WATCHED_DEMO = """
import gc, sys, threading, time, ui.cli
def litter():
    while "ui.application" not in sys.modules:
        time.sleep(0.05)
    gc.callbacks.append(lambda *_: print(threading.current_thread().name))
    while True:
        time.sleep(0.2)
        for ring in [[] for _ in range(6000)]:
            ring.append(ring)
threading.Thread(target=litter, daemon=True).start()
ui.cli.main()
"""


def watched(freed_on):
    view = QObject()
    weakref.finalize(view, lambda: freed_on.append(threading.current_thread()))
    return view


def test_the_console_collects_on_its_own_thread_only(tmp_path):
    demo = ["--demo", "--screenshot", tmp_path / "board.png", "--after", "2"]
    command = [sys.executable, "-c", WATCHED_DEMO, *demo]
    threads = subprocess.check_output(command, cwd=ROOT, timeout=180)
    assert set(threads.split()) == {b"MainThread"}


def test_what_has_lived_long_is_freed_in_the_end(qapp):
    freed_on, kept = [], []
    view = watched(freed_on)
    view.itself = view
    gc.collect()
    del view
    young, middle, old = gc.get_threshold()
    for _ in range((middle + 3) * (old + 3)):
        kept.append([[] for _ in range(2 * young)])
        collect_what_is_due()
    assert freed_on


def test_an_answer_does_not_take_its_view_to_another_thread(operator):
    freed_on, answer, answered = [], Future(), []
    operator.desk.when_done(
        answer, partial(lambda _view, _: answered.append(True), watched(freed_on))
    )
    threading.Thread(target=answer.set_result, args=[None]).start()
    operator.until(lambda: answered)
    assert freed_on == [threading.main_thread()]
