"""All that advice depends on, at one moment."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime

from assistant.centre.board import Board
from assistant.centre.cases import Case
from assistant.roads.travel import Travel
from models.calls.durations import TimeUntilFree
from models.calls.model import Outlook


@dataclass(frozen=True)
class Situation:
    """Without a call model there is no `until_free`, and `outlook` gives None."""

    board: Board
    now: datetime
    travel: Travel
    outlook: Callable[[Case], Outlook | None]
    until_free: TimeUntilFree | None
