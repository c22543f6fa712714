"""The ranked units or hospitals, each with why or why not."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QSizePolicy, QWidget

from assistant.advice.advisor import Detail
from assistant.advice.hospitals import HospitalOption
from assistant.advice.units import UnitOption
from ui.desk import Desk
from ui.look import words
from ui.look.cards import Card, CardList
from ui.look.keyed_table import Cell
from ui.look.theme import Tone
from ui.look.widgets import STRETCH, Line, Text, caption, column, row


class Options(QWidget):
    opened = Signal(str)

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self._title, self.basis = caption("Units"), Line("", "caption")
        self.cautions = Text(style="notice", tone=Tone.WARNING)
        self.list = CardList("Ranked options", self._card, 20)
        self.list.opened.connect(self.opened)
        self.list.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        top = column(row(self._title, STRETCH, self.basis), self.cautions, gap=4, margins=(12, 0))
        self.setLayout(column(top, self.list, gap=4))

    def put(self, detail: Detail | None, most: int) -> None:
        options: tuple[UnitOption | HospitalOption, ...] = ()
        if detail:
            options = (detail.units or detail.hospitals)[:most]
        self.setVisible(bool(options or (detail and detail.shortage)))
        if detail is None:
            return
        self._title.put("HOSPITALS" if detail.hospitals else "UNITS, BY EXPECTED ARRIVAL")
        self.basis.put(_basis(options))
        first = detail.units[0] if detail.units and detail.units[0].advised else None
        cautions = f"{first.unit}: {'. '.join(first.cautions)}." if first and first.cautions else ""
        self.cautions.put(detail.shortage or cautions)
        ranked = {option_name(option): (rank, option) for rank, option in enumerate(options, 1)}
        self.list.show_rows(ranked)
        self.list.fit_to_rows()

    def _card(self, ranked: tuple[int, UnitOption | HospitalOption]) -> Card:
        rank, option = ranked
        badge = Cell(str(rank), Tone.GOOD if option.advised else Tone.QUIET, bold=option.advised)
        why = Cell(option.why, Tone.PLAIN if option.advised else Tone.QUIET)
        advised = " · advised" if option.advised else ""
        if isinstance(option, HospitalOption):
            minutes = Cell(words.whole_minutes(option.minutes), bold=option.advised)
            return Card(badge, Cell(option.hospital + advised, bold=True), minutes, why)
        unit, arrival = self._desk.board.units.get(option.unit), option.arrival
        title = f"{option.unit} · {unit.kind}" if unit else option.unit
        minutes = Cell(
            f"{words.whole_minutes(arrival.expected)} ({words.spread(arrival)})"
            if arrival
            else "–",
            bold=option.advised,
        )
        stale = "" if option.advised else " ".join(option.cautions)
        return Card(
            badge, Cell(title + advised, bold=True), minutes, why, Cell(stale, Tone.WARNING)
        )


def option_name(option: UnitOption | HospitalOption) -> str:
    return option.unit if isinstance(option, UnitOption) else option.hospital


def _basis(options: tuple[UnitOption | HospitalOption, ...]) -> str:
    by_road = {option.by_road for option in options}
    if len(by_road) > 1:
        return "partly straight-line"
    return "by road" if True in by_road else "straight-line times" if by_road else ""
