"""What two calls about one emergency ask for together, and when they cannot be one case."""

from msgspec.structs import asdict, replace

from assistant.domain.cases import Asked, Call, Case, Joined, Where
from assistant.domain.refusals import Refusal
from assistant.domain.same_place import ELSEWHERE_KM, exact_position, km_apart
from assistant.domain.units import HEADING_TO_SCENE, Status
from assistant.errors import RefusedError

# What one caller may know and another not.
_DETAILS = ("age", "sex", "access", "wanted_hospital", "code", "police", "fire")


def in_joining_order(one: Case, other: Case) -> tuple[Case, Case]:
    """First the case that stays: one that a crew has reached, one with patients, or the older."""
    kept, gone = sorted(
        (one, other), key=lambda c: (not _was_reached(c), not c.patients, c.opened_at, c.id)
    )
    return kept, gone


def objection_to_joining(kept: Case, gone: Case) -> RefusedError | None:
    if kept.id == gone.id:
        return Refusal.JOINING_ITSELF()
    if _was_reached(gone):
        return Refusal.JOINING_TWO_SCENES(case=kept.id, other=gone.id)
    if any(each.is_open for each in gone.patients[1:]):
        return Refusal.JOINING_PATIENTS(case=kept.id, other=gone.id)
    if set(kept.units_engaged) & set(gone.units_engaged):
        return Refusal.JOINING_AFTER_CREW_LEFT(case=kept.id)
    return objection_to_call(kept, gone.call)


def objection_to_call(case: Case, call: Call) -> RefusedError | None:
    if has_been_left(case):
        return Refusal.JOINING_AFTER_CREW_LEFT(case=case.id)
    if (km := km_apart(case.call, call) or 0) > ELSEWHERE_KM:
        return Refusal.JOINING_TOO_FAR(case=case.id, km=f"{km:.1f}")
    return None


def asked_of(case: Case) -> Asked:
    call = case.call
    return Asked(
        call.type,
        call.priority,
        case.priority,
        case.care,
        call.units_needed,
        case.nearest_too,
        case.needs_trauma_centre,
    )


def asking(case: Case, asked: Asked) -> Case:
    call = replace(
        case.call, type=asked.type, priority=asked.set_priority, units_needed=asked.units
    )
    return replace(
        case,
        call=call,
        priority=asked.priority,
        care=asked.care,
        nearest_too=asked.nearest_too,
        needs_trauma_centre=asked.trauma_centre,
    )


def with_floor(case: Case) -> Case:
    """What we have asked of a mirrored case must outlast the other system's next update."""
    return replace(case, at_least=asked_of(case)) if case.is_mirrored else case


def the_greater(one: Asked, other: Asked) -> Asked:
    """The graver call gives the type, and each need is the greater of the two."""
    care = other.care if other.care.exceeds(one.care) else one.care
    graver = max(one, other, key=lambda each: (each.priority.urgency, each.care is care))
    return replace(
        graver,
        care=care,
        units=max(one.units, other.units),
        nearest_too=one.nearest_too or other.nearest_too,
        trauma_centre=one.trauma_centre or other.trauma_centre,
    )


def details_lacking(call: Call, other: Call) -> tuple[str, ...]:
    """The fields that only the other call fills."""

    def is_given(value: object) -> bool:
        return value not in (None, "") and value is not False

    return tuple(
        name
        for name in _DETAILS
        if is_given(getattr(other, name)) and not is_given(getattr(call, name))
    )


def details_to_lend(case: Case, other: Call) -> tuple[str, ...]:
    """Among several patients, nothing says whose age and sex the other caller gave."""
    withheld = ("age", "sex") if len(case.patients) > 1 else ()
    return tuple(name for name in details_lacking(case.call, other) if name not in withheld)


def company_of(entry: Joined, among: tuple[Joined, ...]) -> list[Joined]:
    """The calls that came with this one, and so leave with it: its own case holds their needs."""
    company = [entry]
    for each in company:
        company += [o for o in among if o.came_with == each.case and o not in company]
    return company[1:]


def with_better_place(call: Call, other: Call) -> Call:
    def worth(each: Call) -> tuple[bool, bool, bool]:
        return bool(exact_position(each)), bool(each.location), bool(each.place.strip())

    if worth(other) <= worth(call):
        return call
    place = other.place or call.place
    return replace(call, place=place, location=other.location, precision=other.precision)


def where_of(call: Call) -> Where:
    return Where(call.place, call.location, call.precision)


def with_own_place(call: Call, entry: Joined) -> Call:
    """The place that a joined call gave goes with it, unless someone has corrected it since."""
    if entry.was_at is None:
        return call
    own = replace(call, **asdict(entry.was_at))
    return own if with_better_place(own, entry.call) == call else call


def _was_reached(case: Case) -> bool:
    return any(run.has_arrived and (run.counts or run.stranded_at) for run in case.runs)


def has_been_left(case: Case) -> bool:
    """A crew has been and gone, and no other is at the scene or on its way there."""
    staying = (*HEADING_TO_SCENE, Status.ON_SCENE)
    is_served = any(
        run.status in staying and not (run.goal or run.support) for run in case.live_runs
    )
    has_gone = any(
        run.stranded_at or (run.counts and (run.took_the_patient or run.ended_at))
        for run in case.runs
    )
    return has_gone and not is_served
