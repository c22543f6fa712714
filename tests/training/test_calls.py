import io
import shutil

import pandas as pd
import pytest

from assistant.centre.past.calls import read_history
from models.library import Models
from models.runtime.folder import BUNDLED
from models.runtime.manifest import read_manifest
from tests.generated import calls
from tests.support import run
from training.calls.dataset import labelled, with_facts
from training.cli.main import main
from training.fitting.export import hold_out_for_export


def history_of(tmp_path, frame):
    frame.to_csv(tmp_path / "calls.csv", index=False)
    return read_history([tmp_path / "calls.csv"])


@pytest.mark.parametrize(
    ("file", "least_auc"), [("sf-2018-jan-oct.csv.gz", 0.62), ("nyc-2013-2017-sample.csv.gz", 0.69)]
)
def test_the_real_exports_are_recognised_and_meet_the_targets(
    shared, tmp_path, monkeypatch, file, least_auc
):
    # The figures come from the fits to the earlier calls, so the final fits need only a sample.
    monkeypatch.setattr(
        "training.calls.fit.hold_out_for_export", lambda calls: hold_out_for_export(calls[::10])
    )
    run(main, "calls", shared / "calls" / file, "--out", tmp_path / "models")
    (metrics,) = read_manifest(tmp_path / "models").models["calls"].metrics.values()
    assert metrics["auc"] >= least_auc
    assert metrics["scene_error_minutes"] < metrics["always_median_error_minutes"]
    assert 0.77 <= metrics["range_holds"] <= 0.83


def test_predict_on_the_citywide_file_reads_its_times_as_local(shared):
    file = shared / "calls/sf-2018-citywide-12-days.zip"
    scored = pd.read_csv(io.StringIO(run(main, "predict", file).stdout), index_col="id")
    assert list(scored) == ["probability", "scene_minutes", "scene_low", "scene_high"]
    assert (scored["scene_low"] <= scored["scene_minutes"]).all()
    assert (scored["scene_minutes"] <= scored["scene_high"]).all()
    assert len(scored) == 4220
    assert read_history([file]).calls.set_index("id").loc["180243072-84", "hour"] == 17


def test_training_calls_into_a_folder_keeps_its_crash_model_and_other_files(tmp_path):
    folder = shutil.copytree(BUNDLED, tmp_path / "models")
    (folder / "notes.txt").write_text("mine")
    calls().to_csv(tmp_path / "calls.csv", index=False)
    run(main, "calls", tmp_path / "calls.csv", "--out", folder)
    models = Models.load(folder)
    grave, minor = (models.calls.outlook({"type": kind}) for kind in ("chest PAIN", "Minor injury"))
    assert grave.hospitalization.estimate > 0.7 > 0.45 > minor.hospitalization.estimate
    assert grave.scene_low < grave.scene.estimate < grave.scene_high
    assert models.crash.card.version == Models.load().crash.card.version
    assert (folder / "notes.txt").read_text() == "mine"


def test_dropped_rows_are_counted_by_reason(tmp_path):
    frame = calls(20).assign(unit="M1")
    frame.loc[0, "type"] = None
    frame.loc[1, "caller"] = None
    frame.loc[2, "on_scene"] = None
    frame.loc[3, "on_scene"] += pd.Timedelta(days=1)
    frame.loc[4, "age_years"] = 300
    frame = pd.concat([frame, frame.loc[[5]].assign(unit="M2"), frame.loc[[6]]])
    assert labelled(history_of(tmp_path, frame)).dropped == {
        "repeated": 1,
        "with no incident type": 1,
        "with no caller number": 1,
        "with no time on scene": 1,
        "with several ambulances on scene": 2,
        "with a negative time on scene": 1,
        "with an impossible age": 1,
    }


def test_later_calls_never_change_a_callers_history(tmp_path):
    columns = ["recent_calls", "recent_hospitalizations", "days_since_hospital"]
    whole = with_facts(history_of(tmp_path, calls(600)).calls)[columns]
    cut = calls(600)[:301]
    cut.loc[300, "transport"] = None
    assert with_facts(history_of(tmp_path, cut).calls)[columns].equals(whole[:301])
    assert whole["recent_hospitalizations"].max() > 2


def test_an_unknown_layout_says_how_to_map_it(tmp_path):
    (tmp_path / "export.csv").write_text("Zeit,Stichwort\n2025-01-01 10:00,Sturz\n")
    result = run(main, "calls", tmp_path / "export.csv", "--out", tmp_path / "out", expect=1)
    assert "dispatch-train mapping" in result.stderr


def test_predict_counts_the_types_that_the_model_has_not_seen(tmp_path):
    frame = calls(10)
    frame.loc[:3, "type"] = ["Lift assist", "Lift assist", "Sturz", "CHEST  pain"]
    frame.to_csv(tmp_path / "calls.csv", index=False)
    result = run(main, "predict", tmp_path / "calls.csv")
    assert "3 of 10 calls have a type that the model has not seen" in result.stderr
    assert "'Lift assist' (2), 'Sturz' (1)." in result.stderr
    assert len(result.stdout.splitlines()) == 11
