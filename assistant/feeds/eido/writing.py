"""A case as a document."""

import html
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any
from urllib.parse import quote

from assistant.domain.cases import Case, Ending
from assistant.domain.runs import Run
from assistant.domain.units import Fix, Status
from assistant.feeds.eido import registries
from assistant.feeds.eido.places import pidf
from assistant.feeds.eido.registries import Exercise
from assistant.points import Point

Fields = dict[str, Any]

_WARNINGS = {
    Exercise.TEST: "TEST CALL. Do not dispatch.",
    Exercise.DRILL: "DRILL. This is not a real emergency.",
}
_PROGRESS = {
    Status.ASSIGNED: "ResourcesAssigned",
    Status.EN_ROUTE: "ResourcesEnroute",
    Status.ON_SCENE: "ResourcesOnscene",
}


@dataclass(frozen=True)
class Incident:
    """A case, and what it does not hold itself.

    `remarks` become notes, each under its name. `related` are the ids of other incidents.
    """

    case: Case
    exercise: Exercise | None = None
    statuses: tuple[str, ...] = ()
    remarks: Mapping[str, str] = field(default_factory=dict)
    related: tuple[str, ...] = ()
    accuracy_m: float | None = None
    fixes: Mapping[str, Fix] = field(default_factory=dict)


def document_of(incident: Incident, agency: str, now: datetime) -> Fields:
    """`agency` is the centre's domain name, which makes the ids unique in the world."""
    return _Writer(incident, agency, now).document()


def tracking_id(id: str, agency: str) -> str:
    """An incident that came in as a document keeps the id that it came with."""
    if id.startswith(registries.ID_PREFIX):
        return id
    return f"{registries.ID_PREFIX}{quote(id, safe='')}:{agency}"


class _Writer:
    def __init__(self, incident: Incident, agency: str, now: datetime) -> None:
        self._incident, self._case, self._agency = incident, incident.case, agency
        self._id = tracking_id(self._case.id, agency)
        closed_at = self._case.closed_at
        self._at = max([closed_at, *(n.at for n in self._case.notes)]) if closed_at else now
        # The document lists each component once, by kind, and the others refer to it.
        self._listed: dict[str, list[Fields]] = {}

    def document(self) -> Fields:
        agency = {
            "$id": self._agency,
            "agencyRoleDescriptionRegistryText": ["Dispatching"],
            "agencyType": ["ems"],
        }
        self._add("agency", "agency", agency)
        for id in self._incident.related:
            other = tracking_id(id, self._agency)
            link = {"incidentTrackingIdentifier": other, "linkDirectionCode": "RELATED"}
            self._add("link", f"link-{id}", link)
        latest_runs = {run.unit: run for run in self._case.runs}
        if units := [self._unit(run) for run in latest_runs.values()]:
            self._add("dispatch", "dispatch", {"emergencyResourceReference": units})
        heading = {
            "$id": self._id,
            "eidoVersion": "1.0",
            "issuingElementIdentification": self._agency,
            "incidentComponent": self._component("incident", self._summary()),
        }
        return self._component("document", heading) | self._listed

    def _summary(self) -> Fields:
        case, call, exercise = self._case, self._case.call, self._incident.exercise
        codes = registries.TYPE_CODES.get(call.type, (registries.UNKNOWN_TYPE_CODE,))
        doubt = registries.DOUBTS.get(call.precision) if call.precision else None
        return {
            "internalIncidentId": case.id,
            "incidentTypeCommonRegistryText": codes[0],
            # Whoever shows nothing else of an incident shows its type.
            "incidentTypeInternalText": f"{exercise.name}: {call.type}" if exercise else call.type,
            "incidentTypeInternalCode": call.code,
            "incidentPriorityInternalText": case.priority,
            "incidentCommonPriorityNumber": registries.PRIORITY_NUMBERS[case.priority][0],
            "incidentStatusCommonRegistryText": self._statuses(),
            "incidentStatusInternalText": [
                *filter(None, (exercise, doubt, *self._incident.statuses))
            ],
            "beatOrDispatchGroupText": call.area,
            "dispositionComponent": [self._disposition(case.ending)] if case.ending else None,
            **self._scene_and_people(),
            "notesReference": [
                self._add("notes", name, {"notesActionComments": _as_html(text)}, at)
                for name, text, at in self._notes()
                if text
            ],
        }

    def _statuses(self) -> list[str]:
        if not self._case.is_active:
            return ["Cancelled" if self._case.ending is Ending.CANCELLED else "Closed"]
        reached = {status for run in self._case.live_runs for status in run.times}
        return ["Active", *(code for status, code in _PROGRESS.items() if status in reached)]

    def _disposition(self, ending: Ending) -> Fields:
        fields = {
            "dispositionCommonRegistryCode": registries.ENDING_CODES[ending][0],
            "dispositionCategoryText": ending,
            "dispositionPrimaryIndicator": True,
        }
        return self._component("disposition", fields)

    def _scene_and_people(self) -> Fields:
        call, scene, callback, people = self._case.call, [], None, []
        if self._case.has_place:
            where = (call.place, call.location, self._incident.accuracy_m)
            scene.append(self._location("scene", "CurrentIncident", *where))
        if call.caller:
            is_uri = call.caller.startswith(("sip:", "sips:"))
            uri = call.caller if is_uri else f"tel:{quote(call.caller, safe='+()')}"
            callback = self._add("callback", "callback", {"callBackInformationUri": [uri]})
        if call.caller or call.caller_name:
            name = {"personFullName": [{"value": call.caller_name}]}
            people.append(self._person("Caller", {"name": call.caller_name and [name]}, callback))
        if call.age is not None or call.sex:
            age = {"decimalValue": [{"value": call.age}], "timeUnitCode": [{"value": "ANN"}]}
            known = {
                "ageMeasure": None if call.age is None else [age],
                "sex": call.sex and [{"value": call.sex}],
            }
            people.append(self._person("Patient", known))
        references = {"locationReference": scene, "personReference": people}
        first_call = {
            "standardPrimaryCallType": "emergency",
            "direction": "incoming",
            "callStartTimestamp": self._case.opened_at.isoformat(),
            "callStateRegistryText": "callEnd",
            "callBackReference": callback,
        }
        self._add("call", "call", first_call | references)
        return references

    def _notes(self) -> Iterator[tuple[str, str, datetime]]:
        """Warnings and doubts come first."""
        case, call, opened = self._case, self._case.call, self._case.opened_at
        if exercise := self._incident.exercise:
            yield exercise, _WARNINGS[exercise], opened
        if call.is_approximate:
            yield "doubt", f"The place is approximate: only the {call.precision} is known.", opened
        if not call.location:
            yield "doubt", "The position is not known.", opened
        for number, hazard in enumerate(case.hazards, 1):
            yield f"hazard-{number}", f"Hazard: {hazard}", opened
        yield "access", call.access and f"Way in: {call.access}", opened
        for name, text in self._incident.remarks.items():
            yield name, text, self._at
        yield "note-0", call.notes, opened
        for number, note in enumerate(case.notes, 1):
            text = f"Struck out: {note.text}" if note.struck_by else note.text
            yield f"note-{number}", text, note.at

    def _unit(self, run: Run) -> Fields:
        status = Status.FREE if run.ended_at else run.status
        name, position, hospital = f"unit-{run.unit}", None, None
        if not run.ended_at and (fix := self._incident.fixes.get(run.unit)):
            doubt = "Inferred from its status, not tracked" if fix.inferred else ""
            position = self._location(f"{name}-at", "UnitLocation", doubt, fix.location, at=fix.at)
        if run.hospital:
            hospital = self._location(f"{name}-to", "Other", run.hospital, None)
        kind = registries.KIND_CODES.get(run.kind, registries.OTHER_KIND_CODE)
        fields = {
            "emergencyResourceName": run.unit,
            "emergencyResourceTypeCommonRegistryText": kind,
            "emergencyResourceTypeInternalText": run.kind,
            "primaryUnitStatusRegistryText": "Available" if run.ended_at else "NotAvailable",
            "secondaryUnitStatusRegistryText": [*registries.STATUS_CODES[status]],
            "unitStatusInternal": [status],
            "unitLocationReference": position,
            "unitDestinationReference": hospital,
        }
        reference = self._add("emergencyResource", name, fields, run.ended_at or run.times[status])
        # The schema requires these, and the centre keeps no names or skills of crews.
        self._listed["emergencyResourceComponent"][-1] |= {
            "agentReference": [],
            "resourceAttributeRegistryText": [],
        }
        return reference

    def _person(self, role: str, known: Fields, callback: Fields | None = None) -> Fields:
        fields = {
            "personIncidentRoleRegistryText": [role],
            "ncPersonComponent": _filled(known),
            "callBackReference": callback,
        }
        return self._add("person", role.lower(), fields)

    def _location(
        self,
        name: str,
        kind: str,
        words: str,
        point: Point | None,
        accuracy_m: float | None = None,
        at: datetime | None = None,
    ) -> Fields:
        address = "" if kind == "UnitLocation" else words
        fields = {
            "locationTypeDescriptionRegistryText": kind,
            "locationByValue": pidf(f"pres:incident@{self._agency}", address, point, accuracy_m),
            "locationDescriptionText": " ".join(words.split()),
        }
        return self._add("location", name, fields, at)

    def _add(self, kind: str, name: str, fields: Fields, at: datetime | None = None) -> Fields:
        """List a component, and give the reference to it."""
        component = self._component(name, fields, at)
        self._listed.setdefault(f"{kind}Component", []).append(component)
        return {"$ref": component["$id"]}

    def _component(self, name: str, fields: Fields, at: datetime | None = None) -> Fields:
        return {
            "$id": f"{self._id}#{quote(name, safe='')}",
            "lastUpdateTimeStamp": (at or self._at).isoformat(),
            "updatedByAgencyReference": {"$ref": self._agency},
            **_filled(fields),
        }


def _filled(fields: Fields) -> Fields:
    return {name: value for name, value in fields.items() if value}


def _as_html(text: str) -> str:
    return html.escape(text, quote=False).replace("\n", "<br>")
