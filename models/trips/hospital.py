"""Which hospital crews here choose for a patient like this one (Rathore)."""

from collections.abc import Mapping

import numpy as np

from models.calls.facts import FACTS as CALL_FACTS
from models.runtime.facts import Facts, Value, choice, number
from models.runtime.folder import StoredModel

NAME = "hospital"
GRAPH = "hospital.onnx"
PATIENT_FACTS = ("type", "priority", "age", "sex", "hour")
FACTS = {
    **{name: CALL_FACTS[name] for name in PATIENT_FACTS},
    "hospital": choice("hospital", "{}"),
    "pairing": choice("pairing", "{}"),
    "minutes": number("minutes", "{:.0f} min away", 0, 600),
    "detour": number("detour", "{:.0f} min past the nearest", 0, 600),
}


def pairings(patient: Facts, minutes: Mapping[str, float]) -> list[dict[str, Value]]:
    """The facts for the patient and each hospital, given the minutes to it."""
    nearest = min(minutes.values())
    return [
        {
            **patient,
            "hospital": name,
            "pairing": f"{patient.get('type')} at {name}",
            "minutes": drive,
            "detour": drive - nearest,
        }
        for name, drive in minutes.items()
    ]


class HospitalModel:
    def __init__(self, stored: StoredModel) -> None:
        stored.require_facts(FACTS)
        self.card = stored.card
        self._graph = stored.graph(GRAPH)

    def chances(self, patient: Facts, minutes: Mapping[str, float]) -> dict[str, float]:
        rows = np.array([self._graph.encoder.row(each) for each in pairings(patient, minutes)])
        scores = self._graph(rows)
        return dict(zip(minutes, (scores / scores.sum()).tolist(), strict=True))
