from assistant.domain.cases import Ending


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
