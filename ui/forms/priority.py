"""Priority lies between Type and Place, so one Tab too few types the address into it."""

from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QLineEdit

from assistant.domain.cases import Priority
from ui.look.fields import Picker

_NAMES = ("by type", *Priority)


class PriorityPicker(Picker):
    """Hands such an address on, or `12 Lake St` would quietly make the call low priority."""

    def __init__(self, place: QLineEdit) -> None:
        super().__init__("Priority", _NAMES)
        self._place = place
        self._typed, self._index_before = "", 0

    def focusInEvent(self, event: QFocusEvent) -> None:
        self._typed = ""
        super().focusInEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not self._typed:
            self._index_before = self.currentIndex()
        # Shift has no text, and goes on with the word. Backspace and the like end it.
        self._typed = (self._typed + event.text()).lstrip() if event.text().isprintable() else ""
        if self._place.text() or self._may_be_a_priority():
            super().keyPressEvent(event)
        else:
            self.setCurrentIndex(self._index_before)
            self._place.setFocus()
            self._place.insert(self._typed)

    def _may_be_a_priority(self) -> bool:
        """The start of one, or one initial corrected by another."""
        typed = self._typed.casefold()
        initials = {name[0] for name in _NAMES}
        return set(typed) <= initials or any(name.startswith(typed) for name in _NAMES)
