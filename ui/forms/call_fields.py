"""The fields in which a call is typed."""

from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QBoxLayout, QCheckBox, QPlainTextEdit, QSizePolicy, QWidget

from assistant.domain.cases import Priority
from ui.actions.names import with_part
from ui.advice.notes import NoteList
from ui.desk import Desk
from ui.forms.draft import Typed
from ui.forms.place_fields import PlaceFields
from ui.forms.priority import PriorityPicker
from ui.look.fields import Picker, entry, labelled, takes_text
from ui.look.theme import px
from ui.look.widgets import STRETCH, column, named, row

_PRIORITIES = (None, *Priority)
_FEWEST_LETTERS = 3
_SEXES: tuple[Any, ...] = (None, "female", "male")


class CallFields(QWidget):
    """`edited` fires for what the operator does, and not for `put`."""

    edited = Signal()

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self.type = Picker("Type", editable=True)
        self.where = PlaceFields(desk)
        self.priority = PriorityPicker(self.where.place)
        self.age = entry("Age", "54, 8m")
        self.sex = Picker("Sex", [sex or "unknown" for sex in _SEXES])
        self.caller = entry("Caller's number")
        self.caller_name = entry("Caller's name")
        self.pickup = entry("Pick-up", "now")
        self.pickup.setToolTip("To book a transfer: 14:30, fri 9:00 or 2027-01-31 9:00")
        self.code = Picker("Triage code", editable=True)
        # Completion would turn a centre's own "1" into a "10D2" that the model knows.
        self.code.setCompleter(None)  # type: ignore[arg-type]
        self.units = entry("Units", "1")
        self.hospital = Picker("Hospital wanted")
        self.police, self.fire = QCheckBox("Police too"), QCheckBox("Fire service too")
        self.earlier_notes = NoteList()
        self.note = named(QPlainTextEdit(tabChangesFocus=True), "Add a note")
        self.note.setPlaceholderText("Here Enter starts a line, and Ctrl+Enter saves")
        self.note.setFixedHeight(px(56))
        self.note.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self._lay_out()
        self.type.currentTextChanged.connect(self._show_usual_priority)
        if line := self.type.lineEdit():
            line.editingFinished.connect(self._finish_type)
        for signal in (
            *(each.currentTextChanged for each in (self.type, self.code, self.hospital)),
            *(each.currentIndexChanged for each in (self.priority, self.sex)),
            *(each.textChanged for each in (self.age, self.caller, self.units, self.note)),
            *(each.textChanged for each in (self.caller_name, self.pickup)),
            *(each.toggled for each in (self.police, self.fire)),
            self.where.edited,
        ):
            signal.connect(self.edited)

    @property
    def typed(self) -> Typed:
        return Typed(
            self.type.currentText(),
            _PRIORITIES[self.priority.currentIndex()],
            self.where.placing,
            self.age.text(),
            _SEXES[self.sex.currentIndex()],
            self.caller.text(),
            self.units.text(),
            self.hospital.currentText(),
            self.police.isChecked(),
            self.fire.isChecked(),
            self.note.toPlainText(),
            self.where.access.text(),
            self.code.currentText(),
            self.caller_name.text(),
            self.pickup.text(),
        )

    def put(self, typed: Typed) -> None:
        board = self._desk.board
        self.blockSignals(True)
        self.type.offer(each.name for each in board.settings.call_types)
        # A hospital that has been retired since is still what the patient asked for.
        self.hospital.offer(sorted({"", *board.hospitals, typed.hospital}))
        self.type.setCurrentText(typed.type)
        if completer := self.type.completer():
            # Or Enter on the selected text would put in the completion of the last call's type.
            completer.setCompletionPrefix(typed.type)
        self.priority.setCurrentIndex(_PRIORITIES.index(typed.priority))
        self.where.put(typed.where)
        self.where.access.setText(typed.access)
        self.age.setText(typed.age)
        self.sex.setCurrentIndex(_SEXES.index(typed.sex))
        self.caller.setText(typed.caller)
        self.caller_name.setText(typed.caller_name)
        self.pickup.setText(typed.pickup)
        self.code.offer(("", *board.models.calls.codes))
        self.code.setCurrentText(typed.code)
        self.units.setText(typed.units)
        self.hospital.setCurrentText(typed.hospital)
        self.police.setChecked(typed.police)
        self.fire.setChecked(typed.fire)
        self.note.setPlainText(typed.note)
        self.blockSignals(False)

    def _lay_out(self) -> None:
        what = row(labelled(self.type), labelled(self.priority))
        what.setStretch(0, 4)
        what.setStretch(1, 3)
        self.setLayout(
            column(
                what,
                self.where,
                _side_by_side(self.age, self.sex, self.units, self.code),
                _side_by_side(self.caller, self.caller_name),
                row(self.police, self.fire, STRETCH, gap=16),
                _side_by_side(self.hospital, self.pickup),
                labelled(self.note),
                self.earlier_notes,
                gap=9,
            )
        )

    def _finish_type(self) -> None:
        """Completion goes by the first word, but `breath` is Difficulty breathing too."""
        typed, line = self.type.currentText().strip(), self.type.lineEdit()
        settings = self._desk.board.settings
        if not (line and line.isModified()) or len(typed) < _FEWEST_LETTERS:
            return
        fitting = with_part(typed, [each.name for each in settings.call_types])
        if len(fitting) == 1 and not settings.call_type(typed):
            self.type.setCurrentText(fitting[0])

    def _show_usual_priority(self, name: str) -> None:
        known = self._desk.board.settings.call_type(name)
        self.priority.setItemText(0, f"{known.priority} (by type)" if known else "by type")


def _side_by_side(*fields: QWidget) -> QBoxLayout:
    for field in filter(takes_text, fields):
        # In a narrow panel they shrink, rather than push the last of them out of sight.
        field.setMinimumWidth(1)
    line = row(*map(labelled, fields))
    for at in range(line.count()):
        line.setStretch(at, 1)
    return line
