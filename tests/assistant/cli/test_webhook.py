import pytest
import standardwebhooks

from assistant.centre.commands.intake import SubmitMessage
from assistant.centre.deployment import Deployment, own_centre
from assistant.centre.home import Home
from assistant.centre.webhook import sender
from assistant.cli.main import main
from assistant.hub.hub import Hub
from tests.receivers import receiving
from tests.servers import eventually
from tests.support import OPERATOR, report_json, run


def test_a_report_that_one_hub_could_not_deliver_is_sent_by_the_next(
    tmp_path, postgres, monkeypatch
):
    monkeypatch.setattr(sender, "_TRIES", 1)
    deployment = Deployment(Home.at(tmp_path), database=postgres())
    where = ("--data", tmp_path, "--database", deployment.database)
    with receiving() as receiver:
        receiver.answer = lambda _: 503
        with own_centre(deployment) as first:
            assert "It is off" in run(main, "webhook", "status", *where).stdout
            secret = run(main, "webhook", "set", receiver.url, *where).stdout.strip()
            first.run(lambda c: c.execute(SubmitMessage(report_json()), OPERATOR)).result()
            eventually(lambda: first.latest.board.outbox.undelivered)
            (hub := Hub()).attach(first)
            assert b"webhook_crashes_held_up 1.0" in hub.metrics.of_active_hub(hub.broadcast)
        said = "The receiver answers 503. Crash reports held up: R1."
        assert said in run(main, "webhook", "status", *where, expect=1).output
        assert said in run(main, "doctor", *where, expect=1).output
        assert run(main, "webhook", "set", receiver.url, "--keep-secret", *where).stdout == ""
        receiver.answer = lambda _: 204
        with own_centre(deployment) as second:
            eventually(lambda: not second.latest.board.outbox.problem)
    (post,) = receiver.taken
    assert standardwebhooks.Webhook(secret).verify(post.body, post.headers)
    assert post.id == "R1"


@pytest.mark.parametrize(
    "url",
    ["http://cad.invalid/in", "cad.invalid", "https://a:b@cad.invalid", "https://cad.invalid:x"],
)
def test_a_url_that_is_unsafe_or_mistyped_is_refused_and_nothing_is_on(tmp_path, url):
    refused = run(main, "webhook", "set", url, "--data", tmp_path, expect=1)
    assert (refused.stdout, "https://" in refused.stderr) == ("", True)
    assert "already off" in run(main, "webhook", "off", "--data", tmp_path, expect=1).stderr


def test_setting_the_webhook_warns_that_the_centre_has_no_domain_name(tmp_path):
    done = run(main, "webhook", "set", "https://cad.invalid/in", "--data", tmp_path)
    assert "change the setting agency_id" in done.stderr
    assert done.stdout.startswith("whsec_")
