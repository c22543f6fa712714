import tomllib

import numpy as np
import pandas as pd
import pytest

from assistant.centre.past.calls import read_history
from assistant.errors import InputError
from assistant.history.columns import TIMES
from assistant.history.draft.writing import draft_mapping
from assistant.tables.options import ReadOptions
from assistant.tables.reader import read_table
from models.calls.model import Part
from tests.generated import calls
from training.calls.dataset import labelled
from training.calls.support import gaps

STAGES = ["received", "on_scene", "transport", "at_hospital", "available"]


def drafted(tmp_path, frame, **options):
    frame.to_csv(tmp_path / "export.csv", index=False)
    text = draft_mapping(read_table(tmp_path / "export.csv", options=ReadOptions(**options)))
    return text, tomllib.loads(text)


def history_through_its_draft(file, tmp_path):
    (tmp_path / "map.toml").write_text(draft_mapping(read_table(file)), encoding="utf-8")
    return read_history([file], tmp_path / "map.toml")


@pytest.mark.parametrize(
    ("name", "missing", "least_rows"),
    [
        ("cincinnati", set(), 9000),
        ("boone-county", {Part.HOSPITALIZATION}, 9000),
        ("dublin", {Part.HOSPITALIZATION}, 25_000),
    ],
)
def test_real_exports_give_calls_to_learn_from_with_no_line_changed(
    shared, tmp_path, name, missing, least_rows
):
    history = history_through_its_draft(shared / f"exports/{name}.zip", tmp_path)
    assert set(gaps(history.calls)) == missing
    kept = labelled(history, set(Part) - missing).rows
    assert len(kept) > least_rows
    assert 5 < kept["scene_minutes"].median() < 60


def test_seattle_gives_times_and_places(shared, tmp_path):
    history = history_through_its_draft(shared / "exports/seattle.zip", tmp_path)
    assert history.calls["latitude"].between(47, 48).sum() > 13_000


def test_meaningless_headers_give_the_stages_and_nothing_set_after_the_event(shared, tmp_path):
    frame = pd.read_csv(shared / "calls/nyc-2013-2017-sample.csv.gz", dtype=str, nrows=1500)
    titles = {f"V{at}": title for at, title in enumerate(frame)}
    text, draft = drafted(tmp_path, frame.set_axis(list(titles), axis="columns"))
    assert set(draft["columns"]) == {"call", *TIMES}
    assert titles[draft["columns"]["on_scene"]] == "FIRST_ON_SCENE_DATETIME"
    assert titles[draft["columns"]["transport"]] == "FIRST_TO_HOSP_DATETIME"
    assert "one revises the other" in text


@pytest.mark.parametrize(
    "written",
    [
        lambda times: times.dt.strftime("%d%b%y:%H:%M:%S").str.upper(),
        lambda times: (times - pd.Timestamp(0)).dt.total_seconds().astype("Int64"),
        lambda times: times.dt.strftime("%H:%M:%S"),
    ],
    ids=["SAS", "epoch", "times of day"],
)
def test_times_are_told_apart_by_their_order_and_gaps(tmp_path, written):
    frame = calls(200)
    frame[STAGES] += pd.to_timedelta(np.arange(200) % 37, unit="min").to_numpy()[:, np.newaxis]
    columns = {f"T{at}": stage for at, stage in enumerate(sorted(STAGES))}
    export = pd.DataFrame({title: written(frame[stage]) for title, stage in columns.items()})
    text, draft = drafted(tmp_path, export.assign(D=frame["received"].dt.strftime("%d/%m/%Y")))
    assert {title: stage for stage, title in draft["columns"].items() if stage != "date"} == columns
    assert draft["date_order"] == "day-first"
    assert "# a guess: typically 8.0 min after the call" in text
    assert " Jan 2025 " in text


def test_what_is_known_only_afterwards_is_no_fact_whatever_its_name(tmp_path):
    frame = calls(200)
    taken = frame["transport"].notna()
    export = frame[STAGES].assign(
        Priority=frame["priority"].where(taken),
        Category=np.where(taken, "Kept", "Left"),
        ProblemFound=frame["type"],
    )
    text, draft = drafted(tmp_path, export)
    assert set(draft["columns"]) == set(STAGES)
    assert '"Category": all but gives the outcome away' in text


def test_numbered_priorities_are_high_at_the_end_that_is_reached_sooner(tmp_path):
    frame = calls(200)[["received"]].assign(PRI=np.arange(200) % 3 + 1)
    frame["ARRIVED"] = frame["received"] + pd.to_timedelta(15 - 3 * frame["PRI"], unit="min")
    _, draft = drafted(tmp_path, frame)
    assert draft["values"]["priority"] == {"1": "low", "2": "medium", "3": "high"}
    assert draft["columns"]["code"] == "PRI"


def test_a_misspelt_time_zone_is_refused_at_once(tmp_path):
    with pytest.raises(InputError, match="'Eastern' is not a time zone"):
        drafted(tmp_path, calls(20), timezone="Eastern")


def test_a_projection_is_asked_for_and_odd_text_cannot_break_the_draft(tmp_path):
    frame = calls(20)[["received"]].assign(X_COORD=6_005_000.5, Y_COORD=2_110_000.5)
    text, draft = drafted(tmp_path, frame.assign(**{'Type "a"\nb': "Fall\nformat = 9"}))
    assert (draft["columns"]["longitude"], draft["format"]) == ("X_COORD", 1)
    assert "# needed: the positions are not degrees" in text


def test_where_the_unit_is_based_is_not_where_the_call_was(tmp_path):
    frame = calls(200)
    export = frame[STAGES].assign(
        DepotLat=50.1,
        DepotLon=4.1,
        StationAddress="1 Mill Road",
        StationPostcode="2800",
        Lat=frame["latitude"],
        Lon=frame["longitude"],
    )
    _, draft = drafted(tmp_path, export)
    places = {name: title for name, title in draft["columns"].items() if name not in STAGES}
    assert places == {
        "latitude": "Lat",
        "longitude": "Lon",
        "origin_latitude": "DepotLat",
        "origin_longitude": "DepotLon",
    }


def test_what_the_crew_found_and_what_is_seldom_kept_are_not_the_calls_facts(tmp_path):
    frame = calls(600)
    export = frame[STAGES].assign(
        InitialPatientAcuity=frame["priority"],
        PrimarySymptom=frame["type"],
        Category=frame["type"].where(np.arange(600) % 5 == 0),
        ResourceLogKey=[f"k{row} a" for row in range(600)],
    )
    assert set(drafted(tmp_path, export)[1]["columns"]) == set(STAGES)


def test_of_two_types_where_one_revises_the_other_neither_is_sure(tmp_path):
    frame = calls(200)
    revised = frame["type"].mask(np.arange(200) % 9 == 0, "Fall")
    text, _ = drafted(tmp_path, frame[STAGES].assign(Problem=frame["type"], Nature=revised))
    assert "# a guess: or 'Nature': one revises" in text.replace("'Problem'", "'Nature'")


def test_a_departure_is_from_the_station_or_the_scene_by_when_it_falls(tmp_path):
    frame = calls(200)
    export = frame[["received"]].assign(
        Departure=frame["received"] + pd.Timedelta(minutes=2),
        DepartWithPatient=frame["transport"],
        PatientAtDestination=frame["at_hospital"],
    )
    assert drafted(tmp_path, export)[1]["columns"] == {
        "received": "received",
        "en_route": "Departure",
        "transport": "DepartWithPatient",
        "at_hospital": "PatientAtDestination",
    }


@pytest.mark.parametrize(
    "columns",
    [
        {"Latitude": 47_606_200, "Longitude": -122_332_100},
        {"Latitude": -122_332_100, "Longitude": 47_606_200},
        {"Location": "47606200, -122332100"},
        {"Location": "POINT (-122332100 47606200)"},
    ],
)
def test_millionths_of_a_degree_are_not_taken_for_a_projection(tmp_path, columns):
    text, draft = drafted(tmp_path, calls(20)[["received"]].assign(**columns))
    assert (draft["projection"], "# needed" in text) == ("microdegrees", False)
    rows = history_through_its_draft(tmp_path / "export.csv", tmp_path).calls
    assert rows.loc[0, ["latitude", "longitude"]].tolist() == [47.6062, -122.3321]


@pytest.mark.parametrize(("x", "y"), [(780_000, 26_750_000), (-13_618_000, 6_041_000)])
def test_whole_numbers_that_a_projection_could_give_are_asked_about(tmp_path, x, y):
    text, draft = drafted(tmp_path, calls(20)[["received"]].assign(X_COORD=x, Y_COORD=y))
    assert "projection" not in draft
    assert 'needed: the positions are not degrees; for millionths of one, "microdegrees"' in text


def test_with_no_unit_column_a_further_crew_is_no_repeat(tmp_path):
    stood_down = "7,2024-03-14 09:00,2024-03-14 09:01,,,2024-03-14 09:03"
    took = "7,2024-03-14 09:00,2024-03-14 09:03,2024-03-14 09:10,2024-03-14 09:30,2024-03-14 10:00"
    header = "type,call,received,dispatched,on_scene,transport,available"
    lines = [header, *(f"Fall,{row}" for row in (stood_down, took, took))]
    (tmp_path / "export.csv").write_text("\n".join(lines))
    history = read_history([tmp_path / "export.csv"])
    assert (len(history.calls), history.dropped) == (2, {"repeated": 1})
    assert labelled(history).rows[["hospitalized", "scene_minutes"]].values.tolist() == [[1, 20]]
