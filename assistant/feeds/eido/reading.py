"""A document as updates: one for its incident, and one for each of its units."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime, timedelta, tzinfo
from urllib.parse import unquote

from assistant.domain.cases import Ending, Priority
from assistant.domain.places import Precision
from assistant.domain.settings import STARTING_TYPES
from assistant.domain.units import ON_A_CASE, Status, UnitKind
from assistant.domain.updates import AnyUpdate, CaseUpdate, UnitUpdate, Unreadable
from assistant.errors import InputError
from assistant.feeds import values
from assistant.feeds.eido import registries
from assistant.feeds.eido.parts import Part, among, plain, storable
from assistant.feeds.eido.places import Place, place_in, scene_of
from assistant.feeds.xml import parse_xml, texts_at
from models.runtime.facts import AGE

_SIGNS = {"eidoVersion", "incidentComponent", "callComponent", "issuingElementIdentification"}
_LONGEST_ID = 200
# A call that is said to be older than this has a wrong date, or belongs to an earlier incident.
_LONGEST_OPEN = timedelta(days=1)
_NOT_READ = {
    "alarmsSensorsComponent": "alarms and sensors",
    "mediaComponent": "media",
    "mergeComponent": "a merge or a split",
    "vehicleComponent": "vehicles",
}
_NUMBER = re.compile(r"(?:tel|sips?):(\+?[\d().-]{3,})(?:[@;]|$)", re.IGNORECASE)
_IN_A_YEAR = {"ANN": 1, "MON": 12, "WEE": 52.18, "DAY": 365.25, "HUR": 8766}
_SEXES = {"m": "male", "male": "male", "f": "female", "female": "female"}


def is_eido(value: object) -> bool:
    return isinstance(value, dict) and not _SIGNS.isdisjoint(value)


def updates_in(value: object, zone: tzinfo = UTC) -> list[AnyUpdate]:
    """`zone` is for times that lack the offset which the standard asks for."""
    document = Part(value)
    id = document.text("$id") or document.part("incidentComponent").text("internalIncidentId")
    at = document.changed_at(zone) or document.part("incidentComponent").changed_at(zone)
    if at is None or not 0 < len(id) <= _LONGEST_ID:
        lacking = f"an $id of 1 to {_LONGEST_ID} characters" if at else "a lastUpdateTimeStamp"
        told = (id[:_LONGEST_ID], _type_of(document)[0], scene_of(document).words)
        return [Unreadable(", ".join(filter(None, told)), f"An EIDO needs {lacking}.")]
    units = document.parts("emergencyResourceComponent")
    return [
        _case(document, id, at, zone),
        *(_unit(document, unit, id, unit.changed_at(zone) or at) for unit in units),
    ]


def _case(document: Part, id: str, at: datetime, zone: tzinfo) -> CaseUpdate:
    incident, scene = document.part("incidentComponent"), scene_of(document)
    type, as_sent = _type_of(document)
    caller = _person(document, "Caller", "ReportingParty")
    patient = _person(document, "Patient", "Victim").part("ncPersonComponent")
    notes = (as_sent, *scene.notes, *_notes(document, zone))
    skipped = [words for name, words in _NOT_READ.items() if document.parts(name)]
    unread = [f"These parts of an EIDO are not read: {', '.join(skipped)}."] if skipped else []
    return CaseUpdate(
        at=at,
        id=id,
        type=type or None,
        priority=_priority(incident) or None,
        code=incident.text("incidentTypeInternalCode") or None,
        place=scene.words or None,
        location=scene.location,
        precision=_precision(incident, scene),
        open_for=_open_for(document, at, zone),
        caller=_number(document, caller) or None,
        caller_name=_name(caller.part("ncPersonComponent").part("name")) or None,
        age=_age(patient.part("ageMeasure")),
        sex=_SEXES.get((patient.text("sex") or patient.text("sexCode")).casefold()),
        area=incident.text("beatOrDispatchGroupText") or None,
        notes=tuple(dict.fromkeys(filter(None, notes))),
        ending=_ending(incident) or None,
        unread=(*dict.fromkeys(scene.unread), *unread),
    )


def _type_of(document: Part) -> tuple[str, str]:
    """The type, and a note of the sender's own words if its common code took their place."""
    incident = document.part("incidentComponent")
    own = incident.text("incidentTypeInternalText")
    code = incident.text("incidentTypeCommonRegistryText")
    common = registries.TYPE_OF.get(code.upper())
    is_ours = among((each.name for each in STARTING_TYPES), own)
    is_exercise = incident.has("incidentStatusInternalText", *registries.Exercise)
    if own and (is_ours or is_exercise or not common or code == registries.UNKNOWN_TYPE_CODE):
        return own, ""
    return common or code, own and f"Type as sent: {own}"


def _priority(incident: Part) -> str:
    own, number = map(
        incident.text, ("incidentPriorityInternalText", "incidentCommonPriorityNumber")
    )
    return among(Priority, own) or registries.PRIORITY_OF.get(number) or own or number


def _precision(incident: Part, scene: Place) -> Precision | None:
    for precision, status in registries.DOUBTS.items():
        if incident.has("incidentStatusInternalText", status):
            return precision
    return Precision.BLOCK if scene.is_approximate else None


def _open_for(document: Part, at: datetime, zone: tzinfo) -> timedelta | None:
    calls = document.parts("callComponent")
    starts = (values.iso_time(call.text("callStartTimestamp"), zone) for call in calls)
    spans = (at - start for start in starts if start)
    return max((span for span in spans if timedelta() < span < _LONGEST_OPEN), default=None)


def _ending(incident: Part) -> str:
    """One agency's disposition does not end an incident that is still said to be active."""
    common, own = "incidentStatusCommonRegistryText", "incidentStatusInternalText"
    statuses = common if incident.texts(common) else own
    is_cancelled = incident.has(statuses, "Cancelled", "Canceled")
    is_over = is_cancelled or incident.has(statuses, "Closed")
    if incident.has(statuses, "Active") or (incident.texts(statuses) and not is_over):
        return ""
    dispositions = incident.parts("dispositionComponent")
    dispositions.sort(key=lambda each: not each.is_true("dispositionPrimaryIndicator"))
    for each in dispositions[:1]:
        code, words = map(each.text, ("dispositionCommonRegistryCode", "dispositionCategoryText"))
        ending = among(Ending, words, code) or registries.ENDING_OF.get(code)
        if ending or is_over:
            return ending or words or each.text("dispositionDescriptionText") or code or "closed"
    return Ending.CANCELLED if is_cancelled else "closed" if is_over else ""


def _notes(document: Part, zone: tzinfo) -> Iterator[str]:
    for caution in document.parts("cautionComponent"):
        kind = caution.text("cautionTypeCommonRegistryText")
        if words := caution.text("cautionTypeInternalText") or kind:
            yield f"Caution: {words}"
    notes, never = document.parts("notesComponent"), datetime.max.replace(tzinfo=UTC)
    for note in sorted(notes, key=lambda each: each.changed_at(zone) or never):
        yield plain(note.text("notesActionComments"))
    for block in document.parts("additionalDataComponent"):
        # Most blocks describe the carrier, and need not even be XML. Only comments are wanted.
        with suppress(InputError):
            yield from texts_at(parse_xml(block.text("additionalDataByValue")), ".//Comment")


def _person(document: Part, *roles: str) -> Part:
    people = document.parts("personComponent")
    found = (p for role in roles for p in people if p.has("personIncidentRoleRegistryText", role))
    return next(found, Part())


def _name(name: Part) -> str:
    given, family = name.texts("personGivenName"), name.texts("personSurName")
    return name.text("personFullName") or " ".join((*given, *family))


def _age(measure: Part) -> float | None:
    amounts = map(measure.text, ("decimalValue", "integerValue", "doubleValue", "value"))
    amount = values.number(next(filter(None, amounts), ""))
    in_a_year = _IN_A_YEAR.get(measure.text("timeUnitCode") or "ANN")
    years = amount / in_a_year if amount is not None and in_a_year else None
    return None if years is None or AGE.objection(years) else years


def _number(document: Part, caller: Part) -> str:
    """The caller's own callback, or else the first call's. A corrected number comes first."""
    callbacks = document.parts("callbackComponent")
    askers = (caller, *document.parts("callComponent"))
    named = [each for asker in askers for each in asker.named_by("callBackReference", callbacks)]
    for callback in named or callbacks:
        corrected = callback.part("updatedCbn").texts("updatedCbnIdentifierUri")
        given = corrected + callback.texts("callBackInformationUri")
        if uris := [storable(unquote(uri)) for uri in given]:
            numbers = (found[1] for uri in uris if (found := _NUMBER.match(uri)))
            return next(numbers, uris[0].removeprefix("tel:"))
    return ""


def _unit(document: Part, unit: Part, incident: str, at: datetime) -> UnitUpdate | Unreadable:
    status = _status(unit)
    id = unit.text("emergencyResourceName") or unit.text("$id")
    if not 0 < len(id) <= _LONGEST_ID:
        return Unreadable(f"{incident}: {status}", "A unit of an EIDO has no usable name.")
    locations = document.parts("locationComponent")
    here, goal = (
        next(map(place_in, unit.named_by(reference, locations)), Place())
        for reference in ("unitLocationReference", "unitDestinationReference")
    )
    own, code = map(
        unit.text, ("emergencyResourceTypeInternalText", "emergencyResourceTypeCommonRegistryText")
    )
    is_off_it = not status or (among(Status, status) and status not in ON_A_CASE)
    is_carrying = status in (Status.TRANSPORTING, Status.AT_HOSPITAL)
    return UnitUpdate(
        at=at,
        id=id,
        kind=among(UnitKind, own) or registries.KIND_OF.get(code) or own or code or None,
        status=status or None,
        case=None if is_off_it else unit.text("activeOnIncidentId") or incident,
        hospital=goal.words if is_carrying and goal.words else None,
        location=here.location,
        unread=here.unread,
    )


def _status(unit: Part) -> str:
    """Ours if the codes give one, or else the sender's own word, for the centre to translate."""
    primary, secondary = "primaryUnitStatusRegistryText", "secondaryUnitStatusRegistryText"
    own = unit.texts("unitStatusInternal")
    for codes, status in registries.UNIT_STATUSES:
        if all(unit.has(secondary, code) for code in codes):
            # It has left this incident, but is busy with something that is not told here.
            is_elsewhere = status is Status.FREE and unit.has(primary, "NotAvailable")
            return "" if is_elsewhere else status
    if unit.has(primary, "Available"):
        return Status.FREE
    words = (*own, *unit.texts(secondary), *unit.texts(primary))
    return among(Status, *words) or next(iter(words), Status.ASSIGNED)
