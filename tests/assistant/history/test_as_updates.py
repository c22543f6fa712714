from datetime import UTC

import pytest

from assistant.centre.past.calls import read_history
from assistant.feeds.updates import read_updates
from assistant.history.as_updates import as_updates, json_lines

HEADER = "call,unit,type,priority,received,dispatched,on_scene,transport,available,hospital"


@pytest.fixture
def converted(tmp_path):
    def convert(*rows):
        dated = (
            ",".join(f"2026-03-03 {cell}" if ":" in cell else cell for cell in row.split(","))
            for row in rows
        )
        (file := tmp_path / "calls.csv").write_text("\n".join([HEADER, *dated]))
        return as_updates(read_history([file]).calls)

    return convert


def story(updates):
    return [
        f"{each.at:%H:%M} {each.id} {getattr(each, 'status', None) or each.ending or each.priority}"
        for each in updates
    ]


def test_each_fact_is_told_when_it_became_known(converted):
    updates = converted(
        "7,M2,Fall,low,08:00,08:01,08:09,,08:20,",
        "7,M1,Stroke,high,08:00,08:12,08:18,08:30,09:00,General",
    )
    assert story(updates) == [
        *("08:00 7 low", "08:01 M2 assigned", "08:09 M2 on scene", "08:12 M1 assigned"),
        *("08:18 M1 on scene", "08:20 M2 free", "08:30 M1 transporting", "09:00 M1 free"),
        "09:00 7 transported",
    ]
    assert [each.status for each in updates if getattr(each, "hospital", None)] == ["transporting"]
    assert read_updates(json_lines(updates), UTC) == updates


def test_a_run_ends_by_the_next_and_a_time_that_runs_backwards_is_left_out(converted):
    updates = converted("1,M1,Fall,low,08:00,08:01,07:09,,08:30,", "2,M1,Fall,low,08:10,08:11,,,,")
    assert story(updates) == [
        *("08:00 1 low", "08:01 M1 assigned", "08:10 2 low"),
        *("08:11 M1 free", "08:11 1 closed", "08:11 M1 assigned"),
    ]


def test_later_calls_change_no_earlier_update(converted):
    first, second = "1,M1,Fall,low,08:00,08:01,08:09,,08:30,", "2,M2,Fall,low,12:00,12:01,,,12:30,"
    earlier = converted(first, second)
    assert "10:30 M1 out of service" in story(earlier)
    assert converted(first, second, "3,M1,Fall,low,13:00,13:01,,,13:30,")[: len(earlier)] == earlier
