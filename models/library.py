"""The models in use. One that cannot be loaded is replaced by the reason, and work goes on."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Self, TypeVar

from models.calls import model as calls
from models.crash import model as crash
from models.errors import ModelError
from models.runtime.folder import BUNDLED, StoredModel

T = TypeVar("T")

KINDS: dict[str, Callable[[StoredModel], object]] = {
    crash.NAME: crash.CrashModel,
    calls.NAME: calls.CallModel,
}


@dataclass(frozen=True)
class Models:
    crash: crash.CrashModel | ModelError
    calls: calls.CallModel | ModelError

    @classmethod
    def load(cls, folder: Path = BUNDLED) -> Self:
        return cls(
            _attempt(folder, crash.NAME, crash.CrashModel),
            _attempt(folder, calls.NAME, calls.CallModel),
        )

    @classmethod
    def unavailable(cls, why: str) -> Self:
        return cls(ModelError(why), ModelError(why))


def _attempt(folder: Path, name: str, build: Callable[[StoredModel], T]) -> T | ModelError:
    try:
        return build(StoredModel.read(folder, name))
    except ModelError as error:
        return error
