"""What does a case still need? Advice, alarms and closing all take the answer from here."""

from collections.abc import Iterator
from enum import StrEnum
from typing import TYPE_CHECKING, NamedTuple

from assistant.domain.runs import Run
from assistant.domain.units import Status, UnitKind
from assistant.points import Point

if TYPE_CHECKING:
    from assistant.domain.cases import Case


class Care(StrEnum):
    """The least that a patient needs, from the most to the least."""

    ALS = "ALS"
    BLS = "BLS"
    TRANSPORT = "transport"

    def is_given_by(self, kind: UnitKind) -> bool:
        if self is Care.ALS:
            return kind is UnitKind.ALS
        return kind.has_medics or (self is Care.TRANSPORT and kind is not UnitKind.OTHER)

    def exceeds(self, other: "Care") -> bool:
        return list(Care).index(self) < list(Care).index(other)


class Need(NamedTuple):
    """One more unit that a case needs."""

    care: Care
    location: Point | None
    # The broken-down unit that holds the patient, at `location`.
    aboard: str = ""
    # The unit that is driving the patient to hospital. `whereabouts.meeting_point` finds it.
    meets: str = ""
    # The stranded run's position among the case's runs.
    relieves: int | None = None

    def is_met_by(self, kind: UnitKind) -> bool:
        return self.care.is_given_by(kind)


def needs_of(case: "Case") -> tuple[Need, ...]:
    """What no unit has been sent for, the most pressing first."""
    return _unmet(case, crews_of(case))


def awaited_by(case: "Case") -> tuple[Need, ...]:
    """What no unit has brought yet, whether or not one is on its way."""
    return _unmet(case, [run for run in crews_of(case) if run.has_arrived])


def needs_words(case: "Case") -> str:
    """For a list or a handover. Empty if a unit has been sent for every need."""
    if not case.needs:
        return ""
    first, more = case.needs[0], len(case.needs) - 1
    if not case.can_be_sent_to:
        return "no place yet"
    if first.aboard:
        return f"patient aboard {first.aboard}"
    if not case.is_attended:
        return "no unit"
    if first.care is Care.ALS:
        return f"needs ALS and {more} more" if more else "needs ALS"
    return f"needs {more + 1} more"


def crews_of(case: "Case") -> list[Run]:
    """The runs that count as one of the units that the case asks for."""
    return [run for run in case.runs if run.counts and _gives(run, _basic_care(case))]


def patients_lacking(case: "Case", crews: list[Run]) -> dict[int, int | None]:
    """The listed patients with no outcome and none of these crews, by number.

    Each has the position of the broken-down run that holds them, or None if at the scene.
    """
    delivered = [run for run in case.runs if run.status is Status.AT_HOSPITAL]
    cared_for = {number for run in (*crews, *delivered) for number in run.patients}
    stranded = {number: at for at, number in _unrelieved(case, crews)}
    return {
        each.number: stranded.get(each.number)
        for each in case.patients
        if each.is_open and (each.number in stranded or each.number not in cared_for)
    }


def unreached_patients(case: "Case") -> list[int]:
    return list(patients_lacking(case, [run for run in crews_of(case) if run.has_arrived]))


def stranded_patients(case: "Case") -> dict[int, int]:
    """The position of the run in which each last broke down, whether or not relief has come."""
    return {n: at for at, run in enumerate(case.runs) if run.stranded_at for n in run.patients}


def _unrelieved(case: "Case", crews: list[Run]) -> Iterator[tuple[int, int | None]]:
    """Each patient in a broken-down unit: the run's position, and their number if they have one."""
    for position, run in enumerate(case.runs):
        if not run.stranded_at:
            continue
        moved_on = [each for each in case.runs if each.stranded_at or _was_done_earlier(each)]
        relief = [each for each in (*crews, *moved_on) if each.relieves == position]
        if not (run.patients or relief):
            yield position, None
        for number in run.patients:
            is_relieved = any(number in each.patients for each in relief)
            if case.patients[number - 1].is_open and not is_relieved:
                yield position, number


def _unmet(case: "Case", crews: list[Run]) -> tuple[Need, ...]:
    basic = _basic_care(case)
    needs = [
        Need(basic, case.runs[at].stranded_at, aboard=case.runs[at].unit, relieves=at)
        for at, _ in _unrelieved(case, crews)
    ]
    if case.patients:
        left_behind = (at for at in patients_lacking(case, crews).values() if at is None)
        needs += (Need(basic, case.call.location) for _ in left_behind)
    needs += [Need(basic, case.call.location)] * (case.call.units_needed - len(crews) - len(needs))
    if case.care is not Care.ALS or case.als_waived or any(_gives(run, Care.ALS) for run in crews):
        return tuple(needs)
    if needs:
        return (needs[0]._replace(care=Care.ALS), *needs[1:])
    return _als_backup(case, crews)


def _was_done_earlier(run: Run) -> bool:
    return run.superseded and not run.abandoned


def _als_backup(case: "Case", crews: list[Run]) -> tuple[Need, ...]:
    """A crew without ALS has the patient, who needs it until they reach a hospital."""
    short_of_hospital = [run for run in crews if run.status is not Status.AT_HOSPITAL]
    if not short_of_hospital:
        return ()
    crew = min(short_of_hospital, key=lambda run: run.took_the_patient)
    is_driving = crew.took_the_patient and crew.ended_at is None
    return (Need(Care.ALS, case.destination_of(crew), meets=crew.unit if is_driving else ""),)


def _basic_care(case: "Case") -> Care:
    """However many units a case takes, only one of them has to be ALS."""
    return Care.BLS if case.care is Care.ALS else case.care


def _gives(run: Run, care: Care) -> bool:
    return care.is_given_by(run.kind) if run.kind else not run.support
