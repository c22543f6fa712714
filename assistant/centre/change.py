"""A command, and the draft on which it works. Nothing of a draft is kept if a rule refuses."""

import re
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, ClassVar

from msgspec import Struct
from msgspec.structs import replace

from assistant.centre.reviews.shadow.judging import Assignment
from assistant.domain.board import Board
from assistant.domain.cases import Case
from assistant.domain.events import Decision, Event, EventKind
from assistant.domain.jobs import phones_told
from assistant.domain.news import noticed
from assistant.domain.record import Record
from assistant.domain.roles import Actor, Role
from assistant.domain.units import Fix
from assistant.geography.region import Region
from assistant.storage.store import Store
from models.library import Models
from models.runtime.facts import Value

_BOOKKEEPING = {EventKind.ALARM_ACKNOWLEDGED, EventKind.CLOCK_STEPPED, EventKind.RECORDS_UPGRADED}


@dataclass
class Change:
    board: Board
    now: datetime
    actor: Actor
    models: Models
    store: Store
    region: Region | None
    request: str = ""
    events: list[Event] = field(default_factory=list)
    private: list[Record] = field(default_factory=list)
    # The mirror works out its cases' news itself, by the other system's times.
    is_mirroring: bool = False
    # Those that another system has told of, to be set beside the advice.
    assignments: list[Assignment] = field(default_factory=list)

    def log(
        self,
        kind: EventKind,
        template: str,
        /,
        *records: Any,
        decision: Decision | None = None,
        **values: Value,
    ) -> None:
        """Add an event, filed under the first of the records.

        The values fill the template. Users' text is always a value, so its braces are harmless.
        """
        text = template.format_map(values) + (decision.remark() if decision else "")
        self.private += (record for record in records if record.is_private)
        public = tuple(self._noticed(kind, record) for record in records if not record.is_private)
        heading = (self.board.last_event + 1, self.now, self.actor.name, kind, records[0].subject)
        event = Event(*heading, text, public, decision, self.request, values)
        board = self.board.after(event)
        # Every change to a job passes here too, so a crew is told whichever command made it.
        if kind not in _BOOKKEEPING and (phones := tuple(phones_told(self.board, board, event))):
            event, board = replace(event, records=(*public, *phones)), board.with_records(phones)
        self.events.append(event)
        self.board = board

    def track(self, fixes: dict[str, Fix]) -> None:
        self.board = self.board.with_fixes(fixes)

    def _noticed(self, kind: EventKind, record: Any) -> Any:
        """Every change to a case passes here, so no command can make one worse in silence."""
        if not isinstance(record, Case) or kind in _BOOKKEEPING:
            return record
        if record.is_mirrored and self.is_mirroring:
            return record
        before, number = self.board.cases.get(record.id), self.board.last_event + 1
        return noticed(before, record, self.now, number, kind is EventKind.STATUS_CORRECTED)


def hyphenated(class_name: str) -> str:
    return re.sub("(?<!^)(?=[A-Z])", "-", class_name).lower()


class Command(
    Struct,
    frozen=True,
    omit_defaults=True,
    forbid_unknown_fields=True,
    tag_field="command",
    tag=hyphenated,
):
    """A request to change the centre. `apply` checks the rules and logs what follows."""

    role: ClassVar[Role] = Role.OPERATOR

    def apply(self, change: Change) -> None:
        raise NotImplementedError
