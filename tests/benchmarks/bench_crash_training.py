"""Training on the shared crashes with no flags: alone, and beside a busy process for each core."""

import os
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path

from models.library import Models
from models.runtime.manifest import read_manifest
from tests.benchmarks.measure import program, seconds_and_gigabytes, show
from tests.support import SHARED


def train(folder):
    crashes = SHARED / "crashes/ges-2013-drivers.zip"
    return seconds_and_gigabytes(program("dispatch-train"), "crash", crashes, "--out", folder)


def show_quality(metrics):
    """A recall within the bundled model's interval is no worse than it."""
    for level, bundled in Models.load().crash.card.metrics.items():
        ours = metrics[level]
        show(f"{level}: AUC, where the bundled model has {bundled['auc']:.4f}", ours["auc"])
        show("  calibration error", ours["calibration_error"])
        recall, least = 100 * ours["recall_at_5_percent"], 100 * bundled["recall_low"]
        show("  recall at 5% extra runs", recall, "%", least=round(least, 1))


def main():
    with tempfile.TemporaryDirectory() as scratch, ExitStack() as others:
        folder = Path(scratch) / "models"
        alone, peak = train(folder)
        show("Train on the shared crashes", alone, "s", most=60)
        show("Train on the shared crashes, peak memory", peak, "GB")
        show_quality(read_manifest(folder).models["crash"].metrics)
        for _ in range(os.cpu_count()):
            busy = others.enter_context(subprocess.Popen([sys.executable, "-c", "while True: 0"]))
            others.callback(busy.kill)
        show("With half of the processor, against alone", train(folder)[0] / alone, "times")
