"""What a message says about a crash, whatever its format."""

from collections.abc import Sequence
from datetime import datetime
from functools import reduce

from msgspec import Struct
from msgspec.structs import replace

from assistant.geo import Point
from models.runtime.facts import Value

MAX_MESSAGE_BYTES = 1_000_000
MAX_NESTING = 50

# Where messages disagree, the worse account stands.
_WORSE = {"airbag": True, "side_airbag": True, "rollover": True, "fire": True, "belt": False}


class Notification(Struct, frozen=True, omit_defaults=True):
    """`facts` feed the model. `hazards` and `details` are for the operator and the crew.

    `source` identifies the sending vehicle or phone, so that an update finds its report.
    An unreadable message has a `problem`, and the start of its text as `excerpt`.
    """

    format: str
    source: str = ""
    time: datetime | None = None
    location: Point | None = None
    accuracy_m: float | None = None
    place: str = ""
    caller: str = ""
    facts: dict[str, Value] = {}
    hazards: tuple[str, ...] = ()
    details: tuple[tuple[str, str], ...] = ()
    severe_injury: bool = False
    asks_for_help: bool = False
    test: bool = False
    problem: str = ""
    excerpt: str = ""


def pooled(notifications: Sequence[Notification]) -> Notification:
    """One account from several, oldest first. It is a test only if all of them are."""
    real = [each for each in notifications if not each.test]
    return reduce(_pool, real or notifications)


def pooled_facts(first: dict[str, Value], second: dict[str, Value]) -> dict[str, Value]:
    worse = {name: value for name, value in _WORSE.items() if first.get(name) is value}
    return first | second | worse


def _pool(first: Notification, second: Notification) -> Notification:
    located = min((second, first), key=_vagueness)
    return replace(
        located,
        format=" + ".join(dict.fromkeys([*first.format.split(" + "), second.format])),
        time=min((each.time for each in (first, second) if each.time), default=None),
        place=second.place or first.place,
        caller=first.caller or second.caller,
        facts=pooled_facts(first.facts, second.facts),
        hazards=tuple(dict.fromkeys(first.hazards + second.hazards)),
        details=tuple(dict.fromkeys(first.details + second.details)),
        severe_injury=first.severe_injury or second.severe_injury,
        asks_for_help=first.asks_for_help or second.asks_for_help,
    )


def _vagueness(notification: Notification) -> tuple[bool, float]:
    return notification.location is None, notification.accuracy_m or 100
