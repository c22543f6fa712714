"""Other centres' exports: outcomes in words, and positions however they are given."""

import sys

import pytest

from assistant.centre.past.calls import read_history
from assistant.centre.past.incidents import read_incidents
from assistant.errors import InputError
from assistant.history.outcomes import outcome_of
from assistant.tables.options import ReadOptions
from tests.support import east, grid_region

FERRY_BUILDING = pytest.approx([37.7955, -122.3937], abs=1e-4)


@pytest.fixture
def calls(tmp_path):
    def read(cells, mapping, top="", region=None):
        """The cells are in the column `it`, a row each, beside a time and two projected columns."""
        quoted = [cell.replace('"', '""') for cell in cells]
        rows = [f'2024-03-14 09:{n:02},"{cell}",6014535,2117657' for n, cell in enumerate(quoted)]
        (tmp_path / "calls.csv").write_text("\n".join(["at,it,x,y", *rows]), "utf-8")
        (tmp_path / "m.toml").write_text(
            f'timezone = "UTC"\n{top}\n[columns]\nreceived = "at"\n{mapping}', "utf-8"
        )
        return read_history([tmp_path / "calls.csv"], tmp_path / "m.toml", region=region).calls

    return read


def position(rows, row=0):
    return rows.loc[row, ["latitude", "longitude"]].tolist()


WORDINGS = {
    "yes": [
        *("T1: MEDIC TRANSPORT", "Treated, Transported by EMS", "Transported No Lights/Siren"),
        *("See and convey", "Refused care (with transport)", "CANCEL,ALS TRANSPORT"),
    ],
    "no": [
        *("Treated - no transport", "Patient refused transport", "Transport refused", "Refused"),
        *("Not conveyed", "Non-transport", "Treated, released", "UNIT DISREGARDED"),
        *("Dead at scene (without transport)", "No treatment/transport required"),
    ],
    "unknown": ["Duplicate", "Other", "Transported by private vehicle", "Cancel; duplicate", "17"],
}


@pytest.mark.parametrize("outcome", WORDINGS)
def test_what_a_disposition_says(outcome):
    assert [each for each in WORDINGS[outcome] if outcome_of(each) != outcome] == []


def test_a_table_of_outcomes_is_obeyed_and_unknown_is_not_no(calls, caplog):
    table = '[values.hospitalized]\nA = "yes"\nB = "no"\nC = "unknown"\n"B, late" = "no"'
    cells = ["a", "B", "C", "B;A", "B,C", "B, late", "Transported", ""]
    rows = calls(cells, f'hospitalized = "it"\n{table}')
    assert rows["hospitalized"].fillna(-1).tolist() == [1, 0, -1, 1, -1, 0, -1, -1]
    assert "1 hospitalized cells, such as 'Transported'" in caplog.text


def test_outcomes_with_no_table_are_judged_by_their_wording(calls, caplog):
    rows = calls(["Transported", "Refused", "Other"], 'hospitalized = "it"')
    assert rows["hospitalized"].fillna(-1).tolist() == [1, 0, -1]
    assert "[values.hospitalized]" in caplog.text


def test_a_position_in_one_cell(calls, caplog):
    cells = [
        "(37.7955, -122.3937)",
        "1 Market St\n(37.7955, -122.3937)",
        "POINT (-122.3937 37.7955)",
        "SRID=4326;point z(-122.3937 37.7955 3.5)",
        "SRID=2227;POINT(6014535 2117657)",
        "c(-122.3937, 37.7955)",
        '{"type": "Point", "coordinates": [-122.3937, 37.7955]}',
        "{'longitude': '-122.3937', 'latitude': '37.7955'}",
    ]
    rows = calls([*cells, "POINT EMPTY", "(0, 0)", "by the pier"], 'position = "it"')
    assert [position(rows, row) for row in range(len(cells))] == [FERRY_BUILDING] * len(cells)
    assert rows["latitude"].count() == len(cells)
    assert "'by the pier' is no position. Cells like this, left empty: 1." in caplog.text


@pytest.mark.parametrize("mapping", ['longitude = "x"\nlatitude = "y"', 'position = "it"'])
def test_a_position_in_a_named_projection(calls, mapping):
    rows = calls(["6014535, 2117657"], mapping, 'projection = "EPSG:2227"')
    assert position(rows) == FERRY_BUILDING


def test_a_projection_that_is_missing_unknown_or_not_installed(calls, caplog, monkeypatch):
    columns = 'longitude = "x"\nlatitude = "y"'
    calls([""], columns)
    assert "name it in the mapping" in caplog.text
    with pytest.raises(InputError, match="'feet' is not a known projection"):
        calls([""], columns, 'projection = "feet"')
    monkeypatch.setitem(sys.modules, "pyproj", None)
    with pytest.raises(InputError, match="needs the extra `maps`"):
        calls([""], columns, 'projection = "EPSG:2227"')


def test_a_region_places_only_the_addresses_that_it_is_sure_of(calls, caplog):
    cells = ["Main St / Avenue 3", "Main Street", "9 Nowhere Lane", ""]
    rows = calls(cells, 'place = "it"', region=grid_region())
    assert position(rows) == pytest.approx(list(east(3)), abs=1e-4)
    assert rows["latitude"].count() == 1
    assert "no position: 3. The region placed 1 of them" in caplog.text


def test_incidents_may_be_a_date_a_time_and_an_address(tmp_path):
    path = tmp_path / "crashes.csv"
    path.write_text("Date,Time,Address\n2024-03-14,0905,Main St & Avenue 3\n")
    [row] = read_incidents(path, None, ReadOptions(), region=grid_region()).rows.itertuples()
    assert str(row.time) == "2024-03-14 09:05:00"
    assert (row.latitude, row.longitude) == pytest.approx(east(3), abs=1e-4)


def test_a_mapping_from_a_later_release_asks_for_an_upgrade(calls):
    with pytest.raises(InputError, match=r"format 9\. Upgrade"):
        calls([""], "", "format = 9\nsomething_new = true")
