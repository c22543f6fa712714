"""Whether a patient will be taken to hospital, and how long the crew will stay on scene."""

from enum import StrEnum

import numpy as np
from msgspec import Struct

from models.calls.districts import DistrictGrid, Districts
from models.calls.durations import Durations, Minutes, TimeUntilFree
from models.calls.facts import FACTS
from models.errors import ModelError
from models.runtime.encoding import Matrix, Vector, category_key
from models.runtime.facts import Facts
from models.runtime.folder import BUNDLED, StoredModel
from models.runtime.manifest import ModelCard
from models.runtime.reasons import Explained, explain

NAME = "calls"
HOSPITALIZATION = "calls-hospitalization.onnx"
SCENE = {0.1: "calls-scene-low.onnx", 0.5: "calls-scene.onnx", 0.9: "calls-scene-high.onnx"}
DURATIONS = "calls-durations.json"
DISTRICTS = "calls-districts.json"


class Part(StrEnum):
    """What a call model estimates. An export may support only one of the two."""

    HOSPITALIZATION = "hospitalization"
    SCENE = "scene"

    @property
    def words(self) -> str:
        return "time on scene" if self is Part.SCENE else "chance of hospital"


_GRAPH_OF = {Part.HOSPITALIZATION: HOSPITALIZATION, Part.SCENE: SCENE[0.5]}


class Estimates(Struct, frozen=True):
    """The figures of an `Outlook`, without the reasons that take most of its time."""

    hospital_chance: float
    scene: Minutes


class Outlook(Struct, frozen=True):
    """`scene` is the median in minutes; the range runs from the 10th to the 90th percentile.

    `unseen` names what was typed and is left out, because training never saw that value.
    `borrowed` names the estimate that comes from the bundled model, for want of the centre's own.
    """

    hospitalization: Explained
    scene: Explained
    scene_low: float
    scene_high: float
    model: str
    unseen: tuple[str, ...] = ()
    borrowed: tuple[Part, ...] = ()


def ordered_range(low: Vector, median: Vector, high: Vector) -> tuple[Vector, Vector, Vector]:
    """Quantiles are fitted apart, so on a rare row they can cross."""
    median = np.maximum(median, 0)
    return np.clip(low, 0, median), median, np.maximum(high, median)


def missing_parts(card: ModelCard) -> tuple[Part, ...]:
    return tuple(part for part in Part if _GRAPH_OF[part] not in card.features)


class CallModel:
    """Advice needs both parts, so the bundled model stands in for one that is `missing`."""

    def __init__(self, stored: StoredModel) -> None:
        stored.require_facts(FACTS)
        self.card = stored.card
        self.missing = missing_parts(stored.card)
        own = [part for part in Part if part not in self.missing]
        if not own:
            raise ModelError(f"The {NAME} model's manifest does not list {HOSPITALIZATION}.")
        source = {part: stored if part in own else StoredModel.read(BUNDLED, NAME) for part in Part}
        self.hospitalization = source[Part.HOSPITALIZATION].graph(HOSPITALIZATION)
        self._scene = {quantile: source[Part.SCENE].graph(file) for quantile, file in SCENE.items()}
        self.scene_encoder = self._scene[0.5].encoder
        self.until_free = TimeUntilFree(source[Part.SCENE].table(DURATIONS, Durations))
        # A model of format 1 has none.
        has_districts = DISTRICTS in stored.files
        self.districts = Districts(stored.table(DISTRICTS, DistrictGrid)) if has_districts else None
        columns = stored.card.features[_GRAPH_OF[own[0]]]
        self._seen = {each.name: each.categories for each in columns}

    @property
    def codes(self) -> tuple[str, ...]:
        """The triage codes that training saw."""
        return tuple(sorted(code.title() for code in self._seen.get("code") or ()))

    def never_saw(self, fact: str, value: object) -> bool:
        """False for a fact that the model does not use at all."""
        seen = self._seen.get(fact)
        return seen is not None and category_key(value) not in seen

    def scene_range(self, rows: Matrix) -> tuple[Vector, Vector, Vector]:
        return ordered_range(*(graph(rows) for graph in self._scene.values()))

    def estimates(self, facts: Facts) -> Estimates:
        (chance,) = self.hospitalization(self.hospitalization.encoder.row(facts)[np.newaxis])
        (low,), (median,), (high,) = self.scene_range(self.scene_encoder.row(facts)[np.newaxis])
        return Estimates(float(chance), Minutes(float(median), float(low), float(high)))

    def outlook(self, facts: Facts) -> Outlook:
        low, _, high = self.scene_range(self.scene_encoder.row(facts)[np.newaxis])
        return Outlook(
            explain(self.hospitalization, self.hospitalization.encoder, facts, FACTS),
            explain(self._scene[0.5], self.scene_encoder, facts, FACTS),
            float(low[0]),
            float(high[0]),
            self.card.version,
            tuple(f for f in ("type", "code") if f in facts and self.never_saw(f, facts[f])),
            self.missing,
        )
