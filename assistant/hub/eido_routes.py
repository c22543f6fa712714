"""The routes that give a case or a crash report as an EIDO."""

from fastapi import APIRouter, Request, Response

from assistant.centre.centre import Centre
from assistant.centre.documents import eido_of
from assistant.domain.cases import Case
from assistant.domain.refusals import Refusal
from assistant.domain.reports import Report
from assistant.domain.roles import Role
from assistant.hub.hub import Hub
from assistant.hub.openapi import answer
from assistant.link.wire import Complaint

_DESCRIBED = {
    "responses": {
        "200": {
            "description": "An Emergency Incident Data Object, version 1.0 (NENA-STA-021).",
            "content": {"application/json": {"schema": {"type": "object"}}},
        },
        "404": {"description": "There is none with this id."},
    }
}


def eido_routes(hub: Hub) -> APIRouter:
    routes = APIRouter(prefix="/v1", tags=["EIDO"])

    async def document(
        request: Request, kind: type[Case | Report], id: str, missing: Refusal
    ) -> Response:
        def find(centre: Centre) -> Response:
            record = centre.store.record(kind, id) if id.isprintable() else None
            if record is None:
                return answer(Complaint.of(missing(id=id)), 404)
            return answer(eido_of(centre, record, hub.is_drill))

        # A feed's token is held by an outside sender, who may not read about patients.
        await hub.admit(request, Role.OPERATOR)
        response = await hub.run(find)
        response.headers["Cache-Control"] = "no-store"
        return response

    @routes.get("/cases/{id:path}/eido", openapi_extra=_DESCRIBED)
    async def case_as_eido(request: Request, id: str) -> Response:
        """A case, open or closed. It needs the operator role."""
        return await document(request, Case, id, Refusal.NO_CASE)

    @routes.get("/reports/{id}/eido", openapi_extra=_DESCRIBED)
    async def report_as_eido(request: Request, id: str) -> Response:
        """A crash report, open or closed, with the advice on it. It needs the operator role."""
        return await document(request, Report, id, Refusal.NO_REPORT)

    return routes
