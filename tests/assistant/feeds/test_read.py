import contextlib
import json
from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from assistant.cli.main import main
from assistant.errors import InputError, OverLimitError
from assistant.feeds.osmand import read_position
from assistant.feeds.read import read_message, read_or_keep
from assistant.points import Point
from tests.messages import AML, ELS, EVERY_FORMAT, MSD, PIDF, VEDS, msd, multipart
from tests.support import run


@pytest.fixture
def example(shared):
    return lambda name: read_message((shared / "messages" / name).read_bytes())


@pytest.mark.parametrize(
    ("name", "location", "accuracy"),
    [
        ("msd-v3.hex", (52.22123, 5.2387), 150),
        ("msd-v2.hex", (5.2387, 52.22123), 150),
        ("msd-v2-test-call.hex", None, None),
        ("els-https.txt", (55.85732, -4.26325), 10.4),
        ("els-https-signed.txt", (0.85732, -4.26325), 10.4),
        ("aml-v1.txt", (51.53321, -0.12601), 14),
        ("aml-v1-no-fix.txt", None, None),
        ("aml-v2.txt", (-37.42175, -122.08461), 2000.1),
        ("pidf-lo/DeviceCircleWithConfidence.xml", (41.760537, -88.261914), 50),
        ("pidf-lo/DeviceDynamicOnly1.xml", None, None),
        ("pidf-lo/RFC5491TuplePointLocation.xml", (37.775, -122.419444), None),
        ("pidf-lo/rfc8148.xml", (-34.407, 150.883), None),
    ],
)
def test_the_published_examples_give_their_known_positions(example, name, location, accuracy):
    read = example(name)
    assert read.location == (location and pytest.approx(location, abs=1e-5))
    assert read.accuracy_m == accuracy


def test_shapes_and_addresses_in_pidf(example):
    mast, band = Point(-43.5723, 153.2176), example("pidf-lo/RFC5491TupleArcBandLocation.xml")
    assert mast.offsets_km(band.location)[0] == pytest.approx((1.94, 3.35), abs=0.01)
    assert example("pidf-lo/RFC5491TuplePolygonLocation.xml").location == pytest.approx(
        (43.278, -73.272), abs=0.001
    )
    assert example("pidf-lo/DeviceCivicLocation.xml").place == "2106 E NEW YORK ST, AURORA, IL"


def test_what_an_ecall_says(example):
    real, older, test = map(example, ("msd-v3.hex", "msd-v2.hex", "msd-v2-test-call.hex"))
    assert real.time == datetime(2020, 1, 25, 22, 45, 31, tzinfo=UTC)
    assert (real.facts, real.hazards) == ({"body": "car", "occupants": 2}, ("Electric vehicle",))
    assert (real.source, real.test, real.asks_for_help) == (
        "vehicle ECALLEXAMPLE02020",
        False,
        False,
    )
    assert older.hazards == ()
    assert (test.test, test.asks_for_help, test.time, test.facts) == (
        True,
        True,
        None,
        {"body": "van"},
    )


def test_an_ecall_reads_the_same_as_bytes_and_as_hex():
    assert read_message(MSD) == read_message(MSD.hex(" ").upper().encode() + b"\r\n")
    assert read_message(MSD + b"\0\0").location == pytest.approx((44, -101))


def test_a_phone_is_a_crash_report_only_with_a_crash_time():
    crash, caller = read_message(ELS), read_message(ELS.replace(b"adr_carcrash_time", b"time"))
    assert (crash.asks_for_help, caller.asks_for_help, caller.locates_caller) == (False, True, True)
    assert ("blood_group", "O+") in crash.details


def test_veds_takes_its_position_from_the_pidf_beside_it(shared, tmp_path):
    files = [shared / "messages" / name for name in ("veds-3.1.xml", "pidf-lo/rfc8148.xml")]
    (tmp_path / "invite").write_bytes(multipart(*(file.read_bytes() for file in files)))
    for given_files in (files, files[::-1], [tmp_path / "invite"]):
        result = json.loads(run(main, "score", *given_files, "--json").stdout)
        assert (result["latitude"], result["longitude"], result["level"]) == (
            -34.407,
            150.883,
            "vehicle",
        )


def test_a_test_call_stays_a_test_with_a_position_attached():
    assert read_message(multipart(msd(test=True), PIDF)).test


def test_a_damaged_part_is_not_hidden_by_a_good_one():
    read = read_message(multipart(VEDS[:-20], PIDF))
    assert read.location
    assert "malformed" in read.problem


@pytest.mark.parametrize(
    ("message", "advice"),
    [(msd(test=True, automatic=False), "wait"), (msd(automatic=False), "send"), (AML, "send")],
)
def test_score_never_sends_to_a_test_and_always_to_a_person(tmp_path, message, advice):
    (tmp_path / "message").write_bytes(message)
    assert (
        json.loads(run(main, "score", tmp_path / "message", "--json").stdout)["recommendation"]
        == advice
    )


@st.composite
def damaged(draw, message):
    content = bytearray(message[: draw(st.integers(0, len(message)) | st.just(len(message)))])
    for at, junk in draw(
        st.lists(
            st.tuples(
                st.integers(0, len(message)),
                st.binary(max_size=3) | st.sampled_from([b"9" * 30, b"nan", b"-", b"e9"]),
            ),
            max_size=4,
        )
    ):
        content[at : at + 1] = junk
    return bytes(content)


@pytest.mark.parametrize("format", EVERY_FORMAT)
@given(data=st.data())
def test_a_cut_or_mutated_message_is_read_or_kept_and_never_plotted_wrongly(models, format, data):
    with contextlib.suppress(OverLimitError):
        read = read_or_keep(data.draw(damaged(EVERY_FORMAT[format])))
        assert read.location is None or (read.location != (0, 0) and not read.location.objection())
        assert 0 < models.crash.score(read.facts, 0.15).estimate < 1


@given(
    damaged(
        b'{"device_id":"M1","location":{"timestamp":"2025-06-15T13:45:12Z","coords":{"latitude":44,"longitude":-101}}}'
    )
    | damaged(b"id=M1&lat=44&lon=-101&timestamp=1377177267")
)
def test_a_cut_or_mutated_position_is_read_or_refused(body):
    with contextlib.suppress(InputError):
        position = read_position("", body, UTC)
        assert position.unit
        assert position.location is None or not position.location.objection()


def test_the_published_tracker_examples(shared):
    queries = (shared / "messages/osmand-queries.txt").read_text().split()
    with pytest.raises(InputError, match="no id"):
        read_position(queries.pop(1)[2:], b"", UTC)
    positions = [read_position(query[2:], b"", UTC) for query in queries]
    assert [each.location is None for each in positions] == [True] + [False] * 9
    assert [each.time.year for each in positions[:4]] == [2013, 2016, 2015, 2014]
    first = read_position("", (shared / "messages/osmand.jsonl").read_bytes().splitlines()[0], UTC)
    assert (first.unit, first.location) == ("48241179", (37.4219983, -122.084))


@pytest.mark.parametrize("content", [b"\xff\xfe{\x00\x00\xd8", b"caf\xe9 \x81\x8d\xff", b"caf\xe9"])
def test_a_message_in_a_bad_encoding_suggests_no_flag_as_none_would_help(content, caplog):
    assert "--encoding" not in read_or_keep(content).problem + caplog.text
