import json
from datetime import timedelta

from msgspec.structs import replace

from assistant.centre.centre import Centre
from assistant.centre.commands.access import RevokeToken
from assistant.centre.commands.following import FollowUpdates, SetFollowing
from assistant.centre.past.calls import read_history
from assistant.domain.cases import Case
from assistant.domain.units import Status
from assistant.history.as_updates import as_updates
from assistant.tables.options import ReadOptions
from tests.assistant.hub.conftest import metrics_of
from tests.generated import calls
from tests.mirrored import jumbled, picture, post
from tests.support import START, SUPERVISOR, WEST, Town

AT = START.isoformat()
CASE = {"at": AT, "case": "A17", "type": "Injury", "latitude": WEST[0], "longitude": WEST[1]}
SENT = {"at": AT, "unit": "M1", "status": "assigned", "case": "A17"}


def lines(*updates):
    return "".join(f"{each if isinstance(each, str) else json.dumps(each)}\n" for each in updates)


def test_updates_are_on_the_board_when_the_answer_comes(town, http):
    feed = http("feed")
    body = lines(CASE, "{broken", SENT | {"radio": "7"})
    receipt = feed.post("/v1/updates", content=body).raise_for_status().json()
    assert (town.board.unit("M1").case, town.board.unit("M1").status) == ("A17", Status.ASSIGNED)
    assert (receipt["accepted"], receipt["unreadable"]) == (2, 1)
    assert [each["number"] for each in receipt["problems"]] == [2, 3]
    assert any("cannot be read as JSON" in each for each in receipt["misfits"])
    figures = metrics_of(feed)
    assert figures['dispatch_updates_total{result="accepted",source="route"}'] == 2
    assert (figures["dispatch_following"], figures["dispatch_feed_quiet"]) == (1, 0)
    assert "/v1/updates" in feed.get("/openapi.json").json()["paths"]


def test_a_body_with_nothing_readable_names_the_cause_and_starts_nothing(town, http):
    feed = http("feed")
    assert http().post("/v1/updates", json=CASE).status_code == 401
    for body, cause in (("", "no updates"), ("at,unit", "JSON"), ('{"unit": "M1"}', "no time")):
        answer = feed.post("/v1/updates", content=body)
        assert (answer.status_code, cause in answer.json()["detail"]) == (400, True)
    assert not town.board.following.is_on


def test_a_following_centre_shows_what_it_refused_and_hears_a_heartbeat(town, http):
    feed = http("feed")
    feed.post("/v1/updates", json=CASE).raise_for_status()
    assert feed.post("/v1/updates", json={"unit": "M1"}).status_code == 400
    assert "no time" in town.board.following.unread[-1].text
    town.wait(6)
    assert metrics_of(feed)["dispatch_feed_quiet"] == 1
    assert feed.post("/v1/updates", json=[]).json()["accepted"] == 0
    assert metrics_of(feed)["dispatch_feed_quiet"] == 0


def test_a_centre_that_dispatches_says_how_to_follow(hub, town, http):
    hub.broadcast.service.run(lambda _: town.do(SetFollowing(False))).result()
    answer = http("feed").post("/v1/updates", json=CASE)
    assert (answer.status_code, "follow on" in answer.json()["detail"]) == (409, True)


def test_a_token_revoked_from_outside_is_refused_at_once(town, http):
    feed = http("feed")
    feed.post("/v1/updates", json=CASE).raise_for_status()
    Centre(town.centre.store, town.clock, None).execute(RevokeToken("a-feed"), SUPERVISOR)
    assert feed.post("/v1/updates", json=SENT).status_code == 401


def test_a_large_batch_is_stored_in_several_turns_oldest_first(hub, town, http):
    turns = []
    hub.broadcast.service.watch(lambda update: turns.append(len(update.board.cases)))
    times = {n: (START - timedelta(seconds=n)).isoformat() for n in range(250)}
    batch = [CASE | {"case": f"C{n}", "at": at} for n, at in times.items()]
    assert http("feed").post("/v1/updates", json=batch).json()["accepted"] == 250
    assert sorted(set(turns)) == [0, 100, 200, 250]
    assert next(iter(town.board.cases)) == "C249"


def test_a_history_shuffled_and_repeated_ends_as_it_does_in_order(town, http, models, tmp_path):
    calls(12).assign(unit=["X1", "X2", "X3"] * 4).to_csv(tmp_path / "calls.csv", index=False)
    history = as_updates(read_history([tmp_path / "calls.csv"], None, ReadOptions()).calls)[:-3]
    # Several to the minute, so that the shuffle moves each past its neighbours.
    updates = [replace(u, at=START - timedelta(seconds=900 - 5 * n)) for n, u in enumerate(history)]
    in_order = Town(models)
    in_order.do(FollowUpdates(tuple(updates)))
    post(http("feed"), jumbled(updates), size=1)
    assert picture(town.centre.store) == picture(in_order.centre.store)
    assert (len(town.centre.store.records(Case)), bool(town.board.cases)) == (12, True)
