"""The console's memory, and its idling."""

import multiprocessing
import os
import resource
import tempfile
import time
from datetime import timedelta
from pathlib import Path

from PySide6.QtWidgets import QApplication

from tests.benchmarks.bench_console import run_for, window
from tests.benchmarks.measure import show
from tests.benchmarks.san_francisco import CALLS, built_region
from ui.opening import Request, opened


def megabytes():
    return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize() / 1e6


def a_day_in(name, request):
    QApplication([])
    with opened(request) as (link, drill), window(link, drill) as console:
        drill.toggle_pause()
        drill.set_stand_in(True)
        sizes = []
        for _ in range(24 * 12):
            link.service.run(
                lambda _: drill.shift.fast_forward(link.now() + timedelta(minutes=5))
            ).result()
            console.trigger("top")
            run_for(0.03)
            sizes.append(megabytes())
        show(f"Memory through 24 hours of {name}, peak", max(sizes), "MB", most=400)
        show("Growth over its second 12 hours", sizes[-1] - sizes[len(sizes) // 2], "MB")
        drill.set_speed(1)
        start = time.process_time()
        run_for(10)
        show(
            "Idle, with the drill running at real speed",
            10 * (time.process_time() - start),
            "%",
            most=5,
        )


def main():
    if not os.environ.get("DISPLAY"):
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["XDG_CONFIG_HOME"] = os.environ["XDG_STATE_HOME"] = scratch
        region = built_region(scratch)
        for day in (
            ("the demo", Request(demo=True)),
            ("the replay", Request(replay=CALLS, region=region)),
        ):
            # A process of its own, which holds nothing from other measurements.
            process = multiprocessing.get_context("spawn").Process(target=a_day_in, args=day)
            process.start()
            process.join()
