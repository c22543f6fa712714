"""Score a whole file with the ONNX models, exactly as the console would."""

import logging
from collections.abc import Sequence
from enum import Enum, auto
from pathlib import Path

import numpy as np
import pandas as pd

from assistant.centre.past.calls import read_history
from assistant.tables.options import ReadOptions
from assistant.tables.reader import read_tables
from models.calls import model as calls
from models.crash import model as crash
from models.crash.facts import Level, names_at
from models.runtime.encoding import Vector
from models.runtime.folder import StoredModel
from models.severity import model as severity
from training.calls.dataset import with_facts
from training.calls.unseen import warn_of_unseen_types
from training.crash.dataset import read_nhtsa
from training.severity.dataset import read_nass

log = logging.getLogger(__name__)

_COLUMNS_OF = {
    calls.Part.HOSPITALIZATION: ["probability"],
    calls.Part.SCENE: ["scene_minutes", "scene_low", "scene_high"],
}


class Layout(Enum):
    CRASHES = auto()
    NASS_CDS = auto()
    CALLS = auto()


def layout_of(paths: Sequence[Path], options: ReadOptions) -> Layout:
    keys = ["casenum", "psu", "caseno"]
    for table in (table for path in paths for table in read_tables(path, keys, options)):
        if "casenum" in table:
            return Layout.CRASHES
        if "psu" in table and "caseno" in table:
            return Layout.NASS_CDS
    return Layout.CALLS


def crash_probabilities(model: crash.CrashModel, people: pd.DataFrame, level: Level) -> Vector:
    encoder = model.graph.encoder
    return model.graph(encoder.only(encoder.matrix(people), names_at(level)))


def call_outlooks(model: calls.CallModel, rows: pd.DataFrame) -> pd.DataFrame:
    """The columns of a part that the model was not trained for are empty."""
    low, median, high = model.scene_range(model.scene_encoder.matrix(rows))
    probability = model.hospitalization(model.hospitalization.encoder.matrix(rows))
    outlooks = rows[["id"]].assign(
        probability=probability, scene_minutes=median, scene_low=low, scene_high=high
    )
    for part in model.missing:
        outlooks[_COLUMNS_OF[part]] = np.nan
    return outlooks


def predict_crashes(
    paths: Sequence[Path], models: Path, level: Level, options: ReadOptions
) -> pd.DataFrame:
    model = crash.CrashModel(StoredModel.read(models, crash.NAME))
    people = read_nhtsa(paths, options).people
    return people[["id"]].assign(probability=crash_probabilities(model, people, level))


def predict_severity(paths: Sequence[Path], models: Path, options: ReadOptions) -> pd.DataFrame:
    severe = severity.SeverityModel(StoredModel.read(models, severity.NAME)).severe
    people = read_nass(paths, options).people
    return people[["id"]].assign(severe_probability=severe(severe.graph.encoder.matrix(people)))


def predict_calls(
    paths: Sequence[Path], models: Path, mapping: Path | None, options: ReadOptions
) -> pd.DataFrame:
    model = calls.CallModel(StoredModel.read(models, calls.NAME))
    rows = with_facts(read_history(paths, mapping, options).calls)
    warn_of_unseen_types(model, rows)
    for part in model.missing:
        log.warning("This model was not trained for the %s, which is left empty.", part.words)
    return call_outlooks(model, rows)
