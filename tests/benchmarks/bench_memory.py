"""The console's memory through a day of the demo and 11 of San Francisco, and its idling."""

import multiprocessing
import os
import resource
import tempfile
import time
from datetime import timedelta
from pathlib import Path

import numpy as np

from tests.benchmarks.measure import show
from tests.benchmarks.san_francisco import CALLS, built_region
from ui.cli import _import_qt
from ui.opening import Request, opened

STEP, STEPS_A_DAY = timedelta(minutes=5), 24 * 12


def megabytes():
    return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize() / 1e6


def days_in(name, request, days):
    _import_qt()  # First, and as the command does it, or PySide keeps the source of every import.
    from PySide6.QtWidgets import QApplication

    from tests.benchmarks.bench_console import run_for, window

    QApplication([])
    with opened(request) as (link, drill), window(link, drill) as console:
        drill.toggle_pause()
        drill.set_stand_in(True)
        sizes = []
        for step in range(1, days * STEPS_A_DAY + 1):
            link.service.run(lambda _: drill.shift.fast_forward(link.now() + STEP)).result()
            console.trigger("top")
            run_for(0.03)
            sizes.append(megabytes())
            if step % STEPS_A_DAY == 0:
                console.desk.find("100 Market St")
                show(f"{name}, after day {step // STEPS_A_DAY}", sizes[-1], "MB")
        show("  peak", max(sizes), "MB", most=400)
        later = sizes[len(sizes) // 2 :]
        growth = np.polyfit(np.arange(len(later)) / STEPS_A_DAY, later, 1)[0]
        show("  growth a day, over the second half", growth, "MB")
        drill.set_speed(1)
        start = time.process_time()
        run_for(10)
        show("  idle, at real speed", 10 * (time.process_time() - start), "%", most=5)
        for page in ("budget", "posting", "period", "search", "audit", "set-up"):
            console.trigger(f"show-{page}")
            run_for(1)
        show("  once the other pages have been opened", megabytes(), "MB", most=400)


def main():
    if not os.environ.get("DISPLAY"):
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["XDG_CONFIG_HOME"] = os.environ["XDG_STATE_HOME"] = scratch
        replay = Request(replay=CALLS, region=built_region(scratch, "centrelines.zip"))
        for run in (
            ("San Francisco's centrelines", replay, 11),
            ("The demo", Request(demo=True), 1),
        ):
            # A process of its own, which holds nothing from other measurements.
            process = multiprocessing.get_context("spawn").Process(target=days_in, args=run)
            process.start()
            process.join()
