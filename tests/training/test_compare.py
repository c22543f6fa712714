import json

from tests.generated import calls, nhtsa_tables, write_tables
from tests.support import run
from training.cli.main import main
from training.compare.candidates import BURKMAN, RATHORE


def compared(*arguments):
    return json.loads(run(main, "compare", *arguments, "--jobs", 1, "--json").stdout)


def with_few_members(candidate):
    def make():
        model = candidate.make()
        return model.set_params(n_estimators=2) if hasattr(model, "n_estimators") else model

    return candidate._replace(make=make)


def test_crash_candidates_are_ranked_by_what_the_budget_buys(tmp_path, monkeypatch):
    monkeypatch.setattr("training.compare.contest.BURKMAN", list(map(with_few_members, BURKMAN)))
    data = write_tables(tmp_path / "data", nhtsa_tables(250))
    results = compared(
        data, "--level", "vehicle", "--max-extra-runs", "20%", "--out", tmp_path / "out"
    )
    assert {row["candidate"] for row in results} == {"ours", *(each.name for each in BURKMAN)}
    recalls = [row["recall"] for row in results]
    assert recalls == sorted(recalls, reverse=True)
    by_name = {row["candidate"]: row for row in results}
    assert by_name["logistic"]["auc"] > 0.7
    assert by_name["logistic"]["calibration_error"] < by_name["logistic-0.85"]["calibration_error"]
    assert "balanced-forest" in (tmp_path / "out/comparison.html").read_text()


def test_imputation_changes_the_candidates_inputs_and_not_ours(tmp_path):
    arguments = (
        write_tables(tmp_path / "data", nhtsa_tables(250)),
        "--level",
        "medium",
        "--only",
        "logistic",
    )
    plain, imputed = (
        {r["candidate"]: r["auc"] for r in compared(*arguments, *more)}
        for more in ((), ["--impute"])
    )
    assert plain["ours"] == imputed["ours"]
    assert plain["logistic"] != imputed["logistic"]


def test_call_candidates_have_accuracy_and_f1_beside_auc(tmp_path):
    calls().to_csv(tmp_path / "calls.csv", index=False)
    results = compared(tmp_path / "calls.csv")
    assert len(results) == len(RATHORE) + 1
    assert all(min(row["auc"], row["accuracy"], row["f1"]) > 0.6 for row in results)
