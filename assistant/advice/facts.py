"""From the centre's records to the facts that the models take."""

from datetime import datetime, tzinfo

from assistant.domain.cases import Case
from assistant.domain.notification import Notification
from assistant.geography.region import Region
from models.calls.districts import Districts
from models.calls.facts import is_street_corner
from models.runtime.facts import Value


def time_facts(local_time: datetime) -> dict[str, Value]:
    return {"hour": local_time.hour, "weekday": local_time.weekday()}


def surroundings(
    crash: Notification,
    local_time: datetime | None,
    region: Region | None,
    weather: str = "unknown",
) -> dict[str, Value]:
    """What the centre itself knows about a crash: the time, the weather and the road."""
    facts: dict[str, Value] = {} if weather == "unknown" else {"weather": weather}
    if local_time:
        facts |= {**time_facts(local_time), "month": local_time.month}
    if region and crash.location and not crash.is_vague:
        facts |= region.roads.road_facts(crash.location)
    return facts


def case_facts(case: Case, zone: tzinfo, districts: Districts | None = None) -> dict[str, Value]:
    """Districts are looked up each time, so that they follow a corrected position."""
    call = case.call
    position = None if call.is_approximate else call.location
    is_given = call.area and call.zone
    here = districts.at(*position) if districts and position and not is_given else {}
    entered = {
        "type": call.type,
        "priority": case.priority.value,
        "code": call.code,
        "area": call.area or here.get("area"),
        "zone": call.zone or here.get("zone"),
        "street_corner": is_street_corner(call.place) if call.place else None,
        "age": call.age,
        "sex": call.sex,
        "police": call.police,
        "fire": call.fire,
    }
    known = {name: value for name, value in entered.items() if value is not None and value != ""}
    return {**known, **time_facts(case.opened_at.astimezone(zone)), **case.caller_history}
