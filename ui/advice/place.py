"""Where the selected case or report is, and any doubt about that."""

from PySide6.QtWidgets import QWidget

from assistant.domain.cases import Case
from assistant.domain.places import Precision
from assistant.domain.reports import Report
from assistant.geography.addresses.finder import Finder
from assistant.points import Point
from ui.look.places import NO_PLACE, approximate, spoken
from ui.look.theme import Tone
from ui.look.widgets import Text, column

# About two lines of the largest text. More would push the rest off a small screen.
_MOST_LARGE_LETTERS = 56


class PlaceLines(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.place, self.access = Text(style="figure"), Text(style="value")
        self.doubt = Text(style="notice")
        self.setLayout(column(self.place, self.access, self.doubt, gap=3))

    def put(self, work: Case | Report, finder: Finder, may_edit: bool = True) -> None:
        if isinstance(work, Report):
            self._show(work.place, work.location, work.precision, finder)
            self.access.put(work.crash.access and f"Flat, floor, way in: {work.crash.access}")
            return
        call = work.call
        self._show(call.place, call.location, call.precision, finder)
        self.access.put(call.access and f"Flat, floor, way in: {call.access}")
        if may_edit and not work.has_place:
            self.doubt.put("Press E to type the place.", Tone.URGENT)

    def _show(
        self, place: str, location: Point | None, precision: Precision | None, finder: Finder
    ) -> None:
        words = " ".join(place.split())
        if location is None:
            self._lead_with(words or NO_PLACE, Tone.PLAIN if words else Tone.URGENT)
            self.doubt.put(words and "No position: this place is not on the map.", Tone.WARNING)
            return
        if not words:
            words = spoken(location, finder)
            words = words[0].upper() + words[1:]
        self._lead_with(words, Tone.PLAIN)
        self.doubt.put(approximate(precision), Tone.WARNING)

    def _lead_with(self, words: str, tone: Tone) -> None:
        style = "figure" if len(words) <= _MOST_LARGE_LETTERS else "heading"
        if style != self.place.property("style"):
            self.place.setProperty("style", style)
            self.place.style().polish(self.place)
        self.place.put(words, tone)
