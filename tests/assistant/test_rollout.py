import threading

import pytest

from assistant.cli.main import main
from assistant.home import Home
from assistant.link.own_centre import Site, own_centre
from tests.generated import calls
from tests.support import run
from training.cli.main import main as train


@pytest.fixture
def trained(tmp_path):
    calls(400).to_csv(tmp_path / "calls.csv", index=False)
    run(train, "calls", tmp_path / "calls.csv", "--out", tmp_path / "trained")
    return tmp_path / "trained"


def models_after(service, command):
    before, changed = service.latest.board.models, threading.Event()
    service.watch(lambda update: update.board.models == before or changed.set())
    command()
    assert changed.wait(20)
    return service.latest.board.models


def test_a_running_centre_picks_up_an_installation_and_a_rollback(trained, tmp_path):
    data = ("--data", tmp_path / "centre")
    with own_centre(Site(Home.at(tmp_path / "centre"))) as service:
        bundled = service.latest.board.models
        installed = models_after(service, lambda: run(main, "models", "install", trained, *data))
        assert installed.calls.learned_from.startswith("The centre's calls")
        assert installed.crash == bundled.crash
        assert models_after(service, lambda: run(main, "models", "rollback", *data)) == bundled
    assert "nothing to roll back" in run(main, "models", "rollback", *data, expect=1).stderr


def test_a_damaged_folder_is_not_installed(trained, tmp_path):
    (trained / "calls-scene.onnx").write_bytes(b"junk")
    data = ("--data", tmp_path / "centre")
    before = run(main, "models", "show", *data).stdout
    assert "checksum" in run(main, "models", "install", trained, *data, expect=1).stderr
    assert run(main, "models", "show", *data).stdout == before
