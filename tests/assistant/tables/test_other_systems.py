"""Tables as R, SAS, Oracle and Asian editions of Windows write them."""

from datetime import UTC, datetime

import pytest

from assistant.errors import InputError
from assistant.tables.options import ReadOptions
from assistant.tables.reader import read_table


@pytest.fixture
def table(tmp_path):
    def read(text, encoding="utf-8", **options):
        path = tmp_path / "calls.csv"
        path.write_bytes(text.encode(encoding))
        return read_table(path, (), ReadOptions(**options))

    return read


def cells(table):
    return table.cells.fillna("").to_dict("list")


def moments(columns):
    return [column.dt.strftime("%d %H:%M:%S").fillna("").tolist() for column in columns]


def test_a_pair_without_quotes_stays_one_cell_under_the_true_header(table, caplog):
    read = table(
        '"","note","geometry","n"\n"1","a,c(1, 2),b",c(-84.5, 39.1),7\n"2",NA,NA,8\n'
        '"3","two\nlines",(39.2, -84.6),9\n'
    )
    assert cells(read) == {
        "note": ["a,c(1, 2),b", "", "two\nlines"],
        "geometry": ["c(-84.5, 39.1)", "", "(39.2, -84.6)"],
        "n": ["7", "8", "9"],
    }
    assert not caplog.text


@pytest.mark.parametrize("row", ["1, c(-84.5, 39.1)", '"1","c(-84.5"," 39.1)"'])
def test_a_pair_is_joined_after_the_file_was_saved_again(table, row):
    assert cells(table(f"n,at\n{row}\n")) == {"n": ["1"], "at": ["c(-84.5, 39.1)"]}


@pytest.mark.parametrize(
    "text",
    [
        '"kind","age"\n"1","Fall",70\n"2","Burn",8\n',
        "kind\tage\n4\tFall\t70\n9\tBurn\t8\n",
        'kind,time,age\n"a","Fall",09:30,70\n"b","Burn",10:15,8\n',
    ],
)
def test_row_names_are_left_out_with_a_warning(table, caplog, text):
    read = cells(table(text))
    assert (read["kind"], read["age"]) == (["Fall", "Burn"], ["70", "8"])
    assert "row's name" in caplog.text


@pytest.mark.parametrize(
    "text", ["id,street\n1,Elm,East\n2,Oak,West\n", "serial,time\n1,09:30,x\n2,10:15,y\n"]
)
def test_a_cell_too_many_at_the_end_is_not_taken_for_a_row_name(table, text):
    with pytest.raises(InputError, match="row 2: more cells"):
        table(text)


def test_an_untitled_first_column_does_not_hide_the_header(table):
    assert cells(table(",kind,town\na,Fall,Ely\n")) == {"kind": ["Fall"], "town": ["Ely"]}


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("March calls\n\nid,kind\n1,Fall\n", "skipped: 1, starting with 'March calls'"),
        ("1,Fall,2024-03-01\n2,Burn,2024-03-02\n", "row 1 is taken for the header, but it looks"),
        ("id,kind\n1,Fall\nid,kind\n2,Burn\n", "repeat the header, skipped: 1"),
    ],
)
def test_a_skipped_row_or_a_doubtful_header_is_never_silent(table, caplog, text, warning):
    table(text)
    assert warning in caplog.text


@pytest.mark.parametrize(
    "spelling",
    [
        "01OCT22:14:45:00",
        "01OCT22:14:45",
        "01oct2022:14:45:00.000",
        "01-OCT-22 02.45.00.000000000 PM",
        "01-OCT-2022 09.45.00.000000 AM -05:00",
        "Oct  1 2022  2:45:00:000PM",
        "10/01/2022 02:45:00 PM +0000",
        "20221001144500",
        "202210011445",
        "2022-10-01 1445",
        "44835.614583333",
        "1664635500",
        "1664635500000",
        "1664635500000.0",
    ],
)
def test_the_times_of_databases(table, spelling):
    [times] = table(f"when,n\n{spelling},1\n", date_order="month-first").times("when")
    assert times.tolist() == [datetime(2022, 10, 1, 14, 45, tzinfo=UTC)]


@pytest.mark.parametrize(
    "never",
    [
        *("NULL", "NA", "N/A", "\\N", ".", "0", "1900-01-01 00:00:00.000", "01JAN1900:00:00:00"),
        *("12/30/1899", "0000-00-00 00:00:00", "0001-01-01T00:00:00", "9999-12-31", "1/1/1970"),
    ],
)
def test_a_time_that_never_came_is_empty(table, never):
    read = table(f"a,b\n2024-03-14 09:05,{never}\n2024-03-14 09:06,{never}\n")
    assert moments(read.timeline("a", "b")) == [["14 09:05:00", "14 09:06:00"], ["", ""]]


def test_na_is_a_code_among_codes_unless_the_file_uses_it_for_nothing(table):
    codes = "id,province,age\n1,NA,{}\n2,RM,40\n3,MI,50\n"
    assert cells(table(codes.format("")))["province"] == ["NA", "RM", "MI"]
    assert cells(table(codes.format("NA")))["province"] == ["", "RM", "MI"]


@pytest.mark.parametrize(
    "clocks",
    [
        "23:58:00,23:57:00,00:06:00",
        "11:58 PM,11:57 PM,12:06 AM",
        "2358,2357,6",
        "0.998611111,0.997916667,4.166667E-03",
        "1899-12-30 23:58:00,1899-12-30 23:57:00,1899-12-30 00:06:00",
        "2024-03-14 23:58,23.57,0h06",
    ],
)
def test_times_of_day_cross_midnight_and_a_slow_clock_gains_no_day(table, clocks):
    read = table(f"day,a,b,c\n14/03/2024,{clocks}\n")
    assert moments(read.timeline("a", "b", "c", date="day")) == [
        ["14 23:58:00"],
        ["14 23:57:00"],
        ["15 00:06:00"],
    ]


@pytest.mark.parametrize("day", ["2024-03-14", "2024-03-14T00:00:00Z", "45365", "14MAR2024"])
def test_times_of_day_are_local_and_may_have_lost_their_zeros(table, day):
    read = table(f"day,a,b\n{day},2,235958\n{day},91500,92001\n", timezone="America/Chicago")
    assert moments(read.timeline("a", "b", date="day")) == [
        ["14 05:00:02", "14 14:15:00"],
        ["14 04:59:58", "14 14:20:01"],
    ]


def test_midnight_written_for_never_is_empty(table, caplog):
    read = table("a,b\n" + "2024-03-14 09:00,00:00:00\n" * 3 + "2024-03-14 09:00,09:30:00\n")
    assert moments(read.timeline("a", "b"))[1] == ["", "", "", "14 09:30:00"]
    assert "midnight is too common" in caplog.text


def test_a_time_of_day_with_no_date_says_what_to_add(table):
    with pytest.raises(InputError, match=r"row 2, column 'a': '09:30' has no date.*`date`"):
        table("a,n\n09:30,1\n").timeline("a")


@pytest.mark.parametrize(
    ("page", "places"),
    [
        ("gbk", ["北京市朝阳区", "人民医院"]),
        ("gbk", ["中山路", "胸痛"]),
        ("cp932", ["東京都新宿区", "さくら病院"]),
        ("cp932", ["横浜", "転倒"]),
        ("cp949", ["서울특별시 강남구", "중앙병원"]),
        ("cp950", ["臺北市中正區", "仁愛醫院"]),
        ("cp1251", ["УЛИЦА ЛЕНИНА", "ОМСК"]),
        ("cp1252", ["St John’s", "Ærøskøbing"]),
    ],
)
def test_a_few_words_settle_an_asian_code_page(table, page, places):
    rows = "".join(f"{place},1\n" for place in [*places, *["Main Street"] * 100])
    assert table(f"place,n\n{rows}", page).text("place").tolist()[:2] == places
