"""The commands that the manual shows are run, in order, on made-up files with the same names."""

import json
import os
import random
import re
import shlex
import subprocess
import sys
from contextlib import ExitStack, closing
from pathlib import Path

import pytest

from assistant.centre.commands.statuses import SetStatus
from assistant.cli.main import main as assistant
from assistant.domain.settings import POLICY_HELP, Policy
from assistant.domain.units import Status
from assistant.geography.sources.gis.mapping import read_mapping as read_map_mapping
from assistant.history.mapping import read_mapping
from assistant.storage.sqlite import SqliteStore
from models.crash.facts import FACTS
from tests.generated import calls, nhtsa_tables, write_tables
from tests.receivers import receiving
from tests.servers import HubProcess, free_port
from tests.support import ROOT, Town, east, run
from training.cli.main import main as train

PAGES = (
    "deployment",
    "regions",
    "addresses",
    "hub",
    "following",
    "crews",
    "eido",
    "storage",
    "formats",
    "messages",
    "training",
    "travel",
    "supervisors",
    "posting",
    "operators",
    "calls",
    "cases",
    "advice",
    "models",
    "severity",
    "shadow",
)


def page(name):
    return (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")


def blocks(name, language):
    return re.findall(rf"```{language}\n(.*?)```", page(name), re.DOTALL)


def make_files(models):
    lines = [[east(x, y)[::-1] for x in range(-4, 5)] for y in range(-4, 5)]
    shapes = (
        {"type": "LineString", "coordinates": line} for line in [*lines, *zip(*lines, strict=True)]
    )
    Path("roads.geojson").write_text(
        json.dumps({"features": [{"geometry": each} for each in shapes]})
    )
    for name in ("stations", "hospitals"):
        rows = (f"{name} {x},{east(x, x)}\n" for x in (-2, 0, 2))
        Path(f"{name}.csv").write_text("name,latitude,longitude\n" + "".join(rows))
    Path("addresses.csv").write_text(f"number,street,lat,lon\n12,Elm St,{east(1)}\n")
    ends = "origin_latitude,origin_longitude,latitude,longitude"
    Path("trips.csv").write_text(f"{ends}\n{east(0)},{east(2, 1)}\n")
    Path("report.json").write_text(blocks("messages", "json")[0])
    Path("translation.toml").write_text(blocks("following", "toml")[0])
    Path("scores.csv").write_text("score,not_needed,needed\n0.9,2,40\n0.1,90,10\n")
    Path("instance.txt").write_text("3 2 1\n1 2 5\n2 3 5\n")
    calls(400).to_csv("calls.csv", index=False)
    write_tables(Path("crashes"), nhtsa_tables(200))
    Path("centre").mkdir()
    with closing(SqliteStore(Path("centre/centre.db"))) as store:
        store.run("PRAGMA synchronous = OFF")
        town, chance = Town(models, store), random.Random(0)
        for _ in range(320):
            case = town.open(at=east(chance.uniform(1, 3), chance.uniform(1, 3)))
            town.take("M1", case, Status.EN_ROUTE)
            for status in (Status.ON_SCENE, *[Status.TRANSPORTING] * chance.randint(0, 1)):
                town.wait(chance.uniform(9, 14))
                town.do(SetStatus("M1", status))
            town.close(case)
            town.do(SetStatus("M1", Status.RETURNING), SetStatus("M1", Status.FREE))


def run_console(arguments):
    program = [sys.executable, "-c", "from ui.cli import main; main()", *arguments]
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    done = subprocess.run(
        [*program, "--screenshot", "seen.png", "--after", "0.3"],
        capture_output=True,
        text=True,
        env=environment,
    )
    assert (done.returncode, "Unexpected" in done.stderr) == (0, False), done.stderr


def test_every_command_in_the_manual_runs(tmp_path, monkeypatch, models, postgres):
    monkeypatch.chdir(tmp_path)
    make_files(models)
    lines = [line for name in PAGES for block in blocks(name, "sh") for line in block.splitlines()]
    stand_ins = {"$DATABASE": postgres(), "8471": str(free_port())}
    with ExitStack() as servers:
        stand_ins["https://cad.example.org/eido"] = servers.enter_context(receiving()).url
        for line in lines:
            command, _, output = line.partition(" > ")
            program, *arguments = (stand_ins.get(word, word) for word in shlex.split(command))
            if program == "dispatch-console":
                run_console(arguments)
            elif arguments[0] == "serve":
                hub = servers.enter_context(HubProcess("--data", tmp_path / arguments[2]))
                stand_ins[f"http://127.0.0.1:{arguments[-1]}"] = hub.url
            else:
                group = {"dispatch-assistant": assistant, "dispatch-train": train}[program]
                Path(output or "output").write_text(
                    run(group, *arguments, input="a long password\n" * 2).stdout
                )
    assert len(lines) > 30


@pytest.mark.parametrize("group", [assistant, train])
def test_every_sub_command_is_in_the_manual(group):
    manual = " ".join(map(page, PAGES))
    assert [name for name in group.commands if f" {name} " not in manual] == []


def test_the_manuals_facts_settings_and_mapping_are_the_products(tmp_path):
    assert [name for name in FACTS if f"`{name}`" not in page("messages")] == []
    assert set(POLICY_HELP) == set(Policy.__struct_fields__)
    (tmp_path / "mapping.toml").write_text(blocks("formats", "toml")[0])
    assert read_mapping(tmp_path / "mapping.toml").values["priority"]["1"] == "high"
    (tmp_path / "streets.toml").write_text(blocks("regions", "toml")[0])
    assert read_map_mapping(tmp_path / "streets.toml").meaning("class", "91") == "path"
