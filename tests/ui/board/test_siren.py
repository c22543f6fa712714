"""What sounds when the console cannot hear its centre, or the centre cannot store."""

from contextlib import ExitStack, closing, suppress
from datetime import timedelta
from zoneinfo import ZoneInfo

import pytest
from PySide6.QtWidgets import QApplication, QPushButton

from assistant.centre.commands.access import PutAccount
from assistant.centre.commands.alarms import RaiseEmergency
from assistant.centre.commands.cases import OpenCase
from assistant.centre.commands.intake import SubmitMessage
from assistant.centre.service import Service
from assistant.domain.cases import Call
from assistant.domain.roles import Role
from assistant.errors import StorageError
from assistant.hub.hub import Hub
from assistant.hub.server import Address, listening
from assistant.link.local import LocalLink
from assistant.link.remote import RemoteLink
from tests.servers import client
from tests.support import SUPERVISOR, WEST, east, report_json

PASSWORD = "a long password"


def is_sounding(operator):
    return operator.console.siren.is_sounding


def rings(operator):
    heard = []
    operator.console.siren.rang.connect(lambda: heard.append(True))
    return heard


def is_whole(line):
    return line.isVisible() and line.width() >= line.sizeHint().width()


@pytest.fixture
def service(town):
    town.do(PutAccount("lead", Role.SUPERVISOR, PASSWORD))
    with closing(Service(town.centre)) as running:
        yield running


@pytest.fixture
def url(service):
    (hub := Hub()).attach(service)
    with listening(hub, Address(0)) as address:
        yield address


@pytest.fixture(params=["workstation", "hub"])
def signed_in(request, service, seat):
    with ExitStack() as stack:
        if request.param == "hub":
            link = stack.enter_context(closing(RemoteLink([request.getfixturevalue("url")])))
        else:
            link = LocalLink(service, SUPERVISOR)
        operator = seat(link)
        assert not is_sounding(operator)
        link.sign_in("lead", PASSWORD)
        operator.until(lambda: operator.desk.has_board)
        yield operator


def test_each_refused_message_sounds_and_space_buys_a_minute(town, operator, monkeypatch):
    def full(*_):
        raise StorageError("The disk is full.")

    def refuse_a_message():
        with suppress(StorageError):
            operator.link.send(SubmitMessage(report_json(at=east(7)))).result()

    header = operator.console.header
    case = operator.meanwhile(lambda: town.open("Cardiac arrest"))
    monkeypatch.setattr(town.centre.store, "append", full)
    for count in ("1 message refused", "2 messages refused", "3 messages refused"):
        refuse_a_message()
        operator.until(lambda count=count: count in header.trouble.text() and is_sounding(operator))
        operator.press("Space")
        assert not is_sounding(operator)
    assert case in header.alarm.text()
    town.wait(1.1)
    operator.until(lambda: is_sounding(operator))
    operator.until(lambda: is_whole(header.alarm) and is_whole(header.trouble))


def test_an_ended_sign_in_sounds_each_minute_until_someone_signs_in(town, signed_in):
    town.wait(17 * 60)
    signed_in.until(lambda: signed_in.desk.needs_sign_in and is_sounding(signed_in))
    assert "cannot hear its centre" in signed_in.console.header.trouble.text()
    signed_in.press("Space")
    assert not is_sounding(signed_in)
    town.wait(1.1)
    if isinstance(signed_in.link, LocalLink):
        signed_in.until(lambda: is_sounding(signed_in))
    signed_in.link.sign_in("lead", PASSWORD)
    signed_in.until(lambda: signed_in.desk.has_board and not is_sounding(signed_in))


def test_a_signed_out_console_sounds_for_each_alarm_and_shows_only_a_count(
    town, service, signed_in
):
    signed_in.command("sign-out")
    signed_in.until(lambda: signed_in.desk.needs_sign_in)
    assert not is_sounding(signed_in)
    for km, words, key in ((0, "1 alarm waiting", "F9"), (8, "2 alarms waiting", "Space")):
        service.run(lambda _, km=km: town.report(at=east(km))).result()
        signed_in.until(lambda words=words: words in signed_in.console.header.alarm.text())
        assert is_sounding(signed_in)
        assert not signed_in.board.reports
        signed_in.press(key)
        assert not is_sounding(signed_in)


def test_a_past_session_learns_the_count_and_nothing_else(town, service, url):
    with client(url, "") as http:
        token = http.post("/v1/sessions", json={"name": "lead", "password": PASSWORD}).json()
        assert http.get("/v1/alarms").status_code == 401
    service.run(lambda _: (town.report(), town.wait(17 * 60))).result()
    with client(url, token["token"]) as http:
        assert http.get("/v1/alarms").json() == {"alarms": 1}
        assert http.get("/v1/notifications").status_code == 401
        service.run(lambda _: town.do(PutAccount("lead", Role.SUPERVISOR, PASSWORD * 2))).result()
        assert http.get("/v1/alarms").status_code == 401


def test_a_console_says_that_the_clock_was_set_and_stays_signed_in(town, signed_in):
    town.clock.step(timedelta(days=2))
    signed_in.sees("The clock was set forward by 2 days")
    signed_in.until(lambda: "forward 2 days" in signed_in.console.header.place.value.text())
    signed_in.command("confirm-clock")
    signed_in.sees("The clock was confirmed")


def test_a_console_is_not_kept_signed_in_by_a_step_back(town, signed_in):
    town.clock.step(timedelta(days=-2))
    signed_in.sees("The clock was set back by 2 days")
    town.wait(17 * 60)
    signed_in.until(lambda: signed_in.desk.needs_sign_in)
    assert is_sounding(signed_in)


def test_space_shows_the_unit_whose_crew_called_for_help(town, operator):
    operator.meanwhile(lambda: town.do(RaiseEmergency("M2")))
    operator.press("Space")
    operator.until(lambda: not is_sounding(operator))
    assert operator.desk.selected_unit == "M2"


def test_ones_own_case_is_silent_and_each_of_a_colleagues_rings_at_once(town, operator):
    heard = rings(operator)
    operator.desk.send(OpenCase(Call("Cardiac arrest", place="1 Main St", location=WEST)))
    operator.sees("opened")
    assert not heard
    for count in (1, 2):
        operator.meanwhile(lambda: town.open("Cardiac arrest"))
        assert len(heard) == count


def test_space_acknowledges_wherever_the_header_offers_it(town, operator):
    header, offers = operator.console.header, set()
    for km, key in enumerate(("F1", "F4", "F5", "F2", "N")):
        operator.press(key)
        operator.meanwhile(lambda km=km: town.report(at=east(km)))
        operator.until(lambda: is_sounding(operator) and header.alarm.text().endswith("F9"))
        offers.add(offered := "Space" if "Space" in header.alarm.text() else "F9")
        operator.press(offered)
        operator.until(lambda: not is_sounding(operator))
    assert offers == {"Space", "F9"}


def test_only_f9_acknowledges_wherever_the_focus_is_in_the_case_form(town, operator):
    form, header = operator.console.form, operator.console.header
    operator.press("N")
    operator.meanwhile(town.report)
    visited = []
    while (focus := QApplication.focusWidget()) not in visited and form.isAncestorOf(focus):
        assert header.alarm.text().endswith(" · F9"), focus
        visited.append(focus)
        operator.press("Tab")
    assert form.fields.priority in visited
    assert "Discard" not in [each.text() for each in visited if isinstance(each, QPushButton)]
    form.fields.priority.setFocus()
    operator.press("Space")
    form.fields.priority.hidePopup()
    form.fields.police.setFocus()
    operator.until(form.fields.police.hasFocus)
    operator.press("Space")
    operator.meanwhile(lambda: None)
    assert form.fields.police.isChecked()
    assert is_sounding(operator)
    operator.press("F9")
    operator.until(lambda: not is_sounding(operator))


def test_the_sign_in_page_names_its_hub_and_shows_local_time(town, service, url, seat, monkeypatch):
    monkeypatch.setattr("ui.board.header.local_zone_name", lambda: "Asia/Kathmandu")
    service.run(lambda _: town.set(timezone="America/Chicago")).result()
    with closing(RemoteLink([url])) as link:
        assert link.description.startswith("Hub")
        operator = seat(link)
        header = operator.console.header
        assert header.place.value.text().startswith("Hub 127.0.0.1")
        here = link.now().astimezone(ZoneInfo("Asia/Kathmandu"))
        assert header.clock.text()[:2] in (f"{here:%H}", f"{here - timedelta(minutes=1):%H}")
        link.sign_in("lead", PASSWORD)
        operator.until(lambda: operator.desk.has_board)
        operator.command("sign-out")
        operator.until(lambda: operator.console.page == "sign-in")
        assert header.clock.text().startswith("06:00")
        assert header.place.value.text().startswith("Hub 127.0.0.1")
