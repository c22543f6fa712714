import json
import shutil
from contextlib import closing

import pytest

from assistant.cli.main import main
from assistant.storage.sqlite import SqliteStore
from models.runtime.folder import BUNDLED
from tests.support import Town, grid_region, run


@pytest.fixture(autouse=True)
def no_display(monkeypatch):
    for variable in ("DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(variable, raising=False)


def statuses(*arguments, expect):
    found = json.loads(run(main, "doctor", *arguments, "--json", expect=expect).stdout)
    return {name: result["status"] for name, result in found.items()}


def test_a_new_machine_has_only_notes_and_is_left_untouched(tmp_path):
    found = statuses("--data", tmp_path / "centre", expect=0)
    assert found == {
        "display": "note",
        "models": "ok",
        "database": "note",
        "region": "note",
        "clock": "ok",
        "webhook": "note",
        "feed": "ok",
    }
    assert not (tmp_path / "centre").exists()


def test_each_fault_is_found(tmp_path, models, monkeypatch):
    with closing(SqliteStore(tmp_path / "centre.db")) as store:
        town = Town(models, store)
        town.wait(100 * 365 * 24 * 60)
        town.open()
    grid_region().write(tmp_path / "region")
    (tmp_path / "region/roads.npz").unlink()
    (shutil.copytree(BUNDLED, tmp_path / "broken") / "calls-scene.onnx").write_bytes(b"junk")
    monkeypatch.setenv("DISPLAY", "not a display")
    found = statuses("--data", tmp_path, "--models", tmp_path / "broken", expect=1)
    assert found == dict.fromkeys(found, "FAILED") | dict.fromkeys(
        ("database", "feed", "webhook"), "ok"
    )


def test_sqlite_on_a_network_share_is_warned_of(tmp_path, monkeypatch):
    table = f"/dev/sda1 / ext4 rw 0 0\nfiles:/export {tmp_path} nfs4 rw 0 0\n"
    monkeypatch.setattr("assistant.storage.shares.mount_table", lambda: table)
    SqliteStore(tmp_path / "centre.db").close()
    found = json.loads(run(main, "doctor", "--data", tmp_path, "--json").stdout)["database"]
    assert found["status"] == "note"
    assert "network share (nfs4)" in found["detail"]
