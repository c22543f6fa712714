import pytest

from assistant.centre.commands.alarms import AcknowledgeCrew
from assistant.centre.commands.crew import LinkCrew, UnlinkCrew
from assistant.centre.commands.statuses import SetStatus
from assistant.domain.alarms import Signal, sounding
from assistant.domain.credentials import hash_of
from assistant.domain.units import Status
from assistant.link.release import RELEASE, RELEASE_HEADER


@pytest.fixture
def do(hub):
    return lambda work: hub.broadcast.service.run(lambda _: work()).result()


@pytest.fixture
def crew(town, do, http):
    do(lambda: town.do(LinkCrew("M1", hash_of("secret"))))
    return http("secret")


def test_a_link_shows_its_own_current_case_and_opens_no_other_route(town, do, crew, http):
    own, other = do(lambda: (town.open(caller="555-0142"), town.open(place="9 Elm St")))
    do(lambda: (town.take("M1", own, Status.ON_SCENE), town.take("M2", other, Status.EN_ROUTE)))
    shown = crew.post("/v1/crew", json={})
    assert shown.json()["job"]["place"] == "1 Main St"
    assert not any(words in shown.text for words in ("Elm", "M2", "555-0142"))
    for path in ("/v1/commands", "/v1/queries", "/v1/notifications"):
        assert crew.post(path, json={}).status_code == 401
    crew.headers[RELEASE_HEADER] = RELEASE
    assert {crew.get(path).status_code for path in ("/v1/events", "/metrics")} == {401}
    assert {http(who).post("/v1/crew", json={}).status_code for who in ("", "supervisor")} == {401}
    do(lambda: town.do(SetStatus("M1", Status.RETURNING)))
    assert "Main St" not in crew.post("/v1/crew", json={}).text


@pytest.mark.parametrize("ending", [UnlinkCrew("M1"), LinkCrew("M1", hash_of("another"))])
def test_a_link_ends_when_it_is_revoked_or_replaced(town, do, crew, ending):
    do(lambda: town.do(ending))
    assert crew.post("/v1/crew", json={}).status_code == 401


def test_taps_whose_answer_was_lost_apply_once(town, do, crew):
    taps = [{"id": each, "kind": "status", "status": each} for each in ("returning", "free")]
    crew.post("/v1/crew", json={"taps": taps}).raise_for_status()
    events = town.board.last_event
    assert crew.post("/v1/crew", json={"taps": taps}).json()["status"] == "free"
    assert town.board.last_event == events


def test_a_position_off_the_earth_is_named(crew):
    answer = crew.post("/v1/crew", json={"position": {"latitude": 99, "longitude": 0}})
    assert (answer.status_code, "latitude" in answer.text) == (400, True)


def test_the_page_may_load_nothing_from_outside(http):
    assert http().get("/crew").headers["Content-Security-Policy"].startswith("default-src 'none'")


def test_a_tap_that_did_not_fit_sounds_on_after_its_link_is_revoked(town, do, crew):
    crew.post("/v1/crew", json={"taps": [{"id": "1", "kind": "status", "status": "on scene"}]})
    do(lambda: town.do(UnlinkCrew("M1")))
    assert crew.post("/v1/crew", json={}).status_code == 401
    assert [alarm.kind for alarm in sounding(town.board, town.clock.now())] == [Signal.TAP_MISFIT]
    do(lambda: town.do(AcknowledgeCrew("M1", town.board.last_event)))
    assert not town.board.phones
