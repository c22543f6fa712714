import json
from datetime import timedelta

import pytest

from assistant.cli.main import main
from tests.support import START, east, run


def when(minute):
    return (START + timedelta(minutes=minute)).isoformat().replace("+00:00", "Z")


def told(minute, km=None, **fields):
    return {"at": when(minute), **(east(km)._asdict() if km is not None else {}), **fields}


def call(minute, id, km, type="Injury", **fields):
    return told(minute, km, case=id, type=type, place=f"{km} km Rd", **fields)


def status(minute, unit, status, case=None):
    return told(minute, unit=unit, status=status, **({"case": case} if case else {}))


FLEET = [
    told(0, 0, unit="M1", kind="ALS", status="free"),
    told(0, 10, unit="M2", kind="ALS", status="free"),
]
# The far unit is sent to the first call, and the only free one to the second.
SHIFT = [
    *FLEET,
    call(1, "A1", 1),
    status(2, "M2", "assigned", "A1"),
    status(3, "M2", "en route"),
    call(4, "A2", 2),
    status(5, "M1", "assigned", "A2"),
    status(10, "M1", "on scene"),
    status(16, "M2", "on scene"),
    status(30, "M2", "transporting"),
    status(35, "M1", "free"),
    told(35, case="A2", ending="treated"),
    status(60, "M2", "free"),
    told(60, case="A1", ending="transported"),
]
EXPORT = """\
call,unit,type,priority,received,dispatched,on_scene,transport,available,latitude,longitude
1,M1,Fall,low,2026-03-03 08:00,2026-03-03 08:01,2026-03-03 08:09,,2026-03-03 08:30,44.0,-101.0
2,M2,Fall,low,2026-03-03 08:10,2026-03-03 08:11,2026-03-03 08:19,,2026-03-03 08:40,44.0,-100.9
3,M2,Fall,low,2026-03-03 09:00,2026-03-03 09:01,2026-03-03 09:15,,2026-03-03 09:30,44.0,-101.01
4,M3,Fall,low,2026-03-03 15:00,2026-03-03 15:01,2026-03-03 15:05,,2026-03-03 15:30,44.0,-101.0
"""


@pytest.fixture
def shadow(tmp_path):
    def play(content, *flags):
        is_export = isinstance(content, str)
        file = tmp_path / ("calls.csv" if is_export else "updates.jsonl")
        file.write_text(content if is_export else "\n".join(map(json.dumps, content)))
        return json.loads(run(main, "shadow", file, "--json", *flags).stdout)

    return play


def choices(result):
    return [(each["case"], each["sent"], each["advised"]) for each in result["decisions"]]


def without(export, *columns):
    rows = [line.split(",") for line in export.splitlines()]
    kept = [at for at, title in enumerate(rows[0]) if title not in columns]
    return "\n".join(",".join(row[at] for at in kept) for row in rows)


def test_each_assignment_is_set_beside_the_advice_and_the_estimates_are_checked(shadow):
    result = shadow(SHIFT)
    assert choices(result) == [("A1", "M2", "M1"), ("A2", "M1", "M1")]
    first = result["decisions"][0]
    assert (first["at"], first["actual_minutes"], result["cases"]) == (when(2), 14, [])
    assert first["minutes_at_stake"] == first["sent_minutes"] - first["advised_minutes"] > 5
    assert (result["agreement"]["agreed_share"], result["worth_a_look"]) == (0.5, [first])
    arrival, scene, hospital = result["estimates"].values()
    assert (arrival["baseline_error"], scene["baseline_error"]) == (4.5, 5.5)
    assert (hospital["cases"], hospital["actual"]) == (2, 0.5)


def test_a_unit_that_came_sooner_than_the_advised_one_could_is_not_worth_a_look(shadow):
    result = shadow([*SHIFT[:4], status(3, "M2", "on scene")])
    assert (result["agreement"]["sooner"], result["worth_a_look"]) == (1, [])


def test_an_id_that_is_used_again_lends_no_outcome_to_its_earlier_case(shadow):
    again = [call(600, "A1", 3), status(601, "M2", "assigned", "A1"), status(610, "M2", "on scene")]
    result = shadow([*SHIFT, *again])
    assert [each["actual_minutes"] for each in result["decisions"]] == [None, 5, 9]
    assert [each["id"] for each in result["cases"]] == ["A1"]


def test_a_stray_date_upsets_no_other_decision(shadow):
    strays = [{**FLEET[0], "at": f"{year}-01-01T00:00:00Z"} for year in ("0001", "1970", "9999")]
    assert choices(shadow([*strays, *SHIFT])) == choices(shadow(SHIFT))


def test_the_order_of_the_file_and_its_repeats_change_nothing(shadow):
    assert shadow([*SHIFT, *SHIFT[2:7]][::-1])["decisions"] == shadow(SHIFT)["decisions"]


def test_the_future_changes_no_earlier_decision(shadow):
    def first(updates):
        return shadow(updates)["decisions"][0] | {"actual_minutes": None}

    other = [
        told(2.5, 9, case="A1", priority="high"),
        told(2.5, 1, unit="M3", kind="ALS", status="free"),
        told(2.5, 30, unit="M1"),
    ]
    assert first(SHIFT) == first(SHIFT[:4]) == first([*SHIFT[:4], *other])


@pytest.mark.parametrize(
    ("updates", "advised", "why"),
    [
        ([call(1, "A1", 1), status(2, "M2", "en route", "A1")], "M1", None),
        ([call(1, "A1", 1), status(9, "M2", "on scene", "A1")], "M1", "told-late"),
        ([call(1, "A1", 1), status(2, "M9", "assigned", "A1")], "M1", "unit-unknown"),
        ([status(2, "M2", "assigned", "A1"), call(3, "A1", 1)], None, "case-unknown"),
        ([call(1, "A1", None), status(2, "M2", "assigned", "A1")], "M1", "case-unplaced"),
        ([*SHIFT[2:4], status(3, "M1", "assigned", "A1")], None, "not-needed"),
        ([*SHIFT[2:6], status(5, "M2", "assigned", "A2")], "M1", "unit-busy"),
        (
            [
                call(1, "A1", 1),
                told(1, unit="M9", status="free"),
                status(2, "M9", "assigned", "A1"),
            ],
            "M1",
            "unit-unplaced",
        ),
        (
            [call(1, "A1", 1), told(1, case="A1", ending="cancelled"), SHIFT[3]],
            None,
            "case-unknown",
        ),
    ],
)
def test_an_assignment_that_cannot_be_judged_is_listed_and_counted(shadow, updates, advised, why):
    result = shadow([*FLEET, *updates])
    last = result["decisions"][-1]
    assert (last["advised"], last["unjudged"]) == (advised, why)
    assert result["unjudged"] == ({why: 1} if why else {})


def test_open_cases_have_the_consoles_advice_alarms_and_duplicates_at_the_time_asked(shadow):
    updates = [*FLEET, call(1, "A1", 1, "Sick person"), call(2, "A2", 1, priority="medium")]
    updates += [status(40, "M1", "assigned", "A1")]
    assert shadow(updates, "--until", when(2))["cases"] == [
        {"id": "A1", "advised": ["M2"], "alarming": False, "maybe_same_as": ["A2"]},
        {"id": "A2", "advised": ["M1"], "alarming": False, "maybe_same_as": ["A1"]},
    ]
    later = shadow(updates, "--until", when(30))
    assert ([each["alarming"] for each in later["cases"]], later["decisions"]) == ([True] * 2, [])
    assert shadow(updates, "--until", when(-5))["cases"] == []


def test_an_export_knows_a_unit_only_from_its_first_run_until_it_falls_silent(shadow):
    result = shadow(EXPORT)
    assert choices(result) == [
        ("1", "M1", None),
        ("2", "M2", "M1"),
        ("3", "M2", "M1"),
        ("4", "M3", None),
    ]
    assert result["decisions"][2]["position_guessed"]
    assert any("does not say where units waited" in note for note in result["notes"])
    assert choices(shadow(EXPORT, "--off-duty-after", 12))[3] == ("4", "M3", "M1")


def test_an_export_saved_as_updates_gives_the_same_decisions(shadow, tmp_path):
    decisions, saved = shadow(EXPORT)["decisions"], tmp_path / "saved.jsonl"
    run(main, "shadow", tmp_path / "calls.csv", "--write-updates", saved)
    assert json.loads(run(main, "shadow", saved, "--json").stdout)["decisions"] == decisions


@pytest.mark.parametrize("columns", [["unit"], ["latitude", "longitude"]])
def test_an_export_without_units_or_positions_still_checks_the_time_on_scene(shadow, columns):
    result = shadow(without(EXPORT, *columns))
    assert (len(result["decisions"]), result["agreement"]["judged"]) == (4, 0)
    assert (result["estimates"]["arrival"], result["estimates"]["scene"]["runs"]) == (None, 4)


def test_what_an_export_does_not_record_is_not_checked(shadow):
    result = shadow(without(EXPORT, "transport", "available"))
    assert (result["estimates"]["scene"], result["estimates"]["hospital"]) == (None, None)


def test_a_unit_that_was_free_before_it_was_sent_has_no_time_on_scene(shadow):
    result = shadow(EXPORT.replace("2026-03-03 08:30", "2026-03-02 08:30"))
    assert result["estimates"]["scene"]["runs"] == 3


def test_when_nothing_can_be_judged_the_first_line_says_why(tmp_path):
    (tmp_path / "calls.csv").write_text(without(EXPORT, "latitude", "longitude"))
    first_line = run(main, "shadow", tmp_path / "calls.csv").stdout.splitlines()[0]
    assert first_line.endswith("0 of 4. Most often: the case had no position.")


def test_a_priority_that_was_set_afterwards_is_not_used(shadow, tmp_path):
    columns = {title: title for title in EXPORT.split()[0].split(",")}
    lines = (f'{k} = "{v}"' for k, v in (columns | {"priority": "final_priority"}).items())
    (mapping := tmp_path / "mapping.toml").write_text("[columns]\n" + "\n".join(lines))
    export = EXPORT.replace("priority", "final_priority").replace("low", "high")
    result = shadow(export, "--mapping", mapping)
    assert {each["priority"] for each in result["decisions"]} == {"medium"}
    assert any("final_priority" in note for note in result["notes"])


def test_a_translation_and_a_list_of_stations_are_applied(shadow, tmp_path):
    (words := tmp_path / "words.toml").write_text(
        'format = 1\n[statuses]\nZ4 = "assigned"\nZ1 = "free"\n'
    )
    (stations := tmp_path / "stations.csv").write_text(f"name,lat,lon\nWest,{east(0)}\n")
    updates = [FLEET[1], told(0, unit="M1", kind="ALS", status="Z1", station="West")]
    updates += [call(1, "A1", 1), status(2, "M2", "Z4", "A1")]
    result = shadow(updates, "--translation", words, "--stations", stations)
    assert (choices(result), result["misfits"]) == ([("A1", "M2", "M1")], [])


def test_the_report_keeps_the_feeds_words_as_text_and_says_what_did_not_fit(shadow, tmp_path):
    updates = [*FLEET, call(1, "A1", 1, "<b>Fall"), "nonsense", *SHIFT[3:]]
    shadow(updates, "--out", tmp_path / "report.html")
    html = (tmp_path / "report.html").read_text(encoding="utf-8")
    for words in ("&lt;b&gt;Fall", "do not add up to a saving", "did not fit", "straight lines"):
        assert words in html


def test_it_says_when_the_model_learned_from_the_same_days(shadow):
    assert not any("same days" in note for note in shadow(EXPORT)["notes"])
    assert any("same days" in note for note in shadow(EXPORT.replace("2026", "2018"))["notes"])


def test_bad_input_is_named(tmp_path):
    (file := tmp_path / "updates.jsonl").write_text('{"unit": "M1"}')
    assert "updates.jsonl holds no updates" in run(main, "shadow", file, expect=1).stderr
    file.write_text(json.dumps(FLEET))
    assert "--until is 'noon'" in run(main, "shadow", file, "--until", "noon", expect=1).stderr
    assert "--translation" in run(main, "shadow", file, "--mapping", file, expect=1).stderr
    assert "overwrite" in run(main, "shadow", file, "--out", file, expect=1).stderr
