"""The ranked units or hospitals, each with why or why not."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QSizePolicy, QWidget

from assistant.advice.advisor import Detail
from assistant.advice.hospitals import HospitalOption
from assistant.advice.units import UnitOption
from ui.desk import Desk
from ui.look import words
from ui.look.cards import Card, CardList, quiet
from ui.look.ids import with_short_ids
from ui.look.keyed_table import Cell
from ui.look.theme import Tone
from ui.look.widgets import STRETCH, Line, Text, caption, column, row

# With hospitals below them, fewer units are listed, so that both stay in view.
_MOST_OF_EACH = 2


class Options(QWidget):
    opened = Signal(str)

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self._title, self.basis = caption("Units"), Line("", "caption")
        self.cautions = Text(style="notice", tone=Tone.WARNING)
        self.list = CardList("Ranked options", self._card, 24)
        self.list.opened.connect(self.opened)
        self.list.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        top = column(row(self._title, STRETCH, self.basis), self.cautions, gap=4, margins=(12, 0))
        self.setLayout(column(top, self.list, gap=4))

    def put(self, detail: Detail | None, most: int) -> None:
        self.setVisible(bool(detail and (detail.units or detail.hospitals or detail.shortage)))
        if detail is None:
            return
        if detail.units and detail.hospitals:
            title, most = f"UNITS, THEN HOSPITALS FOR {detail.hospitals_for}", _MOST_OF_EACH
        else:
            title = (
                f"HOSPITALS FOR {detail.hospitals_for}" if detail.hospitals else "UNITS, BY ARRIVAL"
            )
        advised = [option for option in detail.units if option.advised]
        units, hospitals = detail.units[: max(most, len(advised))], detail.hospitals[:most]
        self._title.put(title)
        timed: list[UnitOption | HospitalOption] = [each for each in units if each.arrival]
        timed += (each for each in hospitals if each.minutes is not None)
        self.basis.put(_basis(timed))
        cautions = (
            f"{each.unit}: {'. '.join(each.cautions)}." for each in advised if each.cautions
        )
        lines = "\n".join(filter(None, (detail.shortage, *cautions)))
        self.cautions.put(with_short_ids(lines, self._desk.board.cases))
        ranked: list[tuple[int, UnitOption | HospitalOption]] = list(enumerate(units, 1))
        ranked += enumerate(hospitals, 1)
        self.list.show_rows({option_name(option): (rank, option) for rank, option in ranked})
        self.list.fit_to_rows()

    def _card(self, ranked: tuple[int, UnitOption | HospitalOption]) -> Card:
        rank, option = ranked
        badge = Cell(str(rank), Tone.GOOD if option.advised else Tone.QUIET, bold=option.advised)
        reason = with_short_ids(option.why, self._desk.board.cases)
        why = Cell(reason, Tone.PLAIN if option.advised else Tone.QUIET)
        advised = " · advised" if option.advised else ""
        if isinstance(option, HospitalOption):
            drive = "–" if option.minutes is None else words.whole_minutes(option.minutes)
            name = Cell(option.hospital + advised, bold=True)
            return Card(
                badge._replace(text=f"H{rank}"), name, Cell(drive, bold=option.advised), why
            )
        unit, arrival = self._desk.board.units.get(option.unit), option.arrival
        title = f"{option.unit} · {unit.kind}" if unit else option.unit
        minutes = Cell(
            f"{words.whole_minutes(arrival.expected)} ({words.spread(arrival)})"
            if arrival
            else "–",
            bold=option.advised,
        )
        stale = "" if option.advised else " ".join(option.cautions)
        estimated = quiet("est. position" if option.estimated else "")
        doubt = Cell(stale, Tone.WARNING) if stale else estimated
        return Card(badge, Cell(title + advised, bold=True), minutes, why, doubt)


def option_name(option: UnitOption | HospitalOption) -> str:
    return option.unit if isinstance(option, UnitOption) else option.hospital


def _basis(timed: list[UnitOption | HospitalOption]) -> str:
    if not timed:
        return ""
    by_road = [option.by_road for option in timed]
    if not any(by_road):
        return "straight-line times"
    if not all(by_road):
        return "partly straight-line"
    calibrated = [option.calibrated for option in timed]
    if all(calibrated):
        return "by road"
    return f"by road, {'partly ' if any(calibrated) else ''}uncalibrated"
