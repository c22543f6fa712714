import gzip
import io
import zipfile
from datetime import UTC, datetime

import pandas as pd
import pytest

from assistant.errors import InputError
from assistant.history.columns import segment_ids
from assistant.tables.export import write_csv
from assistant.tables.options import ReadOptions
from assistant.tables.reader import read_table
from assistant.text import decode

CLEAN = """Call Id,Place,Minutes,Received
007,Café Noël,12.5,2024-03-14 09:05:00
012,<b>Mill</b>,3,2024-03-15 23:30:00
"""
EXPECTED = (
    ["007", "012"],
    ["Café Noël", "<b>Mill</b>"],
    [12.5, 3],
    [datetime(2024, 3, 14, 9, 5, tzinfo=UTC), datetime(2024, 3, 15, 23, 30, tzinfo=UTC)],
)


def zipped(content):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as writer:
        writer.writestr("__MACOSX/._calls.csv", b"\0\5")
        writer.writestr("export/read me.txt", "Exported on Monday")
        writer.writestr("export/calls.csv", content)
    return archive.getvalue()


def saved_by_pandas(method, **options):
    frame = pd.read_csv(io.StringIO(CLEAN), dtype={"Call Id": str}, parse_dates=["Received"])
    file = io.BytesIO()
    getattr(frame, method)(file, index=False, **options)
    return file.getvalue()


AS_SAVED = {
    "clean": CLEAN.encode(),
    "utf-8 mark": CLEAN.encode("utf-8-sig"),
    "utf-16 tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "devanagari digits": CLEAN.replace("12.5", "१२.५").encode(),
    "old mac": CLEAN.replace("\n", "\r").encode(),
    "semicolons": ("sep=;\n" + CLEAN.replace(",", ";").replace("12.5", "12,5")).encode(),
    "title and gaps": ("Calls, March\n\n" + CLEAN.replace("\n012", "\n,,,\n\n012") + "\n").encode(),
    "headers": CLEAN.replace("Call Id,Place", " CALL_ID , place").encode(),
    "headers run together": CLEAN.replace("Call Id", "CallId").encode(),
    "padded with NUL": CLEAN.replace("007", "007\0\0").encode(),
    "pasted from a page": CLEAN.replace("é ", "e\u0301\xa0").encode(),
    "trailing commas": CLEAN.replace("00\n", "00,\n").encode(),
    "joined files": CLEAN.replace("012", CLEAN.splitlines()[0] + "\n012").encode(),
    "guarded zeros": CLEAN.replace("007", '="007"').encode(),
    "gzip": gzip.compress(CLEAN.encode()),
    "zip": zipped(CLEAN),
    "excel": saved_by_pandas("to_excel", startrow=2),
    "parquet": saved_by_pandas("to_parquet"),
}


@pytest.fixture
def table(tmp_path):
    def read(content, columns=(), **options):
        path = tmp_path / "calls.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(path, columns, ReadOptions(**options))

    return read


@pytest.mark.parametrize("how", AS_SAVED)
def test_a_file_reads_the_same_however_it_was_saved(table, how):
    read = table(AS_SAVED[how], ["call id", "place", "minutes", "received"])
    columns = (
        read.text("call id"),
        read.text("place"),
        read.numbers("minutes"),
        *read.times("received"),
    )
    assert tuple(map(list, columns)) == EXPECTED


@pytest.mark.parametrize(
    ("text", "encoding"),
    [("თბილისი", "utf-16"), ("देहरादून", "utf-8"), ("Скорая помощь на улице Ленина", "cp1251")],
)
def test_other_scripts_survive_in_cells_and_headers(table, text, encoding):
    assert list(table(f"{text},n\n{text},1\n".encode(encoding)).text(text)) == [text]


@pytest.mark.parametrize(
    "spelling",
    [
        "2024-03-14T21:05:00Z",
        "2024-03-14 22:05+01:00",
        "2024/03/14 21:05",
        "03/14/2024 09:05:00 PM",
        "14/03/2024 21:05",
        "14.03.24 21:05",
        "14-Mar-2024 21:05",
        "March 14, 2024 9:05 p.m.",
        "45365.878472222",
        "1710450300",
    ],
)
def test_the_usual_date_spellings(table, spelling):
    assert table(f'when,n\n"{spelling}",1\n').times("when")[0].iloc[0] == datetime(
        2024, 3, 14, 21, 5, tzinfo=UTC
    )


def test_an_ambiguous_date_names_the_flag_that_settles_it(table):
    content = "when,n\n01/02/2024,1\n"
    with pytest.raises(InputError, match=r"row 2, column 'when'.*--date-order"):
        table(content).times("when")
    assert table(content, date_order="day-first").times("when")[0].iloc[0].month == 2


def test_local_times_are_read_through_both_changes_of_daylight_saving(table):
    read = table("when,n\n2024-03-10 02:30,1\n2024-11-03 01:30,2\n", timezone="America/Chicago")
    assert [f"{moment:%H:%M}" for moment in read.times("when")[0]] == ["08:30", "06:30"]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ('"1,234.5"\n7', [1234.5, 7]),
        ('"1.234,5"\n7', [1234.5, 7]),
        ("1 234\n−5%", [1234, -0.05]),
        ('(122.41)\n122.5-\n"(1,234.5)"', [-122.41, -122.5, -1234.5]),
    ],
)
def test_numbers_with_separators(table, cells, expected):
    assert list(table(f"n\n{cells}\n").numbers("n")) == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Title\n\na,B\n1,2\n\n3,lots\n", "calls.csv, row 6, column 'B': 'lots' is not a number"),
        ("a,b\n1,(2)\n", "is not a number"),
        ("a,b\n1,2\n3,4,5\n", "row 3: more cells"),
        ('a,b\n1,2\n"3,4\n', "never closed"),
        ("a,c\n1,2\n", "no column 'b'. Its columns: a, c"),
        ("", "is empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(1, 200)), "not a table|not cp"),
        pytest.param(gzip.compress(CLEAN.encode())[:40], "cannot be unpacked", id="half a gzip"),
    ],
)
def test_errors_say_where(table, content, message):
    def read_b():
        read = table(content, ["a", "b"])
        return read.numbers(read.require("b"))

    with pytest.raises(InputError, match=message):
        read_b()


def test_exported_text_never_becomes_a_formula():
    stream = io.StringIO()
    write_csv(stream, ["id", "n"], [["=1+1", -2.5], ["@x", 1]])
    assert stream.getvalue() == "id,n\n'=1+1,-2.5\n'@x,1\n"


@pytest.mark.parametrize(
    ("name", "page"),
    [("Улица Ленина", "cp1251"), ("Αθήνα Πειραιάς", "cp1253"), ("Straße der Brüder", "cp1252")],
)
def test_a_few_words_in_a_long_table_settle_its_code_page(name, page):
    text = f"id,name\n1,{name}\n" + "2,Main Street\n" * 200
    assert decode(text.encode(page), "roads.csv") == text


def test_a_line_added_by_an_older_program_does_not_spoil_the_rest(caplog):
    content = "თბილისი\n".encode() + "Café".encode("cp1252")
    assert decode(content, "places.csv", has_flag=True) == "თბილისი\nCafé"
    assert "--encoding" in caplog.text


@pytest.mark.parametrize(
    "saved", ["449617649", "449617649.0", "449,617,649", "449.617.649,0", "449 617 649,00"]
)
def test_a_segments_id_survives_being_taken_for_a_number(saved):
    assert segment_ids(pd.Series([saved, "I-40 E", "007"])).tolist() == [
        "449617649",
        "I-40 E",
        "007",
    ]
