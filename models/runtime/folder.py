"""Reading and writing the models in a folder. Files are checked against the manifest on load."""

import hashlib
from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Self, TypeVar

import msgspec

from models.errors import ModelError
from models.runtime.graph import Graph
from models.runtime.manifest import MANIFEST, Card, encode_manifest, read_manifest
from models.runtime.staging import replacing_folder

BUNDLED = Path(__file__).parents[1] / "bundled"

T = TypeVar("T")


def checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


@dataclass(frozen=True)
class StoredModel:
    """A model's card and the content of its files."""

    name: str
    card: Card
    files: Mapping[str, bytes]

    @classmethod
    def read(cls, folder: Path, name: str) -> Self:
        card = read_manifest(folder).models.get(name)
        if card is None:
            raise ModelError(f"{folder} has no {name} model.")
        files = {file: _verified(folder, file, digest) for file, digest in card.checksums.items()}
        return cls(name, card, files)

    def graph(self, file: str) -> Graph:
        if file not in self.files or file not in self.card.features:
            raise ModelError(f"The {self.name} model's manifest does not list {file}.")
        return Graph(self.files[file], self.card.features[file])

    def require_facts(self, known: Container[str]) -> None:
        for column in (column for columns in self.card.features.values() for column in columns):
            if column.name not in known:
                raise ModelError(f"The {self.name} model takes an unknown fact: {column.name}.")

    def table(self, file: str, shape: type[T]) -> T:
        try:
            return msgspec.json.decode(self.files[file], type=shape)
        except (KeyError, msgspec.DecodeError) as error:
            raise ModelError(f"The {self.name} model's {file} is missing or damaged.") from error


def write_models(
    folder: Path, models: Iterable[StoredModel], extras: Mapping[str, bytes] | None = None
) -> None:
    """Add or replace models, whole or not at all. What else the folder holds is kept."""
    with replacing_folder(folder) as staged:
        cards = dict(read_manifest(folder).models) if (folder / MANIFEST).exists() else {}
        files = dict(extras or {})
        for model in models:
            cards[model.name] = model.card
            files |= model.files
        for file, content in (files | {MANIFEST: encode_manifest(cards)}).items():
            (staged / file).write_bytes(content)


def _verified(folder: Path, file: str, digest: str) -> bytes:
    if Path(file).name != file:
        raise ModelError(f"The manifest in {folder} names a file outside it: {file}.")
    try:
        content = (folder / file).read_bytes()
    except OSError as error:
        raise ModelError(f"Cannot read {folder / file}: {error.strerror}.") from error
    if checksum(content) != digest:
        raise ModelError(f"{folder / file} is damaged: it does not match its checksum.")
    return content
