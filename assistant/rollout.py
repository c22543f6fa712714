"""Installing models in a centre's folder, and going back to the ones before.

Each installation is a numbered folder that never changes. One small file lists those in force.
"""

from pathlib import Path

import msgspec
import numpy as np
from msgspec import Struct

from assistant.errors import RefusedError
from models.errors import ModelError
from models.library import KINDS
from models.runtime.folder import BUNDLED, StoredModel, write_models
from models.runtime.manifest import read_manifest
from models.runtime.staging import write_whole


class _Installed(Struct, frozen=True):
    """The last of `folders` is in use. With none, the bundled models are."""

    format: int = 1
    folders: tuple[int, ...] = ()


class Shelf:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._list = folder / "installed.json"

    def in_use(self) -> Path:
        folders = self._installed()
        return self._folder / str(folders[-1]) if folders else BUNDLED

    def install(self, source: Path) -> list[StoredModel]:
        """Check the folder's models and put them in use. Models that it lacks stay as they are."""
        new = [checked(source, name) for name in read_manifest(source).models]
        if not new:
            raise ModelError(f"{source} holds no models.")
        others = read_manifest(self.in_use()).models.keys() - {model.name for model in new}
        kept = [StoredModel.read(self.in_use(), name) for name in sorted(others)]
        numbers = [int(path.name) for path in self._folder.glob("*") if path.name.isdigit()]
        number = max(numbers, default=0) + 1
        write_models(self._folder / str(number), [*kept, *new])
        self._note((*self._installed(), number))
        return new

    def roll_back(self) -> None:
        if not (folders := self._installed()):
            raise RefusedError("The bundled models are in use: there is nothing to roll back.")
        self._note(folders[:-1])

    def _installed(self) -> tuple[int, ...]:
        try:
            return msgspec.json.decode(self._list.read_bytes(), type=_Installed).folders
        except FileNotFoundError:
            return ()
        except (OSError, msgspec.DecodeError) as error:
            raise ModelError(f"{self._list} is damaged. Delete it, and install again.") from error

    def _note(self, folders: tuple[int, ...]) -> None:
        write_whole(self._list, msgspec.json.encode(_Installed(folders=folders)))


def checked(folder: Path, name: str) -> StoredModel:
    """A model whose files are intact, and that this release can load and get numbers from."""
    if name not in KINDS:
        raise ModelError(f"{folder} holds a {name!r} model, which this release does not know.")
    stored = StoredModel.read(folder, name)
    KINDS[name](stored)
    for file in stored.card.features:
        graph = stored.graph(file)
        blank = graph.encoder.row({})
        if not np.isfinite(graph(np.stack([blank, np.zeros_like(blank)]))).all():
            raise ModelError(f"{folder / file} does not give numbers.")
    return stored
