import threading
from contextlib import ExitStack, closing

from assistant.centre.commands.access import AddToken
from assistant.centre.commands.roads import CloseRoad
from assistant.centre.commands.webhook import NoteDelivery, SetWebhook
from assistant.domain.credentials import hash_of
from assistant.domain.roles import Role
from assistant.domain.units import Status
from assistant.link.remote import RemoteLink
from tests.support import east, on_the_grid
from ui.opening import Request, opened


def test_slow_advice_is_shown_as_behind_and_manual_dispatch_does_not_wait(town, operator):
    resume = threading.Event()
    operator.link.service.off_the_writer(lambda: resume.wait(30))
    case = operator.meanwhile(town.open)
    operator.press("J")
    operator.until(lambda: "behind" in operator.console.header.models.value.text())
    assert "You need not wait" in operator.console.advice.problem.text()
    operator.command(f"assign M2 {case}")
    operator.until(lambda: operator.board.unit("M2").status is Status.ASSIGNED)
    resume.set()
    operator.until(lambda: operator.console.header.models.value.text() == "Ready")


@on_the_grid
def test_a_crew_cut_off_on_its_way_sounds(town, operator):
    operator.meanwhile(lambda: town.take("M1", town.open(at=east(4)), Status.EN_ROUTE))
    operator.meanwhile(lambda: town.do(*(CloseRoad(str(east(2.5, y))) for y in range(5))))
    operator.until(lambda: "M1 is cut off" in operator.console.header.alarm.text())
    operator.until(lambda: operator.console.siren.is_sounding)


def test_an_urgent_call_left_as_a_draft_sounds(town, operator):
    operator.press("N")
    operator.type("Cardiac arrest")
    operator.press("Escape")
    town.wait(2)
    operator.console.drafts.tidy()
    operator.until(lambda: "not saved" in operator.console.header.alarm.text())
    operator.until(lambda: operator.console.siren.is_sounding)


def test_a_crash_report_that_the_webhook_cannot_deliver_sounds(town, operator):
    report = operator.meanwhile(town.report)
    operator.meanwhile(town.acknowledge)
    pointed = SetWebhook("https://cad.invalid", "whsec_")
    operator.meanwhile(lambda: town.do(pointed, NoteDelivery("It is down.", (report,))))
    alarm = operator.console.header.alarm
    operator.until(lambda: alarm.text().startswith("R1 has not reached the other system"))
    operator.press("Space")
    assert not operator.desk.unacknowledged
    town.wait(1.1)
    operator.until(lambda: operator.desk.unacknowledged)


def test_a_console_that_connects_to_a_drill_is_marked_even_once_the_link_is_lost(seat, tmp_path):
    with ExitStack() as stack:
        with opened(Request(demo=True, data=tmp_path)) as (host, _):
            host.send(AddToken("guest", Role.OPERATOR, hash_of("guest"))).result(20)
            link = stack.enter_context(closing(RemoteLink([host.hub_url()], "guest")))
            operator = seat(link)
            place = operator.console.header.place.value
            operator.until(lambda: place.text().startswith("DRILL · Hub 127.0.0.1"))
        operator.until(lambda: place.text() == "DRILL · No link to the hub")
        operator.console.close()
