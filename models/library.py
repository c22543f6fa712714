"""The models in use. One that cannot be loaded is replaced by the reason, and work goes on."""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Self, TypeVar

from models.calls import model as calls
from models.crash import model as crash
from models.errors import ModelError
from models.forecast import model as forecast
from models.runtime.folder import BUNDLED, StoredModel
from models.trips import hospital, travel

log = logging.getLogger(__name__)

T = TypeVar("T")

KINDS: dict[str, Callable[[StoredModel], object]] = {
    crash.NAME: crash.CrashModel,
    calls.NAME: calls.CallModel,
    forecast.NAME: forecast.ForecastModel,
    travel.NAME: travel.TravelModel,
    hospital.NAME: hospital.HospitalModel,
}


@dataclass(frozen=True)
class Models:
    """A centre has the last three only once it has trained its own."""

    crash: crash.CrashModel | ModelError
    calls: calls.CallModel | ModelError
    travel: "travel.TravelModel | None" = None
    hospital: "hospital.HospitalModel | None" = None
    forecast: "forecast.ForecastModel | None" = None

    @classmethod
    def load(cls, folder: Path = BUNDLED) -> Self:
        return cls(
            _attempt(folder, crash.NAME, crash.CrashModel),
            _attempt(folder, calls.NAME, calls.CallModel),
            _if_present(folder, travel.NAME, travel.TravelModel),
            _if_present(folder, hospital.NAME, hospital.HospitalModel),
            _if_present(folder, forecast.NAME, forecast.ForecastModel),
        )

    @classmethod
    def unavailable(cls, why: str) -> Self:
        return cls(ModelError(why), ModelError(why))


def _attempt(folder: Path, name: str, build: Callable[[StoredModel], T]) -> T | ModelError:
    try:
        return build(StoredModel.read(folder, name))
    except ModelError as error:
        return error


def _if_present(folder: Path, name: str, build: Callable[[StoredModel], T]) -> T | None:
    if not any(file.suffix != ".html" for file in folder.glob(f"{name}*")):
        return None
    if isinstance(model := _attempt(folder, name, build), ModelError):
        log.warning("The %s model is not used. %s", name, model)
        return None
    return model
