"""The built bundle, used as a centre would use it. `installer/build.py bundle` runs this."""

import base64
import bz2
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import osmium
import pandas as pd
import pytest
from PySide6.QtGui import QImage

from tests.generated import calls
from tests.servers import HubProcess, client
from tests.support import ROOT, east, report_json

BUNDLE = ROOT / "dist/dispatch-assistant"
ASSISTANT, CONSOLE = BUNDLE / "dispatch-assistant", BUNDLE / "dispatch-console"
IS_LINUX = sys.platform == "linux"
# Xvfb gives the console a real window, whatever desktop the builder has.
IN_A_WINDOW = ("xvfb-run", "-a", "-s", "-screen 0 1366x768x24") if IS_LINUX else ()
WRITERS = {
    "plain.csv": lambda rows, path: rows.to_csv(path, index=False),
    "tabs.tsv": lambda rows, path: rows.to_csv(path, sep="\t", index=False, encoding="utf-16"),
    "windows.csv": lambda rows, path: rows.to_csv(path, sep=";", decimal=",", encoding="cp1252"),
    "packed.csv.gz": lambda rows, path: rows.to_csv(path, index=False),
    "packed.zip": lambda rows, path: rows.to_csv(path, index=False),
    "book.xlsx": lambda rows, path: rows.to_excel(path, index=False),
    "snappy.parquet": lambda rows, path: rows.to_parquet(path),
    "zstd.parquet": lambda rows, path: rows.to_parquet(path, compression="zstd"),
}


@pytest.fixture(autouse=True)
def bare_machine(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for variable in ("PYTHONPATH", "QT_QPA_PLATFORM", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(variable, raising=False)


def run(*command):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    assert not re.search("Traceback|Unexpected|ImportError|No module", done.stderr), done.stderr
    return done.stdout


def plots_in(page):
    found = re.findall(r'src="data:image/svg\+xml;base64,([^"]+)"', Path(page).read_text("utf-8"))
    return [" ".join(ElementTree.fromstring(base64.b64decode(each)).itertext()) for each in found]


def write_grid(path):
    grid = [(x, y) for x in range(9) for y in range(9)]
    with osmium.SimpleWriter(path) as writer:
        for number, (x, y) in enumerate(grid, 1):
            writer.add_node(osmium.osm.mutable.Node(id=number, location=east(x - 4, y - 4)[::-1]))
        avenues = [range(9 * at + 1, 9 * at + 10) for at in range(9)]
        for number, nodes in enumerate([*avenues, *zip(*avenues, strict=True)], 1):
            tags = {"highway": "residential", "name": f"Street {number}"}
            writer.add_way(osmium.osm.mutable.Way(id=number, nodes=list(nodes), tags=tags))


@pytest.fixture(scope="module")
def region(tmp_path_factory):
    folder = tmp_path_factory.mktemp("map")
    write_grid(folder / "town.osm.pbf")
    (folder / "places.csv").write_text(f"name,latitude,longitude\nA,{east(0)}\nB,{east(2, 2)}\n")
    places = ("--stations", folder / "places.csv", "--hospitals", folder / "places.csv")
    roads = ("--roads", folder / "town.osm.pbf", "--timezone", "America/Chicago")
    run(ASSISTANT, "region", "build", *roads, *places, "--out", folder / "region")
    return folder / "region"


@pytest.fixture
def history():
    rows = calls(120)
    sent = {"unit": "M1", "dispatched": rows["received"] + pd.Timedelta(minutes=1)}
    rows.assign(**sent).to_csv("calls.csv", index=False)
    return "calls.csv"


@pytest.mark.skipif(not IS_LINUX, reason="ldd is Linux's")
def test_no_library_lacks_one_that_it_needs():
    libraries = [path for path in BUNDLE.rglob("*.so*") if not path.is_symlink()]
    loading = os.environ | {"LD_LIBRARY_PATH": str(BUNDLE / "_internal")}
    listed = subprocess.run(["ldd", *libraries], capture_output=True, text=True, env=loading)
    assert (listed.returncode, re.findall(r"\S+ => not found", listed.stdout)) == (0, [])


def test_the_demo_opens_in_a_window():
    run(*IN_A_WINDOW, CONSOLE, "--demo", "--screenshot", "demo.png", "--after", 3)
    seen = QImage("demo.png")
    assert seen.width() >= 1100
    assert len({seen.pixel(x, seen.height() // 2) for x in range(seen.width())}) > 10


def test_a_centre_of_the_first_release_opens():
    shutil.copytree(ROOT / "tests/formats/1", "centre")
    run(*IN_A_WINDOW, CONSOLE, "--data", "centre", "--screenshot", "seen.png")
    checks = json.loads(run(*IN_A_WINDOW, ASSISTANT, "doctor", "--data", "centre", "--json"))
    assert {checks[name]["status"] for name in ("display", "models", "database", "region")} == {
        "ok"
    }


def test_a_hub_on_postgresql_takes_a_report_and_serves_the_crews_page(postgres, tmp_path):
    centre = ("--data", tmp_path, "--database", postgres())
    token = run(ASSISTANT, "token", "add", "gateway", "--role", "feed", *centre).strip()
    with HubProcess(*centre, program=[ASSISTANT]) as hub, client(hub.url, token) as http:
        assert http.post("/v1/notifications", content=report_json()).is_success
        files = re.findall(r'(?:src|href)="(crew[^"]+)"', http.get("/crew").text)
        assert len(files) >= 2
        assert all(http.get(f"/{name}").is_success for name in files)
    run(ASSISTANT, "backup", "backup.db", *centre)
    assert b"rollover" in Path("backup.db").read_bytes()


@pytest.mark.parametrize("name", ["town.osm", "town.osm.bz2"])
def test_a_region_is_built_from_openstreetmap(name):
    write_grid("town.osm")
    Path("town.osm.bz2").write_bytes(bz2.compress(Path("town.osm").read_bytes()))
    run(ASSISTANT, "region", "build", "--roads", name, "--out", "region")
    ends = (f"--from={east(0)}", f"--to={east(2, 1)}")
    route = json.loads(run(ASSISTANT, "route", "--region", "region", *ends, "--json"))
    assert route["km"] == pytest.approx(3, rel=0.05)


@pytest.mark.parametrize("name", WRITERS)
def test_each_kind_of_table_is_read(region, name):
    WRITERS[name](calls(30).assign(area="Près de l'église"), name)
    sited = run(ASSISTANT, "place", "--region", region, "--demand", name, "--sites", 2, "--json")
    assert len(json.loads(sited)["sites"]) == 2


def test_the_reports_have_their_plots(region, history):
    played = ("--region", region, "--calls", history, "--units", 2, "--policy", "closest")
    run(ASSISTANT, "simulate", *played, "--report", "simulation.html")
    assert "Response by hour of day" in plots_in("simulation.html")[0]
    shutil.copytree(ROOT / "tests/formats/1", "centre")
    march = ("--from", "2026-03-01", "--to", "2026-03-31")
    run(ASSISTANT, "report", "--data", "centre", *march, "--out", "march.html")
    assert "Where the cases were" in plots_in("march.html")[1]


def test_an_export_is_shadowed(region, history):
    run(ASSISTANT, "shadow", history, "--region", region, "--out", "shadow.html")
    assert "Time on scene" in plots_in("shadow.html")[0]
