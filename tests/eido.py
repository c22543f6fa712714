"""NENA's schema, read from the shared data, and small documents of our own."""

import functools
import zipfile
from pathlib import PurePosixPath

import yaml
from jsonschema import Draft4Validator, FormatChecker
from referencing import Registry
from referencing.jsonschema import DRAFT4

INCIDENT = "urn:emergency:uid:incidentid:k71:cad.example.org"


@functools.cache
def validator(shared):
    with zipfile.ZipFile(shared / "standards/eido-schema.zip") as archive:
        files = {PurePosixPath(name).name: archive.read(name) for name in archive.namelist()}

    @functools.cache
    def from_the_archive(uri):
        loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
        return DRAFT4.create_resource(yaml.load(files[PurePosixPath(uri).name], loader))

    root = {"$ref": "openapi.yaml#/components/schemas/EmergencyIncidentDataObjectType"}
    formats = FormatChecker(["date-time", "uri", "uri-reference"])
    registry = Registry(retrieve=from_the_archive)
    return Draft4Validator(root, registry=registry, format_checker=formats)


def objects_in(value):
    if isinstance(value, dict):
        yield value
        value = list(value.values())
    for each in value if isinstance(value, list) else ():
        yield from objects_in(each)


def faults_in(document, shared):
    """What the schema finds, and what it cannot: ids used twice, and references to nothing."""
    ids = [each["$id"] for each in objects_in(document) if "$id" in each]
    references = {each["$ref"] for each in objects_in(document) if "$ref" in each}
    return [
        *(error.message for error in validator(shared).iter_errors(document)),
        *(id for id in ids if ids.count(id) > 1),
        *(references - set(ids)),
    ]


def stamp(minute):
    return f"2026-03-03T06:{minute:02}:00-06:00"


def eido(minute=0, incident=None, **components):
    return {
        "$id": INCIDENT,
        "lastUpdateTimeStamp": stamp(minute),
        "eidoVersion": "1.0",
        "incidentComponent": {"incidentTypeCommonRegistryText": "CHESPAIN", **(incident or {})},
        **{f"{kind}Component": parts for kind, parts in components.items()},
    }


def location(kind="CurrentIncident", street="", at=None, **fields):
    civic = street and f"<civicAddress><HNO>7</HNO><RD>{street}</RD><FLR>2</FLR></civicAddress>"
    point = f"<Point><pos>{at.latitude} {at.longitude}</pos></Point>" if at else ""
    xml = f"<presence><tuple><location-info>{civic}{point}</location-info></tuple></presence>"
    by_value = {"locationByValue": xml} if street or at else {}
    return {"locationTypeDescriptionRegistryText": kind, **by_value, **fields}


def resource(name, minute, *statuses, primary="NotAvailable", **fields):
    return {
        "emergencyResourceName": name,
        "lastUpdateTimeStamp": stamp(minute),
        "emergencyResourceTypeCommonRegistryText": "GroundALSAmbulance",
        "primaryUnitStatusRegistryText": primary,
        "secondaryUnitStatusRegistryText": list(statuses),
        **fields,
    }
