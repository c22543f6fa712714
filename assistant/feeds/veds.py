"""The Vehicular Emergency Data Set, versions 1.0 (RFC 8148) to 3.1."""

import re
from collections.abc import Iterable
from datetime import datetime
from functools import reduce
from xml.etree.ElementTree import Element

from assistant.domain.notification import FUEL_HAZARDS, Notification, Vehicle
from assistant.domain.pooling import pooled_facts
from assistant.errors import InputError
from assistant.feeds import values
from assistant.feeds.civic import veds_address
from assistant.feeds.veds_details import callback, other_details, people_details, vehicle_details
from assistant.feeds.veds_people import Person, aboard, occupied_seats, people_in, seated
from assistant.feeds.xml import text_at, texts_at, truth_at
from assistant.points import KM_PER_MILE
from models.crash.facts import IMPACT_AT_HOUR
from models.runtime.facts import Value

ROOT = "AutomatedCrashNotification"

_BODIES = {"101": "car", "102": "SUV", "103": "van", "104": "van", "105": "pickup"}
_BODIES |= dict.fromkeys(("107", "108", "109", "110"), "bus")
_BODIES |= {"111": "motorcycle", "112": "moped", "113": "other", "116": "other"}
_BODIES |= dict.fromkeys(("106", "114", "115"), "truck")
_OVERTURNED = {"roof": "on its roof", "driver": "on its side", "passenger": "on its side"}
_OVERTURNED |= {"front": "on its nose", "rear": "on its tail"}
# The first step of the CDC's field triage guidelines (2011). The scale starts at 3.
_LOW_COMA_SCORES = range(3, 14)
_YES_OR_NO: dict[bool | None, str] = {True: "yes", False: "no"}
_KMH_PER = {"MPH": KM_PER_MILE, "MI/H": KM_PER_MILE, "M/S": 3.6}
_MOST_PROBLEMS, _MOST_VEHICLES = 8, 100


def read_veds(root: Element) -> Notification:
    position = (
        text_at(root, "Location//LatitudeDegreeValue"),
        text_at(root, "Location//LongitudeDegreeValue"),
    )
    triggers = [code.upper() for code in texts_at(root, "NotificationDeviceTypeCode")]
    address = veds_address(root)
    problems = [values.position_problem(*position), *_unreadable_values(root)]
    crash = root.find("Crash")
    if crash is None:
        problems.append("The VEDS message has no Crash element.")
        if not ({"MANUAL", "INJURY"} & {*triggers} or values.position(*position) or address.place):
            raise InputError(problems[-1])
        crash = Element("Crash")
    time = values.iso_time(text_at(crash, "ActivityDate/DateTime")) or values.iso_time(
        text_at(root, "DocumentPostDate/DateTime")
    )
    vehicles = crash.findall("CrashVehicle")
    if len(vehicles) > _MOST_VEHICLES:
        vehicles = vehicles[:_MOST_VEHICLES]
        problems.append(f"Only the first {_MOST_VEHICLES} vehicles were read.")
    resting = _OVERTURNED.get(text_at(crash, "VehicleFinalRestOrientationCategoryCode").lower())
    whole_crash = values.known_facts(
        fire=truth_at(crash, "VehicleFireIndicator"),
        rollover=True if resting else None,
        impacts=truth_at(crash, "MultipleImpactsIndicator"),
    )
    stated = text_at(crash, "DrivingIncidentPassengerQuantityText")
    counted = values.known_facts(occupants=_whole_number(stated) or None)
    # VEDS does not say which vehicle a person was in, or which one burns, so each may be the one.
    people = people_in(root, crash, time)
    shared = pooled_facts(next((each.facts for each in aboard(people)), {}), whole_crash)
    seats = [seated(occupied_seats(vehicle), people) for vehicle in vehicles]
    own = [_vehicle_facts(vehicle, time) for vehicle in vehicles]
    if len(own) == 1 and counted:
        # Rear seats often have no sensor, so the seats in use are only the least there can be.
        own[0]["occupants"] = max(counted["occupants"], own[0].get("occupants", 0), key=float)
    fuels = [fuel.lower() for fuel in texts_at(crash, ".//VehiclePropulsionStorageCode")]
    hazards = [
        whole_crash.get("fire") and "Fire",
        truth_at(crash, "FuelLeakingIndicator") and "Fuel leak",
        *map(FUEL_HAZARDS.get, fuels),
    ]
    provider = text_at(root, "NotificationOriginatingOrganization/OrganizationName")
    incident = text_at(crash, "ActivityIdentification/IdentificationID")
    vins = [text_at(vehicle, "VehicleIdentification/IdentificationID") for vehicle in vehicles]
    source = f"incident {provider} {incident}" if incident else ""
    if vin := next(filter(None, vins), ""):
        source = f"vehicle {vin}"
    several = tuple(
        Vehicle(
            f"vehicle {vin}" if vin else f"{source} {number}" if number else source,
            pooled_facts(counted | facts, shared),
            seats[number],
        )
        for number, (vin, facts) in enumerate(zip(vins, own, strict=True))
    )
    return Notification(
        "VEDS",
        source=source,
        time=time,
        location=values.position(*position),
        place=address.place,
        access=address.access,
        caller=callback(root, people),
        facts=reduce(pooled_facts, [counted, *own, shared]),
        vehicles=several if several[1:] else (),
        seats=seats[0] if len(seats) == 1 else (),
        hazards=tuple(dict.fromkeys(hazard for hazard in hazards if isinstance(hazard, str))),
        details=values.details(
            *(("Description", text) for text in texts_at(root, "DocumentDescriptionText")),
            *people_details(root, people),
            ("Occupants stated", stated),
            ("Trigger", ", ".join(triggers).lower()),
            ("Confirmed by the provider", _YES_OR_NO.get(truth_at(root, "EventVerifiedIndicator"))),
            ("At rest", resting),
            *(("Change of speed", _delta_v(pulse)) for pulse in crash.iter("VehicleCrashPulse")),
            ("Impacts", truth_at(crash, "MultipleImpactsIndicator") and "several"),
            ("Heading", values.heading_words(text_at(crash, "ConveyanceHeadingMeasure/*"))),
            *(detail for vehicle in vehicles for detail in vehicle_details(vehicle)),
            (
                "Provider",
                f"{provider} {text_at(root, 'ContactActivity//TelephoneNumberFullID')}".strip(),
            ),
            *other_details(root),
        ),
        severe_injury=bool(truth_at(crash, "SevereInjuryIndicator"))
        or "INJURY" in triggers
        or any(map(_has_low_coma_score, people)),
        asks_for_help="MANUAL" in triggers,
    ).despite(*problems)


def _has_low_coma_score(person: Person) -> bool:
    return _whole_number(text_at(person.part, "GlasgowComaScaleValue")) in _LOW_COMA_SCORES


def _whole_number(text: str) -> int | None:
    """The number that a text such as "5 people" starts with."""
    return int(found[0]) if (found := re.match(r"[0-9]{1,3}\b", text)) else None


def _unreadable_values(root: Element) -> list[str]:
    unreadable = [
        element.tag[:60]
        for element in root.iter()
        if (text := text_at(element, "."))
        and (
            (element.tag.endswith("Indicator") and values.truth(text) is None)
            or (element.tag == "DateTime" and values.iso_time(text) is None)
        )
    ]
    return [f"A {tag} cannot be read." for tag in list(dict.fromkeys(unreadable))[:_MOST_PROBLEMS]]


def _any(answers: Iterable[bool | None]) -> bool | None:
    """Yes if any says yes, no if some say no, and unknown if none says anything."""
    given = [answer for answer in answers if answer is not None]
    return any(given) if given else None


def _vehicle_facts(vehicle: Element, time: datetime | None) -> dict[str, Value]:
    airbags = [
        (text_at(bag, "AirbagCategoryCode").upper(), truth_at(bag, "AirbagDeployedIndicator"))
        for bag in vehicle.iterfind("Airbag")
    ]
    occupied = occupied_seats(vehicle)
    belts = {seat["belt"] for seat in occupied if "belt" in seat}
    turns = map(values.number, texts_at(vehicle, ".//CrashPulseRolloverQuarterTurnsValue"))
    pulses = vehicle.findall("VehicleCrashPulse")
    hardest = max(pulses, key=lambda pulse: _delta_v_kmh(pulse) or 0, default=None)
    direction = values.number(text_at(hardest, "CrashPulsePrincipalDirectionOfForceValue"))
    model_year = values.number(text_at(vehicle, "ItemModelYearDate")[:4])
    return values.known_facts(
        body=_BODIES.get(text_at(vehicle, "VehicleBodyCategoryCode")),
        make=text_at(vehicle, "ItemMakeName") or None,
        vehicle_age=max(0, time.year - int(model_year)) if time and model_year else None,
        occupants=len(occupied) or None,
        airbag=_any(fired for _, fired in airbags),
        side_airbag=_any(fired for kind, fired in airbags if kind in ("SIDE", "CURTAIN", "ROOF")),
        rollover=_any(
            [
                truth_at(vehicle, "VehicleRolloverIndicator"),
                *(n > 0 for n in turns if n is not None),
            ]
        ),
        impact=IMPACT_AT_HOUR.get(int(direction or 0)),
        belt=all(belts) if belts else None,
        delta_v_kmh=_delta_v_kmh(hardest),
        impacts=True if pulses[1:] else None,
    )


def _delta_v_kmh(pulse: Element | None) -> float | None:
    speed = values.number(text_at(pulse, ".//MeasurePointValue"))
    unit = text_at(pulse, ".//MeasureUnitText").upper()
    return None if speed is None else round(abs(speed) * _KMH_PER.get(unit, 1), 1)


def _delta_v(pulse: Element) -> str:
    return f"{kmh:.0f} km/h" if (kmh := _delta_v_kmh(pulse)) else ""
