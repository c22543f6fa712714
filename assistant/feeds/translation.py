"""The file that gives our word for each of another dispatch system's."""

from pathlib import Path
from typing import Literal

import msgspec
from msgspec import Struct

from assistant.domain.cases import Ending, Priority
from assistant.domain.following import Translation
from assistant.domain.units import Status, UnitKind
from assistant.tables.versioned import check_choices, read_versioned

FORMAT = 1
_CHOICES = {"statuses": Status, "kinds": UnitKind, "priorities": Priority, "endings": Ending}


class _File(Struct, forbid_unknown_fields=True):
    format: Literal[1]
    units: dict[str, str] = {}
    stations: dict[str, str] = {}
    hospitals: dict[str, str] = {}
    statuses: dict[str, str] = {}
    kinds: dict[str, str] = {}
    types: dict[str, str] = {}
    priorities: dict[str, str] = {}
    endings: dict[str, str] = {}


def read_translation(path: Path) -> Translation:
    tables = msgspec.structs.asdict(read_versioned(path, _File, FORMAT, "a translation file"))
    del tables["format"]
    for name, choices in _CHOICES.items():
        spellings = {_plain(choice): choice.value for choice in choices}
        table = {theirs: spellings.get(_plain(ours), ours) for theirs, ours in tables[name].items()}
        check_choices(path, table.values(), spellings.values())
        tables[name] = table
    return msgspec.convert(tables, Translation)


def _plain(word: str) -> str:
    return "".join(filter(str.isalnum, word.casefold()))
