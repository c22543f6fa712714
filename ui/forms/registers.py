"""The centre's lists as data: what each shows and asks for, and the commands that change it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from assistant.advice.places import own_landmarks
from assistant.centre.change import Command
from assistant.centre.commands.access import (
    SHORTEST_PASSWORD,
    AddToken,
    PutAccount,
    RemoveAccount,
    RevokeToken,
)
from assistant.centre.commands.setup import (
    ChangeSetting,
    PutAll,
    PutCallType,
    PutHospital,
    PutStation,
    PutUnit,
    RemoveCallType,
    Retire,
)
from assistant.domain.board import Board
from assistant.domain.cases import Priority
from assistant.domain.credentials import hash_of
from assistant.domain.needs import Care
from assistant.domain.roles import Role
from assistant.domain.settings import POLICY_HELP, CallType
from assistant.domain.units import UnitKind
from assistant.text import split_list
from ui.desk import Desk
from ui.forms.sites import located, place_command
from ui.look.words import in_order

_NEEDS = {"nearest and ALS": (Care.ALS, True)} | {care.value: (care, False) for care in Care}
_NEEDS_WORDS = {needs: words for words, needs in _NEEDS.items()}


class RegisterKind(StrEnum):
    STATIONS = "stations"
    UNITS = "units"
    HOSPITALS = "hospitals"
    PLACES = "places"
    CALL_TYPES = "call types"
    ACCOUNTS = "accounts"
    TOKENS = "tokens"
    SETTINGS = "settings"


IMPORTABLE = (RegisterKind.STATIONS, RegisterKind.UNITS, RegisterKind.HOSPITALS)


class Field(NamedTuple):
    name: str
    hint: str = ""
    choices: Callable[[Board], Iterable[str]] | None = None
    is_secret: bool = False


_POSITION = Field("Position or address", "37.7749, -122.4194")


@dataclass(frozen=True)
class Register:
    """A row's first cells are its fields' values, and the very first is its id.

    `save` is given the desk, and then each field's text.
    Accounts and tokens are not on the board, so they have no `rows` and are asked for.
    """

    kind: RegisterKind
    title: str
    help: str
    columns: dict[str, int]
    rows: Callable[[Board], Iterable[Sequence[str]]] | None
    fields: tuple[Field, ...]
    save: Callable[..., Command]
    remove: Callable[[str], Command] | None = None
    makes_secret: bool = False


def import_file(desk: Desk, what: str, path: Path) -> None:
    def read() -> PutAll:
        from assistant.centre.resource_files import read_entries

        return read_entries(what, path)

    desk.in_background(read, desk.send)


def _place_rows(board: Board) -> list[tuple[str, str, str]]:
    """A hospital's or a station's other names follow it when it moves."""
    positions = {each.names[0]: each.location for each in own_landmarks(board)}
    return [
        (id, str(positions[id]), ", ".join(board.places[id].other_names))
        for id in in_order(board.places)
    ]


def _unit_kinds(board: Board) -> list[UnitKind]:
    """Only another system makes a unit `other`. Saving such a unit must not change its kind."""
    in_use = {unit.kind for unit in board.units.values()}
    return [kind for kind in UnitKind if kind is not UnitKind.OTHER or kind in in_use]


def _call_type(_: Desk, name: str, priority: str, needs: str, speciality: str) -> PutCallType:
    care, nearest_too = _NEEDS[needs]
    return PutCallType(CallType(name, Priority(priority), care, speciality, nearest_too))


def _setting_text(value: object) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    return f"{value:g}" if isinstance(value, float) else str(value)


REGISTERS = (
    Register(
        RegisterKind.STATIONS,
        "Stations",
        "Where units are based. A file needs name, latitude and longitude, or GeoJSON points.",
        {"Name": 320, "Position": 0},
        lambda board: [(id, str(board.stations[id].location)) for id in in_order(board.stations)],
        (Field("Name", "Central"), _POSITION),
        lambda desk, name, where: PutStation(name, located(desk, where).location),
        lambda name: Retire("station", name),
    ),
    Register(
        RegisterKind.UNITS,
        "Units",
        "Your ambulances, and partners' vehicles. A file needs call sign, station and kind.",
        {"Call sign": 140, "Station": 320, "Kind": 0},
        lambda board: [
            (id, board.units[id].station, board.units[id].kind) for id in in_order(board.units)
        ],
        (
            Field("Call sign", "M12, or Medic 86"),
            Field("Station", choices=lambda board: in_order(board.stations)),
            Field("Kind", choices=_unit_kinds),
        ),
        lambda _, sign, station, kind: PutUnit(sign, station, UnitKind(kind)),
        lambda sign: Retire("unit", sign),
    ),
    Register(
        RegisterKind.HOSPITALS,
        "Hospitals",
        "A hospital with no specialities listed is offered for every patient.",
        {"Name": 320, "Position": 170, "Specialities": 0, "Now": 120},
        lambda board: sorted(
            (each.id, str(each.location), ", ".join(each.specialities), each.standing)
            for each in board.hospitals.values()
        ),
        (
            Field("Name", "General Hospital"),
            _POSITION,
            Field("Specialities", "trauma, cardiac, stroke"),
        ),
        lambda desk, name, where, cares: PutHospital(
            name, located(desk, where).location, split_list(cares)
        ),
        lambda name: Retire("hospital", name),
    ),
    Register(
        RegisterKind.PLACES,
        "Places",
        "Places that callers name. To give other names to a hospital, a station or a place on "
        "the map, type its name and leave the position empty.",
        {"Name": 200, "Position": 170, "Other names": 0},
        _place_rows,
        (Field("Name", "Old Mill"), _POSITION, Field("Other names", "The mill, Mill Yard")),
        place_command,
        lambda name: Retire("place", name),
    ),
    Register(
        RegisterKind.CALL_TYPES,
        "Call types",
        "Each type's priority, the least care it needs, and the speciality that suits it.",
        {"Type": 320, "Priority": 110, "Needs": 150, "Speciality": 0},
        lambda board: [
            (t.name, t.priority, _NEEDS_WORDS[t.care, t.nearest_too], t.speciality)
            for t in board.settings.call_types
        ],
        (
            Field("Type", "Fall"),
            Field("Priority", choices=lambda _: Priority),
            Field("Needs", choices=lambda _: _NEEDS),
            Field("Speciality", "trauma"),
        ),
        _call_type,
        RemoveCallType,
    ),
    Register(
        RegisterKind.ACCOUNTS,
        "Accounts",
        "Once there is an account, everyone signs in. The first must be a supervisor's.",
        {"Name": 320, "Role": 0},
        None,
        (
            Field("Name"),
            Field("Role", choices=lambda _: (Role.OPERATOR, Role.SUPERVISOR)),
            Field("Password", f"At least {SHORTEST_PASSWORD} characters", is_secret=True),
        ),
        lambda _, name, role, password: PutAccount(name, Role(role), password),
        RemoveAccount,
    ),
    Register(
        RegisterKind.TOKENS,
        "Tokens",
        "A feed or a tracker proves itself with a token. Removing one revokes it at once.",
        {"Name": 320, "Role": 0},
        None,
        (
            Field("Name", "ecall-gateway"),
            Field("Role", choices=lambda _: Role),
            Field("Android ELS key", "Only if its messages are signed", is_secret=True),
        ),
        lambda _, name, role, key, secret: AddToken(name, Role(role), hash_of(secret), key.strip()),
        RevokeToken,
        makes_secret=True,
    ),
    Register(
        RegisterKind.SETTINGS,
        "Settings",
        "Every change goes on the record.",
        {"Setting": 210, "Value": 170, "Meaning": 0},
        lambda board: [
            (name, _setting_text(getattr(board.policy, name)), meaning)
            for name, meaning in POLICY_HELP.items()
        ],
        (Field("Setting", choices=lambda _: POLICY_HELP), Field("Value")),
        lambda _, name, value: ChangeSetting(name, value),
    ),
)
