import io

import pandas as pd
import pytest

from assistant.cli.main import main as assistant
from models.calls.model import Part
from models.library import Models
from tests.generated import calls
from tests.support import run
from training.cli.main import main


def trained(tmp_path, frame, expect=0):
    frame.to_csv(tmp_path / "calls.csv", index=False)
    return run(main, "calls", tmp_path / "calls.csv", "--out", tmp_path / "models", expect=expect)


def predicted(tmp_path):
    result = run(main, "predict", tmp_path / "calls.csv", "--models", tmp_path / "models")
    return pd.read_csv(io.StringIO(result.stdout), keep_default_na=False), result.stderr


def test_a_transport_time_that_is_hardly_ever_kept_is_no_outcome(tmp_path, models):
    frame = calls(400).drop(columns="at_hospital")
    frame.loc[frame["transport"].notna().cumsum() > 3, "transport"] = None
    missing = "The chance of hospital was not trained: only 3 of the 400 calls have a transport"
    assert missing in trained(tmp_path, frame).stderr

    scored, warnings = predicted(tmp_path)
    assert set(scored["probability"]) == {""}
    assert (scored["scene_minutes"] > 0).all()
    assert "not trained for the chance of hospital" in warnings
    installed = run(assistant, "models", "install", tmp_path / "models", "--data", tmp_path / "c")
    assert missing in installed.stderr

    played = run(assistant, "shadow", tmp_path / "calls.csv", "--models", tmp_path / "models")
    assert "The chance of hospital is estimated by the bundled model" in played.stdout

    model, facts = Models.load(tmp_path / "models").calls, {"type": "Chest pain"}
    outlook = model.outlook(facts)
    assert outlook.borrowed == (Part.HOSPITALIZATION,)
    assert outlook.hospitalization == models.calls.outlook(facts).hospitalization
    # The scene time already runs until the crew is free, so no trip is added to it.
    free_in = model.until_free.on_scene(0, outlook.scene.estimate, 0.9).until_free
    assert free_in.expected == pytest.approx(outlook.scene.estimate, rel=0.25)


def test_a_file_of_transports_alone_trains_the_time_on_scene(tmp_path):
    said = trained(tmp_path, calls(900).dropna(subset="transport").head(400)).stderr
    assert "400 of the 400 calls attended count as transported" in said
    assert Models.load(tmp_path / "models").calls.missing == (Part.HOSPITALIZATION,)


def test_an_outcome_and_a_priority_train_without_scene_times_or_a_type(tmp_path):
    frame = calls(400)
    frame = frame[["received", "priority"]].assign(
        hospitalized=frame["transport"].notna(), type=None
    )
    said = trained(tmp_path, frame).stderr
    assert "The time on scene was not trained: none of the 400 calls" in said
    assert "no incident type" in said
    scored, _ = predicted(tmp_path)
    assert set(scored["scene_minutes"]) == {""}
    chance = scored["probability"].groupby(frame["priority"]).mean()
    assert chance["high"] > chance["low"] + 0.3
    assert Models.load(tmp_path / "models").calls.outlook({}).borrowed == (Part.SCENE,)


def test_times_and_places_alone_give_demand_and_nothing_else(tmp_path):
    refused = trained(tmp_path, calls(400)[["received", "type", "latitude", "longitude"]], expect=1)
    assert "dispatch-train forecast" in refused.stderr
    result = run(main, "forecast", "--calls", tmp_path / "calls.csv", "--out", tmp_path / "models")
    assert "squares of 500 m" in result.stderr
    assert Models.load(tmp_path / "models").forecast.card.data.dropped.keys() <= {
        "at exactly midnight, taken as an unknown time"
    }
