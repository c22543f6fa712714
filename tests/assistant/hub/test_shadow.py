import json
from contextlib import closing
from datetime import UTC, timedelta

from assistant.centre.centre import Centre
from assistant.centre.commands.access import AddToken
from assistant.centre.commands.following import FollowUpdates
from assistant.centre.reviews.shadow import live
from assistant.centre.reviews.shadow.judging import compare
from assistant.centre.reviews.shadow.queries import Compared
from assistant.centre.reviews.shadow.reading import live_page
from assistant.centre.service import Service
from assistant.clock import DrillClock
from assistant.domain.comparisons import Unjudged
from assistant.domain.credentials import hash_of
from assistant.domain.roles import Role
from assistant.errors import StorageError
from assistant.feeds.updates import read_updates
from assistant.hub.hub import Hub
from assistant.hub.server import Address, listening
from assistant.link.remote import RemoteLink
from assistant.storage.sqlite import SqliteStore
from tests.assistant.cli.test_shadow import FLEET, SHIFT, call, status
from tests.servers import client, eventually
from tests.support import START

END = START + timedelta(hours=2)


def follow(centre, updates):
    centre.set_up(FollowUpdates(tuple(read_updates(json.dumps(updates).encode(), UTC))))


def compared(centre):
    return [each.comparison for each in Compared(START, END).answer(centre).checked]


def test_a_remote_console_reads_the_comparison_and_a_restart_keeps_it(models, stack, tmp_path):
    centre = Centre(SqliteStore(tmp_path / "centre.db"), DrillClock(END), models)
    centre.set_up(*(AddToken(f"a-{role}", role, hash_of(role)) for role in Role))
    hub = Hub()
    with closing(Service(centre)) as service, listening(hub, Address(0)) as url:
        hub.attach(service)
        link = stack.enter_context(closing(RemoteLink([url], "operator", None)))
        with client(url, "feed") as feed:
            for _ in range(2):
                feed.post("/v1/updates", json=SHIFT).raise_for_status()

        def page():
            return live_page(lambda query: link.ask(query).result(), START, END, "", UTC).html()

        eventually(lambda: "judged: 2 of 2" in page())
    with closing(SqliteStore(tmp_path / "centre.db")) as store:
        kept = compared(Centre(store, DrillClock(END), models))
    assert [(each.sent, each.advised) for each in kept] == [("M2", ("M1",)), ("M1", ("M1",))]


def test_an_assignment_that_was_never_worked_out_is_still_counted(models):
    centre = Centre(SqliteStore(), DrillClock(END), models)
    follow(centre, SHIFT)
    assert [each.unjudged for each in compared(centre)] == [Unjudged.PENDING] * 2


def test_a_case_that_comes_with_its_unit_is_judged_and_one_told_late_is_not(models):
    centre = Centre(SqliteStore(), DrillClock(END), models)
    with closing(Service(centre)) as service:
        for updates in (
            [*FLEET, status(1, "M2", "assigned", "A1"), call(1, "A1", 1), call(2, "A2", 2)],
            [status(9, "M1", "on scene", "A2")],
            [status(3, "M1", "assigned", "A2")],
        ):
            service.run(lambda centre, updates=updates: follow(centre, updates)).result()
        expected = [(("M1",), None), (("M1",), Unjudged.TOLD_LATE)]
        eventually(
            lambda: [(c.advised, c.unjudged) for c in service.run(compared).result()] == expected
        )


def test_comparisons_that_are_worked_out_but_not_yet_saved_are_saved_on_stopping(
    models, tmp_path, monkeypatch
):
    monkeypatch.setattr(Service, "every", lambda *_: None)
    begun = []

    def noted(assignment, advisor):
        begun.append(assignment)
        return compare(assignment, advisor)

    monkeypatch.setattr(live, "compare", noted)
    centre = Centre(SqliteStore(tmp_path / "centre.db"), DrillClock(END), models)
    with closing(Service(centre)) as service:
        service.run(lambda centre: follow(centre, SHIFT)).result()
        eventually(lambda: len(begun) == 2)
    with closing(SqliteStore(tmp_path / "centre.db")) as store:
        kept = compared(Centre(store, DrillClock(END), models))
    assert [each.advised for each in kept] == [("M1",), ("M1",)]


def test_comparisons_that_could_not_be_saved_are_saved_at_the_next_turn(town, monkeypatch):
    def full(*_):
        raise StorageError("The disk is full.")

    def is_refused():
        try:
            comparison.save(town.centre)
        except StorageError:
            return True

    with closing(live.LiveComparison(town.centre)) as comparison:
        town.clock.set(END)
        town.centre.on_assignment = comparison.take
        follow(town.centre, SHIFT)
        with monkeypatch.context() as patch:
            patch.setattr(town.centre.store, "append", full)
            eventually(is_refused)
        eventually(lambda: not is_refused() and all(c.advised for c in compared(town.centre)))
    assert len(compared(town.centre)) == 2
