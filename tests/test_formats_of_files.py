"""The samples in `formats/2` that are no part of a centre's board. Never rewrite one."""

import shutil
import sqlite3
import typing
from contextlib import closing
from datetime import UTC, timedelta

import pytest

from assistant.centre.past.calls import read_history
from assistant.domain.bookmarks import Bookmark
from assistant.domain.events import AnyRecord
from assistant.feeds.update_files import UpdateFile
from assistant.storage.sqlite import SqliteStore
from models.calls.model import Part
from models.library import Models
from tests.support import ROOT, START, WEST, east
from ui.forms.draft_file import taking_over

SAMPLES = ROOT / "tests/formats/2"


def test_every_kind_of_record_has_a_sample():
    sampled = set()
    for path in SAMPLES.parent.glob("*/*.db"):
        with closing(sqlite3.connect(f"{path.as_uri()}?immutable=1", uri=True)) as database:
            sampled |= {kind for (kind,) in database.execute("SELECT kind FROM records")}
    assert sampled == {kind.__struct_config__.tag for kind in typing.get_args(AnyRecord)}


def test_a_watched_file_is_read_on_from_its_bookmark(tmp_path):
    with closing(SqliteStore(shutil.copyfile(SAMPLES / "watched.db", tmp_path / "w.db"))) as store:
        added = b'{"at": "2026-03-03T11:52:00Z", "unit": "M2", "status": "free"}\n'
        file = UpdateFile("today.jsonl", (SAMPLES / "inbox/today.jsonl").read_bytes() + added, True)
        (part,) = file.parts_after(store.records(Bookmark, lookup=file.opening), UTC, 10)
    assert [update.id for update in part.updates] == ["M2"]


def test_drafts_are_taken_over(tmp_path, town):
    with taking_over(shutil.copyfile(SAMPLES / "drafts/left.json", tmp_path / "left.json")) as left:
        new, edit = left
    call = new.call(town.board.settings)
    assert (call.type, call.place, call.notes) == ("Chest pain", "250 Main Street", "Side door")
    assert [*call.location, call.age] == pytest.approx([*east(2), 8 / 12], abs=1e-4)
    assert (edit.title, edit.typed.pickup) == ("Edit booking T1", "18:00")
    assert edit.booked_for == START + timedelta(hours=5)


def test_a_partial_call_model_and_a_severity_model_score_as_they_did():
    models = Models.load(SAMPLES / "trained")
    outlook = models.calls.outlook({"type": "Chest pain"})
    assert outlook.borrowed == (Part.HOSPITALIZATION,)
    assert outlook.scene.estimate == pytest.approx(20.294, abs=0.001)
    chances = models.severity.severe.of_each([{"delta_v_kmh": 20}, {"delta_v_kmh": 80}])
    assert chances == pytest.approx([0.005, 0.162], abs=0.001)


def test_a_mapping_with_a_day_a_projection_and_outcomes_in_words(tmp_path):
    (tmp_path / "calls.csv").write_text(
        "Day,Call,Sent,Outcome,Easting,Northing\n"
        "2026-03-13,23:58,00:01,Conveyed,339650,4873817\n"
        "2026-03-14,08:00,08:02,Refused,339650,4873817\n"
    )
    calls = read_history([tmp_path / "calls.csv"], SAMPLES / "calls.toml").calls
    assert (calls["dispatched"] - calls["received"]).dt.seconds.tolist() == [180, 120]
    assert calls["hospitalized"].tolist() == [1, 0]
    assert calls.loc[0, ["latitude", "longitude"]].tolist() == pytest.approx(WEST, abs=0.001)
