"""From the command to a painted board, against what importing the libraries alone takes."""

import compileall
import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

import numpy as np

from assistant.domain.units import Status
from assistant.storage.sqlite import SqliteStore
from models.library import Models
from tests.benchmarks.measure import show
from tests.benchmarks.san_francisco import built_region
from tests.support import ROOT, Town

ROUNDS = 5
LIBRARIES = """
import PySide6.QtWidgets, pyqtgraph, onnxruntime, os, time
print('{"painted": %f, "processor": %f}' % (time.time(), time.process_time()), flush=True)
os._exit(0)
"""


def a_million_events(folder):
    with closing(SqliteStore(folder / "centre.db")) as store:
        town = Town(Models.load(), store)
        town.take("M1", town.open(), Status.AT_HOSPITAL)
        town.close("1001")
        while (last := store.last_event()) < 1_000_000:
            store.run(
                "INSERT INTO events SELECT number + ?, at, kind, subject || ?, "
                "request, words, body FROM events WHERE number <= ?",
                last,
                last,
                1_000_000 - last,
            )
            store.run(
                "INSERT INTO records SELECT kind, id || '-' || ?, active, sensitive, "
                "dated, lookup, body FROM records WHERE kind = 'case'",
                last,
            )


def timed(*arguments):
    """What the program printed, with its moments as seconds from its start."""
    start = time.time()
    printed = subprocess.check_output([sys.executable, *arguments], cwd=ROOT)
    seen = json.loads(printed or "{}") | {"ended": time.time()}
    return seen | {key: seen[key] - start for key in seen.keys() & {"painted", "advised", "ended"}}


def main():
    if not os.environ.get("DISPLAY"):
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    os.environ["PRESS_KEYS"] = "yes"
    # As an installation has them, and as the libraries are.
    for package in ("assistant", "models", "ui"):
        compileall.compile_dir(ROOT / package, quiet=1)
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["XDG_CONFIG_HOME"] = os.environ["XDG_STATE_HOME"] = scratch
        region = built_region(scratch, "centrelines.zip")
        a_million_events(Path(scratch))
        console = ("-m", "tests.launched")
        programs = (
            ("-c", LIBRARIES),
            (*console, "--demo"),
            (*console, "--data", scratch, "--region", region),
            ("-c", "import ui.cli; ui.cli.main()", "--demo", "--screenshot", f"{scratch}/a.png"),
        )
        # In turn, so that a busy moment slows them all alike.
        rounds = [[timed(*program) for program in programs] for _ in range(ROUNDS)]
    libraries, demo, centre, screenshot = (
        {key: np.median([run[key] for run in runs]) for key in runs[0].keys() - {"modules"}}
        for runs in zip(*rounds, strict=True)
    )
    show("Importing Qt, pyqtgraph and onnxruntime", usual := libraries["painted"], "s")
    for name, seen in (("the demo", demo), ("a million events, San Francisco", centre)):
        show(f"To a painted board: {name}", seen["painted"], "s")
        show("  against the imports", seen["painted"] / usual, "times", most=1.7)
        show("  the same, in processor time", seen["processor"] / libraries["processor"], "times")
        show("  N pressed at once, until its form is painted", 1000 * seen["first key"], "ms")
        show("  from the command until advice and the map", seen["advised"], "s")
        show("  the first F3, which loads the plots", 1000 * seen["budget"], "ms")
    show("The demo's screenshot, until the command ends", screenshot["ended"], "s")
    show("  against the imports", screenshot["ended"] / usual, "times", most=1.7)
