"""One account of a crash from several messages, or from a sender's later word."""

from collections.abc import Sequence
from functools import reduce

from msgspec.structs import replace

from assistant.domain.notification import Notification, Vehicle
from assistant.domain.sightings import Sighting, most_exact, outlasts
from models.runtime.facts import Value

# Where messages disagree, the worse account stands.
_WORSE = {"airbag": True, "side_airbag": True, "rollover": True, "fire": True, "belt": False}
_WORSE |= {"impacts": True}


def pooled(notifications: Sequence[Notification]) -> Notification:
    """One account from several, oldest first. A bare position does not make a test real."""
    whole = reduce(_pool, notifications)
    if located := {each.sighting: each for each in notifications if each.sighting}:
        best = most_exact([*reversed(located)])
        whole = _noting(whole.placed_as(located[best]), *located)
    speaking = [each for each in notifications if not each.is_bare_position]
    vehicles = {each.source for each in notifications if each.source.startswith("vehicle")}
    if len(vehicles) > 1:
        whole = replace(whole, facts={"vehicles": len(vehicles)} | whole.facts)
    return replace(
        whole,
        test=bool(speaking) and all(each.test for each in speaking),
        asks_for_help=_asks_for_help(notifications),
    )


def revised(old: Notification, new: Notification) -> Notification:
    """A sender's later word replaces its earlier one, and what it leaves out stands."""
    stored, (earlier, later) = old, _in_order_of_fixes(old, new)
    if new.time and old.time and new.time < old.time:
        old, new = new, old
    restated = {label for label, _ in new.details}
    standing = tuple(each for each in old.details if each[0] not in restated)
    is_news = not {*new.details} <= {*old.details}
    update = replace(
        _pool(old, new),
        asks_for_help=_asks_for_help((old, new)),
        facts=old.facts | new.facts,
        details=new.details + standing if is_news else old.details,
        vehicles=_revised_vehicles(old, new),
        problem=new.problem or old.problem,
        sender=stored.sender,
        message=stored.message,
    )
    update = (
        update.placed_as(new) if new.moves_from(old) else _with_best_fix(update, earlier, later)
    )
    latest = new if old is stored else old
    return stored if update == stored else replace(update, message=latest.message)


def _asks_for_help(sources: Sequence[Notification]) -> bool:
    return any(each.asks_for_help and not any(map(each.is_twin_of, sources)) for each in sources)


def _in_order_of_fixes(old: Notification, new: Notification) -> tuple[Notification, Notification]:
    first, second = old.located_at or old.time, new.located_at or new.time
    return (new, old) if first and second and second < first else (old, new)


def _with_best_fix(whole: Notification, earlier: Notification, later: Notification) -> Notification:
    if earlier.sighting and later.sighting and outlasts(earlier.sighting, later.sighting):
        return _noting(whole.placed_as(earlier), later.sighting)
    return whole.placed_as(later if later.location else earlier)


def _noting(whole: Notification, *others: Sighting) -> Notification:
    """A position that contradicts the one in use is shown beside it."""
    if not (used := whole.sighting):
        return whole
    contrary = [("Other position", each.words_from(used)) for each in others if each.gap_m(used)]
    return replace(whole, details=tuple(dict.fromkeys((*whole.details, *contrary))))


def _revised_vehicles(old: Notification, new: Notification) -> tuple[Vehicle, ...]:
    """Under one incident's id, a vehicle of another kind is a second one, and not a correction."""
    vehicles = list(old.told_of)
    for told in new.told_of:
        for index, known in enumerate(vehicles):
            bodies = {each.facts["body"] for each in (known, told) if "body" in each.facts}
            if known.id == told.id and (told.has_vin or len(bodies) < 2):
                vehicles[index] = Vehicle(
                    told.id, known.facts | told.facts, told.seats or known.seats
                )
                break
        else:
            vehicles.append(told)
    return tuple(vehicles) if vehicles[1:] else ()


def pooled_facts(first: dict[str, Value], second: dict[str, Value]) -> dict[str, Value]:
    worse = {name: value for name, value in _WORSE.items() if first.get(name) is value}
    speeds = [float(each["delta_v_kmh"]) for each in (first, second) if "delta_v_kmh" in each]
    return first | second | worse | ({"delta_v_kmh": max(speeds)} if speeds else {})


def _pool(first: Notification, second: Notification) -> Notification:
    """All but the position, which is for the caller to choose."""
    are_calls = first.locates_caller and second.locates_caller
    are_two = are_calls and bool(first.time or second.time) and not second.is_in_call_of(first)
    return replace(
        second,
        called_at=max(filter(None, (first.called_at, second.called_at)), default=None),
        format=" + ".join(dict.fromkeys(f"{first.format} + {second.format}".split(" + "))),
        source=first.source or second.source,
        time=first.time or second.time,
        place=second.place or first.place,
        caller=first.caller or second.caller,
        facts=pooled_facts(first.facts, second.facts),
        hazards=tuple(dict.fromkeys(first.hazards + second.hazards)),
        details=tuple(dict.fromkeys(first.details + second.details)),
        severe_injury=first.severe_injury or second.severe_injury,
        asks_for_help=first.asks_for_help or second.asks_for_help,
        locates_caller=are_calls,
        called_again=first.called_again or second.called_again or are_two,
        vehicles=first.vehicles + second.vehicles,
        seats=second.seats or first.seats,
        access=second.access or first.access,
        problem=" ".join(dict.fromkeys(filter(None, (first.problem, second.problem)))),
        partly_read=(first.partly_read or second.partly_read)
        and not (first.is_unreadable or second.is_unreadable),
        excerpt=first.excerpt or second.excerpt,
    )
