"""The console in a real window: latency under load, and the map."""

import os
import tempfile
import time
from contextlib import closing, contextmanager
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEventLoop, QPointF, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from assistant.centre.commands.intake import SubmitMessage
from assistant.centre.commands.reports import CloseReport
from assistant.centre.commands.setup import PutHospital, PutStation
from assistant.centre.service import Service
from assistant.centre.worker import favour_responsiveness
from assistant.domain.units import ON_A_CASE
from assistant.geography.region import Region
from assistant.link.local import LocalLink
from assistant.points import Point
from assistant.storage.sqlite import SqliteStore
from models.library import Models
from tests.benchmarks.measure import milliseconds, output_of, show
from tests.benchmarks.san_francisco import CALLS, built_region
from tests.support import GRAVE, SHARED, SUPERVISOR, Town, report_json
from ui.console import Console
from ui.garbage import Collector
from ui.opening import Request, opened


def run_for(seconds):
    loop = QEventLoop()
    QTimer.singleShot(int(1000 * seconds), loop.quit)
    loop.exec()


def until(condition):
    while not condition():
        run_for(0.001)


@contextmanager
def window(link, drill=None):
    console = Console(link, drill)
    console.resize(1366, 768)
    console.show()
    console.activateWindow()
    until(lambda: console.map.roads)
    favour_responsiveness()
    Collector(console)
    yield console
    console.close()


def under_load(folder, region):
    """300 units and 200 open cases, of which 40 wait for a unit."""
    area, random = Region.read(region), np.random.default_rng(0)
    places = (
        Point(*area.network.nodes[node].tolist())
        for node in random.permutation(len(area.network.nodes))
    )
    town = Town(Models.load(), SqliteStore(folder / "busy.db"), area)
    town.do(PutStation("West", next(places)), PutStation("East", next(places)))
    town.do(PutHospital("General", next(places)))
    for number in range(298):
        town.add_unit(f"U{number}", next(places))
    for number in range(200):
        case = town.open(("Injury", "Chest pain", "Sick person")[number % 3], next(places))
        if number < 160:
            town.take(f"U{number}", case, ON_A_CASE[number % 5])
    town.clock.run_at(1)
    opening = time.perf_counter()
    with closing(LocalLink(Service(town.centre), SUPERVISOR)) as link, window(link) as console:
        desk, reports = console.desk, []
        until(lambda: desk.detail)
        show("200 cases, 300 units: opening to first advice", time.perf_counter() - opening, "s")

        def press():
            QTest.keyClick(console, Qt.Key_J)
            QApplication.processEvents()

        keys = []
        for _ in range(300):
            keys.append(milliseconds(press, 1, warm_up=False)[0])
            run_for(0.04)
        for _ in range(100):
            start = time.perf_counter()
            link.send(SubmitMessage(report_json(GRAVE, next(places))))
            until(lambda: console.reports.rows.ids)
            QApplication.processEvents()
            reports.append(1000 * (time.perf_counter() - start))
            link.send(CloseReport(console.reports.rows.ids[0], "benchmark"))
            until(lambda: not desk.board.reports)
            run_for(0.05)
    for name, times, most in (("key press", keys, 20), ("report with advice", reports, 30)):
        show(f"200 cases, 300 units: {name} to painted, median", np.median(times), "ms")
        show("  99th percentile", np.quantile(times, 0.99), "ms", most=most)


def pan_and_zoom(name, view):
    """From the whole area in to house numbers and out again, twice, never at rest."""
    wall, cpu = [], []
    closer = (view.width() / 2000 / view.area.width()) ** (1 / 90)
    for step in range(360):
        started = time.perf_counter(), time.thread_time()
        view.magnify(1 / closer if step // 90 % 2 == 0 else closer)
        view.pan(QPointF(0.02 * view.area.width() * np.cos(step / 5), 0))
        view.repaint()
        wall.append(time.perf_counter() - started[0])
        cpu.append(1000 * (time.thread_time() - started[1]))
    show(f"Pan and zoom {name}", 1 / np.mean(wall), "fps", least=60)
    show("  processor time a frame, mean", np.mean(cpu), "ms", most=16.7)
    show("  processor time a frame, 99th percentile", np.quantile(cpu, 0.99), "ms")


def san_franciscos_map(region):
    with (
        opened(Request(replay=CALLS, region=region)) as (link, drill),
        window(link, drill) as console,
    ):
        drill.toggle_pause()
        pan_and_zoom("San Francisco", console.map)


def aachens_map(scratch):
    """With buildings, parks and house numbers."""
    folder = Path(scratch, "aachen")
    roads = SHARED / "osm/aachen.osm.pbf"
    output_of("dispatch-assistant", "region", "build", "--roads", roads, "--out", folder)
    town = Town(Models.load(), SqliteStore(), Region.read(folder))
    with closing(LocalLink(Service(town.centre), SUPERVISOR)) as link, window(link) as console:
        console.map.point_out("Markt", Point(50.7762, 6.0838))
        console.map.zoom(1 / 8)
        pan_and_zoom("Aachen", console.map)


def main():
    if not os.environ.get("DISPLAY"):
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    print(f"Qt platform: {QApplication([]).platformName()}")
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["XDG_CONFIG_HOME"] = os.environ["XDG_STATE_HOME"] = scratch
        region = built_region(scratch)
        san_franciscos_map(region)
        aachens_map(scratch)
        under_load(Path(scratch), region)
