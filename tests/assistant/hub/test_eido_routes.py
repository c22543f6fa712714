from urllib.parse import quote

from assistant.domain.cases import Ending
from tests.eido import faults_in


def test_an_operators_token_gets_cases_and_reports_and_a_feeds_does_not(town, request):
    town.close(closed := town.open(), Ending.CANCELLED)
    ids = {"cases": closed, "reports": town.report()}
    http = request.getfixturevalue("http")
    for kind, id in ids.items():
        path = f"/v1/{kind}/{id}/eido"
        assert http("operator").get(path).json()["incidentComponent"]["internalIncidentId"] == id
        assert [http(role).get(path).status_code for role in ("", "feed")] == [401, 403]
        assert f"/v1/{kind}/{{id}}/eido" in http().get("/openapi.json").json()["paths"]
    missing = http("operator").get("/v1/cases/9/9/eido")
    assert (missing.status_code, missing.json()["detail"]) == (404, "There is no case 9/9.")


def test_nenas_example_goes_in_as_an_update_and_comes_out_under_its_own_id(town, http, shared):
    example = (shared / "standards/eido-call-transfer.json").read_bytes()
    for _ in range(2):
        http("feed").post("/v1/updates", content=example).raise_for_status()
    (case,) = town.board.cases.values()
    assert (case.call.type, case.call.caller) == ("Unknown problem", "8195551212")
    assert (case.opened_at.minute, len(case.notes)) == (40, 3)
    document = http("operator").get(f"/v1/cases/{quote(case.id)}/eido").json()
    assert (document["$id"], faults_in(document, shared)) == (case.id, [])
