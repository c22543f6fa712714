import json

import pytest

from assistant.cli.main import main
from tests.support import ROOT, run


def shown(folder):
    return json.loads(run(main, "follow", "show", "--data", folder, "--json").stdout)


def test_following_is_turned_on_translated_and_turned_off(tmp_path):
    run(main, "follow", "on", "--quiet-minutes", 2, "--data", tmp_path)
    sample = ROOT / "tests/formats/2/translation.toml"
    assert "'Alien landing'" in run(main, "follow", "translate", sample, "--data", tmp_path).stderr
    state = shown(tmp_path)
    assert (state["mode"], state["quiet_minutes"]) == ("on", 2)
    assert state["translation"]["statuses"] == {"DSP": "assigned", "ONS": "on scene"}
    assert state["translation"]["priorities"] == {"1": "high"}
    run(main, "follow", "off", "--data", tmp_path)
    assert shown(tmp_path)["mode"] == "off"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('format = 1\n[statuses]\nX = "flying"', "'flying' is not one of free"),
        ('format = 1\n[status]\nX = "free"', "unknown field `status`"),
        ("format = 2", "Upgrade"),
    ],
)
def test_a_wrong_translation_file_names_the_cause(tmp_path, text, cause):
    (file := tmp_path / "words.toml").write_text(text)
    assert cause in run(main, "follow", "translate", file, "--data", tmp_path, expect=1).output


def test_doctor_knows_of_the_feed_and_its_folder(tmp_path):
    run(main, "follow", "on", "--data", tmp_path)
    checked = run(main, "doctor", "--data", tmp_path, "--json", "--watch", tmp_path)
    assert "Following is on" in json.loads(checked.stdout)["feed"]["detail"]
    missing = run(main, "doctor", "--data", tmp_path, "--watch", tmp_path / "gone", expect=1)
    assert "gone cannot be read" in missing.stdout
