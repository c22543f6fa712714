"""From the command to a painted board."""

import os
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

import numpy as np

from assistant.domain.units import Status
from assistant.storage.sqlite import SqliteStore
from models.library import Models
from tests.benchmarks.measure import milliseconds, show
from tests.benchmarks.san_francisco import built_region
from tests.support import Town

# Launches the real command, and stops it once a board with units in it has been painted.
LAUNCH = """
import os, ui.board.unit_table, ui.cli
paint = ui.board.unit_table.UnitTable.paint_cell
ui.board.unit_table.UnitTable.paint_cell = lambda *arguments: (paint(*arguments), os._exit(0))
ui.cli.main()
"""


def launch_seconds(*arguments):
    return (
        np.median(
            milliseconds(
                lambda: subprocess.run([sys.executable, "-c", LAUNCH, *arguments], check=True), 3
            )
        )
        / 1000
    )


def launching(folder, region):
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
    show("Launch to a painted board: the demo", launch_seconds("--demo"), "s", most=2)
    show(
        "Launch: a million events, with San Francisco's roads",
        launch_seconds("--data", folder, "--region", region),
        "s",
        most=2,
    )


def main():
    if not os.environ.get("DISPLAY"):
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["XDG_CONFIG_HOME"] = os.environ["XDG_STATE_HOME"] = scratch
        region = built_region(scratch)
        launching(Path(scratch), region)
