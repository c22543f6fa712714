import json
from datetime import timedelta
from zoneinfo import ZoneInfo

import pytest

from assistant.centre.commands.following import FollowUpdates, SetFollowing
from assistant.feeds.updates import read_updates
from tests.support import START, WEST, east
from ui.board.alarm_words import alarm_words

LONG = "urn:emergency:uid:incidentid:20260301004417:cad.county.example"
ELSEWHERE = "follows another dispatch system"


def case(id, at=WEST, **fields):
    return {"case": id, "type": "Injury", "latitude": at[0], "longitude": at[1]} | fields


@pytest.fixture
def hear(operator, town):
    def hear(*updates):
        sent = json.dumps([{"at": START.isoformat()} | each for each in updates]).encode()
        command = FollowUpdates(tuple(read_updates(sent, ZoneInfo("UTC"))))
        operator.meanwhile(lambda: town.do(command))

    return hear


def test_the_console_says_that_it_follows_and_offers_no_dispatching(operator, hear):
    console = operator.console
    assert not console.following.isVisible()
    hear(case("A17"))
    operator.press("J")
    operator.until(lambda: operator.desk.detail)
    assert console.following.isVisible()
    assert console.following.heard.text().startswith("Last heard")
    assert operator.desk.detail.units[0].advised
    assert not (console.advice.accept.isVisible())
    assert not (console.advice.override.isVisible())
    assert "assign" not in console.commands.complete("a").choices
    for key, why in (
        dict.fromkeys("AONUV", ELSEWHERE) | dict.fromkeys("EXI", "Change it there")
    ).items():
        operator.desk.say("")
        operator.press(key)
        operator.sees(why)
    assert not (console.form.isVisible())
    assert not (operator.board.unit("M1").case)


def test_a_quiet_feed_sounds_and_stays_marked_until_it_is_heard(operator, town, hear):
    hear()
    operator.command("quiet-limit 2")
    operator.until(lambda: operator.board.following.quiet_minutes == 2)
    town.wait(3)
    operator.until(lambda: operator.console.siren.is_sounding)
    operator.press("Space")
    operator.until(lambda: not operator.desk.alarms)
    assert "may be out of date" in operator.console.following.heard.text()
    hear()
    operator.until(lambda: operator.console.following.heard.text().startswith("Last heard"))


def test_turning_following_on_is_not_taken_for_a_word_from_the_feed(operator, hear):
    heard = operator.console.following.heard
    operator.command("following on")
    operator.until(lambda: operator.desk.is_following)
    assert heard.text().startswith("Nothing heard yet")
    hear()
    operator.until(lambda: heard.text().startswith("Last heard"))


def test_acknowledging_what_did_not_fit_shows_it(operator, hear):
    hear({"unit": "M1", "status": "<b>napping</b>"})
    assert operator.console.following.misfits.text().startswith("1 did not fit")
    operator.press("Space")
    operator.until(lambda: not operator.board.following.unread)
    listed = operator.console.pages["feed"].misfits
    assert listed.isVisible()
    assert "New: M1: the status '<b>napping</b>'" in listed.text()


def test_a_long_id_is_shown_and_typed_short_and_a_wrong_one_lands_nowhere(operator, hear):
    hear(case(LONG), case("F26-0017", east(3)))
    assert operator.console.cases._card(operator.board.case(LONG)).title.text == "…01004417  Injury"
    operator.command("select f26-0017")
    operator.command("note 01004417 gate locked")
    operator.until(lambda: operator.board.case(LONG).notes)
    operator.command("note F26-0018 dog")
    operator.sees("There is no open case F26-0018")
    assert not operator.board.case("F26-0017").notes


def test_a_crash_report_is_sent_for_and_joined_to_the_other_systems_case(operator, town, hear):
    hear()
    operator.meanwhile(town.report)
    operator.press("J")
    operator.is_offered("Send, through the other system")
    operator.press("A")
    operator.until(operator.console.advice.not_passed_on.isVisible)
    operator.sees("No unit is on its way. Enter case 1001 in the other system.")
    assert not any(unit.case for unit in operator.board.units.values())
    hear(case("A17"))
    operator.press("Ctrl+J")
    operator.until(lambda: list(operator.board.cases) == ["A17"])


def test_a_supervisor_turns_following_on_and_off(operator):
    operator.command("following on")
    operator.until(operator.console.following.isVisible)
    operator.press("Ctrl+D")
    operator.console.pages["feed"].switch.click()
    assert operator.board.following.is_on
    operator.press("Return")
    operator.until(operator.console.following.isHidden)


def test_every_console_is_told_who_is_now_in_charge(operator, town):
    operator.meanwhile(lambda: town.do(SetFollowing(True)))
    operator.sees("Dispatch now happens in the other system")
    operator.meanwhile(lambda: town.do(SetFollowing(False)))
    operator.sees("Dispatch now happens here")


@pytest.mark.parametrize("page", ["Ctrl+D", "F8", "F1"])
def test_a_command_typed_on_another_page_is_not_taken_for_single_keys(operator, hear, page):
    hear({"unit": "M1", "status": "napping"})
    operator.press(page)
    operator.command("quiet-limit 7")
    operator.until(lambda: operator.board.following.quiet_minutes == 7)
    assert operator.board.following.unread


@pytest.mark.parametrize(("hours", "said"), [(1.5, "90 min"), (3.5, "3 h 30 min"), (75, "3 days")])
def test_a_long_wait_is_said_as_people_say_it(operator, hear, hours, said):
    hear(case("A17", priority="low") | {"at": (START - timedelta(hours=hours)).isoformat()})
    assert f"A17 has waited {said}: upgrade?" in map(alarm_words, operator.desk.alarms)


def test_set_up_offers_the_kind_other_only_once_a_unit_has_it(operator, hear):
    operator.press("F4")
    page = operator.console.pages["set-up"].pages["Units"]
    page.refresh()
    kinds = page.fields[-1]
    assert (kinds.findText("ALS"), kinds.findText("other")) == (0, -1)
    hear({"unit": "E5", "kind": "other", "status": "free"})
    page.table.chosen.emit("M1")
    page.table.chosen.emit("E5")
    assert kinds.currentText() == "other"


def test_a_unit_with_no_station_is_not_returning_to_nothing(operator, hear):
    hear({"unit": "X9", "status": "returning", "latitude": WEST[0], "longitude": WEST[1]})
    assert operator.console.units._cells(operator.board.unit("X9"))[-1].text == ""
