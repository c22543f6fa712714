import hmac
from urllib.parse import urlencode

import pytest

from assistant.centre.commands.access import AddToken
from assistant.centre.commands.intake import SubmitMessage
from assistant.domain.credentials import hash_of
from assistant.domain.pooling import pooled
from assistant.domain.roles import Actor, Role
from assistant.feeds.read import read_message
from assistant.feeds.signatures import checked
from tests.messages import AML, SECONDS
from tests.support import START, WEST, east

IMEI = "490154203237518"
EITHER_ORDER = pytest.mark.parametrize("order", [1, -1])


def els(at=WEST, metres=5, fixed=10, began=0, **more):
    fields = {"time": (SECONDS + began) * 1000, "location_time": (SECONDS + fixed) * 1000}
    fields |= {"location_latitude": at.latitude, "location_longitude": at.longitude}
    return urlencode(fields | {"location_accuracy": metres, "device_imei": IMEI, **more}).encode()


def signed(body, key):
    return body + b"&hmac=" + hmac.new(key, body, "sha1").hexdigest().encode()


def one_report(town, messages):
    town.do(*map(SubmitMessage, messages))
    (report,) = town.board.reports.values()
    return report.crash


CRASH = els(adr_carcrash_time=(SECONDS - 30) * 1000)
SMS = f'A"ML=1;lt=44;lg=-101;rd=5;top={START:%Y%m%d%H%M}15;pm=G;ei={IMEI}'.encode()


@EITHER_ORDER
@pytest.mark.parametrize("fixed", [1, 30])
def test_a_good_fix_is_never_lost_to_a_cells(town, order, fixed):
    cell = els(east(3), 4000, fixed, location_source="cell")
    crash = one_report(town, [cell, els(location_source="gps")][::order])
    assert (crash.location, crash.accuracy_m, dict(crash.details)["Position"]) == (
        WEST,
        5,
        "by gps",
    )


@EITHER_ORDER
def test_a_caller_on_the_move_is_at_the_latest_fix(town, order):
    assert one_report(town, [els(), els(east(3), 12, fixed=150)][::order]).location == east(3)


@EITHER_ORDER
@pytest.mark.parametrize("twin", [SMS, els(fixed=20)])
def test_the_other_messages_of_a_crash_call_are_not_a_person_asking(town, order, twin):
    messages = [CRASH, twin][::order]
    for crash in (one_report(town, messages), pooled([*map(read_message, messages)])):
        assert (crash.is_request, crash.locates_caller) == (False, False)


@EITHER_ORDER
def test_a_second_call_from_the_phone_is_a_person_asking(town, order):
    assert one_report(town, [CRASH, SMS, els(began=60, fixed=65)][::order]).is_request


@pytest.mark.parametrize("header", [b"", bytes.fromhex("06050416df0000")])
def test_a_data_sms_reads_as_its_text(header):
    bits = sum(letter << 7 * at for at, letter in enumerate(AML))
    packed = header + bits.to_bytes(-(-7 * len(AML) // 8), "little")
    assert read_message(packed) == read_message(packed.hex().encode()) == read_message(AML)


def test_unknown_keys_are_shown_and_later_erased():
    read = read_message(els(adr_fall_time=7, med_info="asthma", location_floor="M", source="SMS"))
    assert {("adr_fall_time", "7"), ("med_info", "asthma")} <= {*read.details}
    assert (read.access, dict(read.details)["Made by"]) == ("floor M", "text message")
    assert "asthma" not in repr(read.forgotten())


@pytest.mark.parametrize(
    ("forged", "doubt"), [(signed(els(east(1)), b"other"), "wrong"), (els(east(1)), "missing")]
)
def test_a_message_that_fails_its_hmac_is_shown_and_changes_no_signed_one(town, forged, doubt):
    town.do(AddToken("android", Role.FEED, hash_of("secret"), "key"))
    messages = map(SubmitMessage, (signed(els(), b"key"), forged))
    town.do(*messages, actor=Actor("android", Role.FEED))
    genuine, doubted = (report.crash for report in town.board.reports.values())
    assert (genuine.location, genuine.problem) == (WEST, "")
    assert doubted.is_request
    assert f"hmac is {doubt}" in doubted.problem


def test_the_published_signature_is_accepted(shared):
    content = (shared / "messages/els-https-signed.txt").read_bytes()
    assert not checked(read_message(content), content, "AML").problem
