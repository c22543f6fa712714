import pandas as pd
import pytest

from assistant.tables.options import ReadOptions
from assistant.tables.reader import read_table


@pytest.mark.parametrize(
    ("cell", "local", "utc"),
    [
        ("01/13/2022 07:00:00 PM EST", None, "2022-01-14 00:00"),
        ("2022-11-06 01:30 EDT", "America/New_York", "2022-11-06 05:30"),
        ("2022-11-06 01:30 EST", "America/New_York", "2022-11-06 06:30"),
        ("2022-06-01 12:00 CST", "Asia/Shanghai", "2022-06-01 04:00"),
        ("2022-06-01 12:00 IST", "Europe/Dublin", "2022-06-01 11:00"),
        ("2022-06-01 12:00 GMT-0500", None, "2022-06-01 17:00"),
        ("Wed Jun  1 00:02:45 CEST 2022", None, "2022-05-31 22:02:45"),
    ],
)
def test_a_zone_is_read_by_its_abbreviation(tmp_path, cell, local, utc):
    (tmp_path / "calls.csv").write_text(f"call,received\nA,{cell}\n")
    table = read_table(tmp_path / "calls.csv", options=ReadOptions(timezone=local))
    assert table.times("received")[0].tolist() == [pd.Timestamp(utc, tz="UTC")]
