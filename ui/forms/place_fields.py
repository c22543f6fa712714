"""A case's address and its position, which must not drift apart unnoticed."""

import re

from msgspec.structs import replace
from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QWidget

from assistant.domain.places import Precision
from assistant.errors import RefusedError
from assistant.geography.addresses.coordinates import read_coordinates
from assistant.geography.addresses.finder import Found, Match
from assistant.points import Point
from ui.desk import Desk
from ui.forms.candidates import Candidates
from ui.forms.placing import Placing
from ui.look.fields import entry, labelled
from ui.look.places import approximate, distinct_names, precision_words
from ui.look.theme import Tone
from ui.look.widgets import Text, button, column, row

_NOTHING = Found([])
_ELSEWHERE_KM = 0.3
_STEPS: dict[int, int] = {Qt.Key.Key_Up: -1, Qt.Key.Key_Down: 1}
# A glance at another window must not rewrite a half-typed address.
_STILL_TYPING = (Qt.FocusReason.ActiveWindowFocusReason, Qt.FocusReason.PopupFocusReason)


class PlaceFields(QWidget):
    """For the map, `offered` gives the candidates and which is marked, and `pinned` a position.

    `chosen` is the position of a candidate that has been taken, perhaps before the map got there.
    """

    edited = Signal()
    offered = Signal(list, int)
    pinned = Signal(list)
    chosen = Signal(object)

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self._placing = Placing()
        self._found = _NOTHING
        self.place = entry("Place", "Address, junction, landmark or coordinates")
        self.candidates = Candidates()
        self.found = Text(tone=Tone.QUIET)
        self.access = entry("Flat, floor, way in")
        self.position = entry("Position", "Click the map, or type it")
        self.moved = Text(style="notice", tone=Tone.WARNING)
        self._keep = button("The old position still stands  [Ctrl+R]", self.keep_position)
        self._keep.hide()
        self._lay_out()
        self.place.textEdited.connect(self._follow_place)
        self.position.textEdited.connect(self._follow_position)
        self.access.textChanged.connect(self.edited)
        # So that a click on a row leaves the keys in the field.
        self.candidates.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.candidates.setFocusProxy(self.place)
        self.candidates.picked.connect(self._choose)
        for field in (self.place, self.position):
            field.installEventFilter(self)
        desk.roads_loaded.connect(self._search_the_new_map)

    @property
    def placing(self) -> Placing:
        """A position that came first belongs to the address that has been typed since."""
        now = self._placing
        if now.given and now.given_for is None and now.place.strip():
            return replace(now, given_for=now.place)
        return now

    def put(self, placing: Placing) -> None:
        """The search may answer otherwise than when this was typed, so nothing new is taken."""
        found = _NOTHING if placing.is_settled else self._desk.find(placing.place)
        is_taken = found.sure and str(found.matches[0].location) == placing.position
        self._show(placing, found._replace(sure=is_taken))
        self.place.setModified(False)
        self.place.home(False)

    def place_at(self, point: Point) -> None:
        self._move_access_out()
        self._give(str(point), Precision.COORDINATES)

    def keep_position(self) -> None:
        if not self._placing.has_moved:
            raise RefusedError("The address has not changed.")
        if self._keep.hasFocus():
            self.position.setFocus()
        self._move_access_out()
        self._give(self._placing.given, self._placing.given_precision)

    def settle(self) -> None:
        """The operator has finished typing: take what is marked, and tidy up."""
        if self.candidates.at is not None:
            self._choose(self.candidates.at)
        elif self._found.sure:
            self._take_the_sure_one()
        elif self.place.isModified():
            self._move_access_out()
        self._placing = self.placing

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() is QEvent.Type.KeyPress:
            return self._works_the_list(event.key())
        if isinstance(event, QFocusEvent) and event.lostFocus() and self.isVisible():
            self._leave(event.reason())
        return False

    def _leave(self, reason: Qt.FocusReason) -> None:
        if reason is Qt.FocusReason.MouseFocusReason and self.candidates.at is None:
            # Closing the list now would move what is being clicked. Saving settles the rest.
            self._placing = self.placing
        elif reason not in _STILL_TYPING:
            self.settle()

    def _lay_out(self) -> None:
        address = column(labelled(self.place), self.candidates, self.found, gap=4)
        details = row(labelled(self.access), labelled(self.position))
        for at in range(details.count()):
            details.setStretch(at, 1)
        self.setLayout(column(address, details, self.moved, self._keep, gap=9))

    def _works_the_list(self, key: int) -> bool:
        """An Enter that chooses goes no further, so it takes a second one to save."""
        candidates = self.candidates
        if key in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and candidates.at is not None:
            self._choose(candidates.at)
            return True
        if key not in _STEPS:
            return False
        if not candidates.matches:
            self._show(self._placing, self._desk.find(self._placing.place)._replace(sure=False))
        candidates.step(_STEPS[key])
        self._describe()
        return True

    def _search_the_new_map(self) -> None:
        if self.isVisible() and self.place.isModified() and not self._placing.position:
            self._follow_place(self.place.text())

    def _follow_place(self, place: str) -> None:
        found = self._desk.find(place)
        if found.sure and (point := read_coordinates(place)):
            # These replace a position that was waiting for its address.
            before = Placing() if self._placing.given_for is None else self._placing
            self._show(before.retyped(place, found.matches[0]), self._nearest_to(point))
        else:
            placing = self._placing.retyped(place, found.matches[0] if found.sure else None)
            if placing.is_settled:
                is_elsewhere = found.sure and _is_far_from(placing.position, found.matches[0])
                found = Found(found.matches[:1] if is_elsewhere else [], access=found.access)
            self._show(placing, found)
        self.edited.emit()

    def _follow_position(self, position: str) -> None:
        self._give(position, Precision.COORDINATES)

    def _give(self, position: str, precision: Precision | None) -> None:
        point = read_coordinates(position) if precision is Precision.COORDINATES else None
        nearest = self._nearest_to(point) if point else _NOTHING
        self._show(self._placing.positioned(position, precision), nearest)
        self.edited.emit()

    def _nearest_to(self, point: Point) -> Found:
        """Choosing it gives the position a name, and leaves it exactly where it is."""
        if (nearest := self._desk.finder.nearest(point)) is None:
            return _NOTHING
        return Found([Match(f"Near {nearest.name}", point, Precision.COORDINATES, nearest.context)])

    def _choose(self, at: int) -> None:
        match, name = self._found.matches[at], distinct_names(self._found.matches)[at]
        self._add_access(self._found.access)
        self._show(Placing.settled(name, str(match.location), match.precision), _NOTHING)
        self.chosen.emit(match.location)
        self.edited.emit()

    def _take_the_sure_one(self) -> None:
        """Nobody chose it, so an earlier position is still announced, and still to be had."""
        if not self._placing.given:
            self._choose(0)
            return
        match = self._found.matches[0]
        self._add_access(self._found.access)
        self._show(self._placing.retyped(match.name, match), _NOTHING)
        self.chosen.emit(match.location)
        self.edited.emit()

    def _move_access_out(self) -> None:
        if access := self._found.access:
            self._add_access(access)
            as_typed = re.compile(rf"[\s,]*(?<!\w){re.escape(access)}(?!\w)", re.IGNORECASE)
            rest = as_typed.sub("", self.place.text(), count=1).replace(" ()", "")
            placing = self._placing.retyped(rest.strip(" ,"), None)
            found = _NOTHING if placing.is_settled else self._found._replace(access="")
            self._show(placing, found)
            self.edited.emit()

    def _add_access(self, access: str) -> None:
        known = self.access.text().strip()
        if access.casefold() not in (part.strip() for part in known.casefold().split(",")):
            self.access.setText(", ".join(filter(None, (known, access))))

    def _show(self, placing: Placing, found: Found) -> None:
        self._placing, self._found = placing, found
        for field, text in ((self.place, placing.place), (self.position, placing.position)):
            if field.text() != text:
                field.setText(text)
        self.candidates.offer(found.matches, found.sure)
        fate = "looked up again" if placing.position else "cleared"
        warning = f"The address changed, so the position was {fate}. It was {placing.given}."
        self.moved.put(warning if placing.has_moved else "")
        self._keep.setVisible(placing.has_moved)
        self._describe()

    def _describe(self) -> None:
        self.found.put(*self._verdict())
        point = read_coordinates(self._placing.position)
        matches, marked = self._found.matches, self.candidates.marked
        if point and marked is None:
            self.offered.emit([], -1)
            self.pinned.emit([(self._placing.place.strip() or "here", point)])
        else:
            self.pinned.emit([])
            places = [(each.name, each.location) for each in matches]
            self.offered.emit(places, -1 if marked is None else marked)

    def _verdict(self) -> tuple[str, Tone]:
        placing, found = self._placing, self._found
        if self.candidates.at is not None:
            return "Enter or Tab takes this one.", Tone.ACTIVE
        if doubt := approximate(placing.precision):
            return f"{doubt} Add to the address, or click the map.", Tone.WARNING
        if found.sure:
            return f"Found: {found.matches[0].name}", Tone.GOOD
        if not placing.position:
            return self._why_no_position(), Tone.WARNING
        if (
            placing.is_settled
            and found.matches
            and _is_far_from(placing.position, found.matches[0])
        ):
            return (
                "This address is not at the position given. Down and Enter take it.",
                Tone.WARNING,
            )
        if placing.precision is Precision.COORDINATES:
            is_read = read_coordinates(placing.position) is not None
            return ("Exact position." if is_read else ""), Tone.GOOD
        if placing.precision:
            return f"On the map: {precision_words(placing.precision)}.", Tone.GOOD
        if placing.position != placing.given:
            return "The position was looked up from the address. Check it.", Tone.WARNING
        return "", Tone.QUIET

    def _why_no_position(self) -> str:
        if self._found.matches:
            return "Choose with Down and Enter, or this is saved with no position."
        if self._placing.place.strip():
            return (
                "Not found. Add a comma and the nearest junction or address, or click the map. "
                "Otherwise this is saved with no position."
            )
        return ""


def _is_far_from(position: str, match: Match) -> bool:
    point = read_coordinates(position)
    return bool(point and point.km_to(match.location) > _ELSEWHERE_KM)
