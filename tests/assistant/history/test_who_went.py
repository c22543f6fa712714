import pytest

from assistant.centre.past.calls import read_history


def outcomes(tmp_path, header, rows):
    lines = [f"2025-01-02 10:00,Fall,2025-01-02 10:08,{row}" for row in rows]
    text = "\n".join([f"received,type,on_scene,{header}", *lines])
    (tmp_path / "calls.csv").write_text(text.replace("@", "2025-01-02 10:"))
    return read_history([tmp_path / "calls.csv"]).calls["hospitalized"].fillna(-1).tolist()


@pytest.mark.parametrize(
    ("header", "rows", "expected"),
    [
        ("call,transport", ["a,", "b,"], [-1, -1]),
        ("call,transport,at_hospital", ["a,,@40", "b,,"], [1, 0]),
        ("call,transport,at_hospital", ["a,@20,@40", "b,@20,"], [1, 0]),
        ("call,transport,at_hospital", ["a,@20,@40", "b,@20,", "c,,"], [1, 1, 0]),
        ("call,hospitalized", ["a,1", "b,"], [1, 0]),
        ("call,hospitalized", ["a,1", "b,", "c,0"], [1, -1, 0]),
    ],
    ids=["never kept", "only at hospital", "all leave", "some leave", "ticked", "both ways"],
)
def test_an_empty_cell_is_a_no_only_where_the_column_is_kept_that_way(
    tmp_path, header, rows, expected
):
    assert outcomes(tmp_path, header, rows) == expected
