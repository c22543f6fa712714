"""A page to read, print or save: the shift handover, or a case's timeline."""

from pathlib import Path

from PySide6.QtCore import Signal

from assistant.centre.queries import Handover, PrintCase
from assistant.errors import StorageError
from ui.actions import params
from ui.actions.action import Action, Param
from ui.actions.named import case_named
from ui.desk import Desk
from ui.look.fields import choose_file
from ui.look.theme import Tone
from ui.look.widgets import STRETCH, Panel, button, column, row
from ui.records.printing import PageReader, choose_printer, put_on, write_pdf


class PaperView(Panel):
    filled = Signal()

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk, self._html = desk, ""
        self.sheet = PageReader("Page to print")
        save = button(
            "Save as PDF…", lambda: choose_file(self, "Save as PDF", self.save, "dispatch.pdf")
        )
        buttons = row(STRETCH, save, button("Print…", self.offer_printing, "primary"), gap=4)
        self.setLayout(column(self.sheet, buttons, margins=(16, 12)))
        self.setFocusProxy(self.sheet)

    def commands(self) -> list[Action]:
        desk = self._desk
        return [
            Action(
                "handover",
                "Show the summary for a change of shift.",
                lambda: desk.ask(Handover(), self.put),
                keys=("H",),
            ),
            Action(
                "print",
                "Show a case's timeline, ready to print. The case may be closed.",
                lambda id: desk.ask(PrintCase(id or case_named(desk, "").id), self.put),
                (Param("case", optional=True),),
                ("Ctrl+P",),
            ),
            Action(
                "pdf",
                "Save the page last shown as a PDF file.",
                lambda path: self.save(params.path(path)),
                (params.text("file"),),
            ),
        ]

    def save(self, path: Path) -> None:
        if not self._html or not path.parent.is_dir():
            why = (
                f"There is no folder {path.parent}."
                if self._html
                else "Show a handover or a case first."
            )
            self._desk.say(why, Tone.URGENT)
            return
        try:
            write_pdf(self._html, path)
        except StorageError as error:
            self._desk.say(str(error), Tone.URGENT)
        else:
            self._desk.say(f"Saved {path}.")

    def put(self, html: str) -> None:
        self._html = html
        self.sheet.put(html)
        self.filled.emit()

    def offer_printing(self) -> None:
        choose_printer(self, lambda printer: put_on(self._html, printer))
