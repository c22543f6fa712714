"""Input fields, each with a name that a screen reader can say."""

from collections.abc import Callable, Iterable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QBoxLayout,
    QCheckBox,
    QComboBox,
    QCompleter,
    QFileDialog,
    QLineEdit,
    QPlainTextEdit,
    QTextEdit,
    QWidget,
)

from ui.look.widgets import Panel, caption, column, named


class Form(Panel):
    """Wherever the focus is in it, the operator may be typing without looking."""


def entry(name: str, hint: str = "") -> QLineEdit:
    return named(QLineEdit(placeholderText=hint), name)


def short_entry(name: str, hint: str = "") -> QLineEdit:
    """Wide enough for a date, at any size of text."""
    field = entry(name, hint)
    field.setProperty("style", "short")
    return field


def password_entry(name: str, hint: str = "") -> QLineEdit:
    field = entry(name, hint)
    field.setEchoMode(QLineEdit.EchoMode.Password)
    return field


def choose_file(
    owner: QWidget, title: str, then: Callable[[Path], object], save_as: str = ""
) -> None:
    dialog = QFileDialog(owner, title)
    if save_as:
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(Path(save_as).suffix)
        dialog.selectFile(save_as)
    _offer(dialog, then)


def choose_folder(owner: QWidget, title: str, then: Callable[[Path], object]) -> None:
    dialog = QFileDialog(owner, title)
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    _offer(dialog, then)


def _offer(dialog: QFileDialog, then: Callable[[Path], object]) -> None:
    """The dialog leaves the board live."""
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.fileSelected.connect(lambda path: then(Path(path)))
    dialog.show()


class Picker(QComboBox):
    """A list of choices. An editable one completes as it is typed in, and takes other text too."""

    def __init__(self, name: str, choices: Iterable[str] = (), editable: bool = False) -> None:
        super().__init__(editable=editable)
        self.setAccessibleName(name)
        self.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(5)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.offer(choices)
        if completer := self.completer():
            completer.setCompletionMode(QCompleter.CompletionMode.InlineCompletion)

    def offer(self, choices: Iterable[str]) -> None:
        """Change the choices, keeping what has been picked or typed."""
        choices = list(map(str, choices))
        if choices != [self.itemText(at) for at in range(self.count())]:
            picked = self.currentText()
            self.clear()
            self.addItems(choices)
            self.setCurrentText(picked)


def labelled(field: QWidget) -> QBoxLayout:
    return column(caption(field.accessibleName()), field, gap=2)


def text_of(field: QLineEdit | QComboBox) -> str:
    if isinstance(field, QComboBox):
        return field.currentText().strip()
    return field.text().strip() if field.echoMode() is QLineEdit.EchoMode.Normal else field.text()


def set_text(field: QLineEdit | QComboBox, text: str) -> None:
    (field.setText if isinstance(field, QLineEdit) else field.setCurrentText)(text)


def takes_text(widget: QWidget | None) -> bool:
    """Whether letters and spaces that are pressed in it are typed."""
    if isinstance(widget, QLineEdit | QPlainTextEdit | QTextEdit | QAbstractSpinBox):
        return not widget.isReadOnly()
    return isinstance(widget, QComboBox) and widget.isEditable()


def is_being_filled(focus: QWidget | None) -> bool:
    """Whether a space pressed there may be part of an answer, though the field takes no text."""
    if takes_text(focus) or isinstance(focus, QComboBox | QCheckBox):
        return True
    while focus and not isinstance(focus, Form):
        focus = focus.parentWidget()
    return focus is not None
