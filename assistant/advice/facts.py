"""From the centre's records to the facts that the models take."""

from datetime import datetime, tzinfo

from assistant.centre.cases import Case
from models.calls.facts import is_street_corner
from models.runtime.facts import Value


def time_facts(local_time: datetime) -> dict[str, Value]:
    return {"hour": local_time.hour, "weekday": local_time.weekday()}


def case_facts(case: Case, zone: tzinfo) -> dict[str, Value]:
    call = case.call
    entered = {
        "type": call.type,
        "priority": case.priority.value,
        "code": call.code,
        "area": call.area,
        "zone": call.zone,
        "street_corner": is_street_corner(call.place) if call.place else None,
        "age": call.age,
        "sex": call.sex,
        "police": call.police,
        "fire": call.fire,
    }
    known = {name: value for name, value in entered.items() if value is not None and value != ""}
    return {**known, **time_facts(case.opened_at.astimezone(zone)), **case.caller_history}
