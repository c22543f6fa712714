"""What feeds report of the roads: drawing it, and lifting what is wrong."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from assistant.centre.commands.traffic import LiftTraffic
from assistant.domain.traffic import Course, Traffic
from assistant.points import Point
from ui.actions.action import Action, Param
from ui.desk import Desk
from ui.look.theme import Tone
from ui.map.lines import LineLayer


class TrafficLines(LineLayer):
    """The closed roads, or else the slow ones."""

    def __init__(self, of_closures: bool) -> None:
        super().__init__(*((Tone.URGENT, 4) if of_closures else (Tone.WARNING, 3)))
        self._of_closures = of_closures
        self._drawn: tuple[Point, list[Course]] | None = None

    def put(self, origin: Point, traffic: Sequence[Traffic]) -> None:
        conditions = (each.condition for each in traffic)
        courses = [each.course for each in conditions if each.is_closure == self._of_closures]
        if (origin, courses) != self._drawn:
            self._drawn = origin, courses
            lines = [line for course in courses for line in course.lines]
            joins = [nth < len(line) - 1 for line in lines for nth in range(len(line))]
            points = origin.offsets_km([point for line in lines for point in line])
            self.trace(points, np.array(joins, bool))


def traffic_actions(desk: Desk) -> list[Action]:
    def action(name: str, help: str, undo: bool) -> Action:
        def offered() -> dict[str, str]:
            return {
                words: each.id for words, each in _named(desk).items() if each.is_lifted == undo
            }

        def send(words: str) -> None:
            desk.send(LiftTraffic(offered()[words], undo))

        return Action(name, help, send, (Param("road", offered),))

    return [
        action("lift-traffic", "Stop heeding a closure or a speed that a feed has wrong.", False),
        action("restore-traffic", "Heed a lifted closure or speed again.", True),
    ]


def _named(desk: Desk) -> dict[str, Traffic]:
    """Closures first. Entries that read alike are told apart by their place, then by their id."""
    board, now = desk.board, desk.now

    def words(entry: Traffic) -> str:
        start = entry.condition.start
        later = f" from {start.astimezone(board.zone):%d %b %H:%M}" if start and start > now else ""
        return f"{entry}{later}"

    def with_place(entry: Traffic) -> str:
        near = desk.finder.nearest(entry.condition.course.middle)
        return f"{words(entry)}, near {near.name}" if near else words(entry)

    entries = sorted(board.traffic.values(), key=lambda each: not each.condition.is_closure)
    names = [words(each) for each in entries]
    for longer in (with_place, lambda entry: f"{words(entry)} ({entry.id})"):
        uses = Counter(names)
        names = [longer(e) if uses[n] > 1 else n for n, e in zip(names, entries, strict=True)]
    return dict(zip(names, entries, strict=True))
