import io
import shutil

import numpy as np
import pandas as pd
import pytest
from sklearn.ensemble import HistGradientBoostingRegressor

from models.errors import ModelError
from models.library import Models
from models.runtime.encoding import Column, Encoder
from models.runtime.manifest import read_manifest
from tests.generated import nhtsa_tables, write_tables
from tests.support import run
from training.cli.main import main
from training.crash.dataset import read_nhtsa
from training.crash.fit import prepare
from training.fitting.export import Fitted, export


@pytest.fixture(scope="module")
def trained(tmp_path_factory):
    folder, tables = tmp_path_factory.mktemp("crash"), nhtsa_tables()
    tables["accident"].loc[:4, "PEDS"] = 1
    tables["person"].loc[100:102, "HOSPITAL"] = 9
    run(main, "crash", write_tables(folder / "data", tables), "--out", folder / "models")
    return folder


def predictions(*arguments):
    return pd.read_csv(io.StringIO(run(main, "predict", *arguments).stdout), index_col="id")


def test_the_manifest_tells_what_was_learned_from_and_how_well(trained):
    card = read_manifest(trained / "models").models["crash"]
    assert card.data.dropped == {"in a crash with a pedestrian": 10, "with an unknown outcome": 3}
    assert (card.data.rows, card.data.first_date) == (1387, "2013")
    assert card.metrics["easy"]["auc"] < 0.6 < 0.78 < card.metrics["vehicle"]["auc"]
    assert not {column.name for column in card.features["crash.onnx"]} & {"psu", "inj_sev"}


def test_predict_scores_everyone_and_hides_facts_above_the_level(trained):
    vehicle = predictions(trained / "data", "--models", trained / "models")["probability"]
    easy = predictions(trained / "data", "--models", trained / "models", "--level", "easy")[
        "probability"
    ]
    assert list(vehicle.index[:2]) == ["201300000000-1-1", "201300000000-2-1"]
    assert len(vehicle) == 1400
    assert easy.iloc[0] == easy.iloc[1]
    assert vehicle.std() > 3 * easy.std()


def test_predictions_ignore_what_is_learned_after_the_event(trained, tmp_path):
    tables = nhtsa_tables()
    tables["person"] = tables["person"].drop(columns=["HOSPITAL", "INJ_SEV"])
    archive = shutil.make_archive(tmp_path / "crss", "zip", write_tables(tmp_path / "data", tables))
    models = ("--models", trained / "models")
    assert predictions(archive, *models).equals(predictions(trained / "data", *models))


def test_crss_as_shipped_for_several_years(tmp_path):
    for year in (2021, 2022):
        tables = nhtsa_tables(200, year)
        tables["accident"] = tables["accident"].assign(URBANICITY=2, URBANICITYNAME="Rural Area")
        tables["person"] = tables["person"].assign(HOUR=99, ROLLOVER=0, HOSPITALNAME="Café")
        tables["person"].loc[0, ["PER_TYP", "VEH_NO"]] = 5, 0
        tables["person"].loc[1, "PER_TYP"] = 2
        tables["parkwork"] = tables["vehicle"][["CASENUM", "VEH_NO"]].assign(PMAKE=12)
        write_tables(tmp_path / str(year), tables)
    crashes = read_nhtsa([tmp_path / "2021", tmp_path / "2022"])
    people = crashes.people
    assert crashes.dropped == {"not in a vehicle": 2}
    assert people["date"].value_counts().to_dict() == {"2021": 399, "2022": 399}
    assert (people["urban"] == 0).all()
    assert people["hour"].notna().all()
    assert people["rollover"].sum() > 0
    assert (people["driver"] == 0).sum() == 2


def test_people_in_one_crash_share_a_fold(trained):
    people, _ = prepare(read_nhtsa([trained / "data"]))
    assert (people.groupby("crash")["fold"].nunique() == 1).all()
    assert people["fold"].nunique() == 5


@pytest.mark.parametrize(
    ("spoil", "why"),
    [
        (lambda tables: tables.pop("vehicle"), "no NHTSA vehicle table"),
        (lambda tables: tables.update(person=tables["person"][:50]), "Too few rows"),
        (
            lambda tables: tables.update(person=tables["person"].assign(HOSPITAL=0)),
            "One class only",
        ),
    ],
)
def test_bad_data_is_refused_and_leaves_no_folder(tmp_path, spoil, why):
    tables = nhtsa_tables()
    spoil(tables)
    result = run(
        main, "crash", write_tables(tmp_path / "data", tables), "--out", tmp_path / "out", expect=1
    )
    assert why in result.stderr
    assert [path.name for path in tmp_path.iterdir() if not path.name.startswith("XDG")] == ["data"]


def test_an_export_that_disagrees_with_scikit_learn_fails():
    # skl2onnx leaves out the logarithmic link of a Poisson loss.
    rows = pd.DataFrame({"age": np.arange(200.0)})
    encoder = Encoder([Column("age")])
    poisson = HistGradientBoostingRegressor(loss="poisson", max_iter=5).fit(
        encoder.matrix(rows), rows["age"]
    )
    with pytest.raises(ModelError, match="ONNX and scikit-learn differ"):
        export(Fitted(poisson, encoder), rows)


def test_the_bundled_model_met_its_targets_and_scores_the_real_file(shared):
    metrics = Models.load().crash.card.metrics
    assert metrics["hard"]["auc"] >= 0.75
    assert metrics["vehicle"]["auc"] >= 0.815
    scored = predictions(shared / "crashes/ges-2013-drivers.zip")
    assert len(scored) == 47_732
    assert scored["probability"].mean() == pytest.approx(0.235, abs=0.015)
