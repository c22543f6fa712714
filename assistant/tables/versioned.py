"""The TOML files that users write, such as mappings. Each says which `format` it is in."""

import tomllib
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import TypeVar

import msgspec

from assistant.errors import InputError
from assistant.text import decode

T = TypeVar("T")


def read_versioned(path: Path, shape: type[T], newest: int, what: str) -> T:
    """`what` names the kind of file in errors, as in "a column mapping"."""
    try:
        document = tomllib.loads(decode(path.read_bytes(), path.name))
        # Before the shape is checked, since a later format will have fields that this one lacks.
        if isinstance(version := document.get("format"), int) and version > newest:
            raise InputError(f"{path.name} has format {version}. Upgrade to read it.")
        return msgspec.convert(document, shape, str_keys=True)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    except (tomllib.TOMLDecodeError, msgspec.ValidationError) as error:
        raise InputError(f"{path.name} is not {what}: {error}.") from error


def check_choices(path: Path, written: Iterable[str], choices: Collection[str]) -> None:
    for word in written:
        if word not in choices:
            raise InputError(f"{path.name}: {word!r} is not one of {', '.join(choices)}.")
