"""Adding, changing and ending the patients of a case."""

from collections.abc import Callable
from dataclasses import dataclass

from msgspec.structs import replace

from assistant.centre.commands.patients import (
    AddPatient,
    EditPatient,
    EndPatient,
    StrikePatient,
    TakePatients,
)
from assistant.domain.board import Board
from assistant.domain.cases import Case
from assistant.domain.patients import Outcome, Patient, Sex, patients_of
from assistant.domain.refusals import Refusal
from assistant.errors import RefusedError
from ui.actions import params
from ui.actions.action import Action, Param
from ui.actions.named import case_named
from ui.commands.following import refuse_if_mirrored
from ui.desk import Desk
from ui.forms.draft import read_age

_SEXES: dict[str, Sex] = {"m": "male", "male": "male", "f": "female", "female": "female"}
_UNKNOWN, _NO_OUTCOME = "unknown", "none"


@dataclass
class Patients:
    """`seen` gives the board as it was when the operator began the command."""

    desk: Desk
    prompt: Callable[[str], None]
    seen: Callable[[], Board]

    def actions(self) -> list[Action]:
        case, number = params.case(self.desk), Param("patient")
        details = Param("age", optional=True), Param("sex", optional=True)
        endings = [each for each in Outcome if each is not Outcome.TRANSPORTED]
        return [
            Action(
                "patient",
                "Add a patient to a case, as in `34 f`, `8m` (months) or `unknown`.",
                self.add,
                (case, *details),
                ("I",),
            ),
            Action(
                "change-patient",
                "Change a patient's age or sex, by the patient's number.",
                self.change,
                (case, number, *details),
            ),
            Action(
                "takes",
                "Say which patients a unit has, by their numbers. Name them all.",
                self.take,
                (params.unit(self.desk), params.text("patients")),
            ),
            Action(
                "outcome",
                "Say how it ended for a patient whom no unit takes. `none` undoes it.",
                self.end,
                (case, number, params.one_of("outcome", (*endings, _NO_OUTCOME))),
            ),
            Action(
                "strike-patient",
                "Strike out a patient who was added by mistake.",
                lambda id, number: self.desk.send(StrikePatient(*self._patient(id, number))),
                (case, number),
            ),
        ]

    def add(self, id: str, *details: str) -> None:
        case = refuse_if_mirrored(self.desk, self._case(id))
        if not any(details):
            self.prompt(f"patient {case.id} ")
            return
        added = _described(Patient(len(patients_of(case)) + 1), details)
        self.desk.send(AddPatient(case.id, added.number, added.age, added.sex))

    def change(self, id: str, number: str, *details: str) -> None:
        id, patient = self._patient(id, number)
        changed = _described(patient, details)
        self.desk.send(EditPatient(id, patient, changed.age, changed.sex))

    def end(self, id: str, number: str, outcome: str) -> None:
        ending = None if outcome == _NO_OUTCOME else Outcome(outcome)
        self.desk.send(EndPatient(*self._patient(id, number), ending))

    def take(self, unit: str, typed: str) -> None:
        """It means the selected case if the unit has been on that, and else the unit's own."""
        selection, crew = self.desk.selection, self.desk.board.unit(unit)
        was_on_it = isinstance(selection, Case) and any(run.unit == unit for run in selection.runs)
        case = self._case("" if was_on_it else crew.case or "")
        numbers = tuple(map(_number, typed.replace(",", " ").split()))
        self.desk.send(TakePatients(case.id, case.version, unit, numbers))

    def _case(self, id: str) -> Case:
        case = case_named(self.desk, id)
        return self.seen().cases.get(case.id, case)

    def _patient(self, id: str, typed: str) -> tuple[str, Patient]:
        case, number = self._case(id), _number(typed)
        for patient in patients_of(case):
            if patient.number == number:
                return case.id, patient
        raise Refusal.NO_PATIENT(case=case.id, number=number)


def _number(typed: str) -> int:
    if not typed.isdecimal():
        raise RefusedError(f"{typed!r} is not the number of a patient.")
    return int(typed)


def _described(patient: Patient, details: tuple[str, ...]) -> Patient:
    """Age and sex come in either order. `unknown` stands for whichever is not given."""
    words = [word.casefold().rstrip(",") for word in details if word]
    sexes = [_SEXES[word] for word in words if word in _SEXES]
    ages = [read_age(word) for word in words if word not in (*_SEXES, _UNKNOWN)]
    if len(ages) > 1 or len(sexes) > 1:
        raise RefusedError("Give one age and one sex, as in: 34 f.")
    if _UNKNOWN in words:
        patient = replace(patient, age=None, sex=None)
    return replace(patient, age=next(iter(ages), patient.age), sex=next(iter(sexes), patient.sex))
