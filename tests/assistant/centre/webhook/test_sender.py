import ssl
import threading
from contextlib import ExitStack, closing

import msgspec
import pytest
import standardwebhooks
import trustme

from assistant.centre.commands.following import FollowUpdates
from assistant.centre.commands.reports import DecideReport
from assistant.centre.commands.webhook import SetWebhook, StopWebhook
from assistant.centre.service import Service
from assistant.centre.webhook.sender import Pace, Sender
from assistant.centre.webhook.signing import new_signing_secret
from assistant.domain.cases import Ending
from assistant.domain.events import EventKind
from assistant.domain.recommendation import Recommendation
from assistant.domain.updates import CaseUpdate
from tests.receivers import receiving
from tests.servers import eventually
from tests.support import START, east
from tests.test_docs import blocks

SECRET = new_signing_secret()
QUICK = Pace(look=0.005, first_retry=0.01, slowest_retry=0.04)


class Hooked:
    """A town whose webhook points at a receiver. `do` takes a turn on its writer."""

    def __init__(self, town, stack):
        self.town, self.stack = town, stack
        self.receiver = stack.enter_context(receiving())
        town.open(place="Before it was turned on")
        town.do(SetWebhook(self.receiver.url, SECRET))
        self.service = stack.enter_context(closing(Service(town.centre)))
        self.start()

    def start(self):
        self.sender = self.stack.enter_context(closing(Sender(self.service, QUICK)))

    def do(self, work, *args, **fields):
        return self.service.run(lambda _: work(*args, **fields)).result()

    @property
    def outbox(self):
        return self.town.board.outbox

    def has_taken(self, *ids):
        eventually(lambda: len(self.receiver.taken) >= len(ids), 10)
        assert tuple(post.id for post in self.receiver.taken) == ids


@pytest.fixture
def hooked(town):
    with ExitStack() as stack:
        yield Hooked(town, stack)


def test_changes_arrive_in_order_and_signed_as_the_manual_says(town, hooked):
    hooked.has_taken(hooked.do(town.report), hooked.do(town.open, at=east(9)))
    _, headers, body = hooked.receiver.taken[0]
    assert standardwebhooks.Webhook(SECRET).verify(body, headers)["eidoVersion"] == "1.0"
    exec(blocks("eido", "python")[0], manual := {})
    assert manual["is_genuine"](SECRET, headers, body)
    assert not manual["is_genuine"](SECRET, headers, body.replace(b"send", b"wait"))


@pytest.mark.parametrize("status", [503, 307])
def test_a_failing_receiver_is_shown_and_gets_everything_after_a_restart(town, hooked, status):
    hooked.receiver.answer = lambda _: status
    case, report = hooked.do(town.open, at=east(9)), hooked.do(town.report)
    eventually(lambda: hooked.outbox.undelivered == (report,), 10)
    assert str(status) in hooked.outbox.problem
    hooked.sender.close()
    hooked.receiver.answer = lambda _: 204
    hooked.start()
    hooked.has_taken(case, report)
    eventually(lambda: not (hooked.outbox.problem or hooked.outbox.undelivered), 10)
    tries = [post for post in hooked.receiver.posts if post.id == case]
    assert len({(post.path, post.headers["webhook-id"]) for post in tries}) == 1
    seen_by_consoles = msgspec.json.encode([town.board, hooked.do(town.centre.store.events)])
    assert not any(word in seen_by_consoles.decode() for word in (SECRET[6:], "hush"))


@pytest.mark.parametrize("status", [422, 500])
def test_a_rejected_document_holds_up_no_other_and_is_tried_again(town, hooked, status):
    hooked.receiver.answer = lambda post: status if post.id == "R1" else 204
    report, case = hooked.do(town.report), hooked.do(town.open, at=east(9))
    hooked.has_taken(case)
    eventually(lambda: hooked.outbox.undelivered == (report,), 10)
    hooked.receiver.answer = lambda _: 204
    hooked.has_taken(case, report)
    eventually(lambda: not hooked.outbox.problem, 10)


def test_after_a_day_a_rejected_document_is_given_up_on_record(town, hooked):
    hooked.receiver.answer = lambda _: 400
    case = hooked.do(town.open)
    eventually(lambda: hooked.outbox.problem, 10)
    hooked.do(town.wait, 25 * 60)
    eventually(lambda: not hooked.outbox.problem, 10)
    (event,) = hooked.do(town.centre.store.events, kind=EventKind.WEBHOOK_GAVE_UP)
    assert event.values == {"id": case}


def test_one_event_can_end_a_case_and_its_report_though_one_is_rejected(town, hooked):
    report = hooked.do(town.report)
    hooked.has_taken(report)
    hooked.do(town.do, DecideReport(report, Recommendation.SEND))
    hooked.has_taken(report, "1002", report)
    hooked.receiver.answer = lambda post: 400 if post.id == report else 204
    hooked.do(town.close, "1002", Ending.CANCELLED)
    eventually(lambda: hooked.outbox.problem, 10)
    hooked.receiver.answer = lambda _: 204
    eventually(lambda: not hooked.outbox.problem, 10)
    ended = {p.id for p in hooked.receiver.taken if "dispositionComponent" in p.incident}
    assert ended == {"1002", report}


def test_dispatch_goes_on_while_the_receiver_hangs(town, hooked):
    release = threading.Event()
    hooked.receiver.answer = lambda _: release.wait(10) and 204
    first = hooked.do(town.open)
    eventually(lambda: hooked.receiver.posts, 10)
    second = hooked.do(town.open)
    assert (second in town.board.cases, hooked.receiver.taken) == (True, [])
    release.set()
    hooked.has_taken(first, second)


def test_the_other_systems_own_cases_are_not_sent_back(town):
    with receiving() as receiver:
        town.do(SetWebhook(receiver.url, SECRET))
        town.do(FollowUpdates((CaseUpdate(at=START, id="A17", location=east(9)),)))
        report = town.report()
        with closing(Service(town.centre)) as service, closing(Sender(service, QUICK)):
            assert [post.id for post in eventually(lambda: receiver.taken, 10)] == [report]


def test_what_happened_while_it_was_off_never_leaves(town, hooked):
    hooked.receiver.answer = lambda _: 503
    hooked.do(town.open)
    eventually(lambda: hooked.outbox.problem, 10)
    hooked.do(town.do, StopWebhook())
    hooked.do(town.open)
    other = hooked.receiver = hooked.stack.enter_context(receiving())
    hooked.do(town.do, SetWebhook(other.url, SECRET))
    hooked.has_taken(hooked.do(town.open))


def test_an_unknown_certificate_is_named_and_what_waited_goes_once_it_is_trusted(town, hooked):
    authority, tls = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(tls)
    secure = hooked.receiver = hooked.stack.enter_context(receiving(tls))
    hooked.do(town.do, SetWebhook(secure.url, SECRET))
    case = hooked.do(town.open)
    assert "certificate" in eventually(lambda: hooked.outbox.problem, 10)
    hooked.do(town.do, SetWebhook(secure.url, SECRET, authority.cert_pem.bytes().decode()))
    hooked.has_taken(case)
