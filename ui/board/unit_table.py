"""Every unit, with its status, its timer, when it should be free, and where it is going."""

from assistant.domain.cases import Case
from assistant.domain.duty import break_left, shift_left
from assistant.domain.units import Status, Unit
from ui.desk import Desk
from ui.look import words
from ui.look.cards import quiet
from ui.look.ids import short_id
from ui.look.keyed_table import Cell, KeyedTable
from ui.look.theme import Tone, px

_COLUMNS = {
    "Unit": 64,
    "Kind": 56,
    "Status": 100,
    "For": 56,
    "Free in": 108,
    "Shift end": 76,
    "Where": 0,
}
# In a narrow list these give way, in this order, to where the unit is.
_FREE_IN, _SHIFT_END, _KIND, _FOR = map(
    list(_COLUMNS).index, ("Free in", "Shift end", "Kind", "For")
)
_ROOM_FOR_WHERE = 80


class UnitTable(KeyedTable):
    """Always in call-sign order, so that a unit is where the eye left it."""

    def __init__(self, desk: Desk) -> None:
        super().__init__("Units", _COLUMNS, self._cells, row_height=22)
        self._desk = desk
        self._shown: object = None
        self.chosen.connect(desk.select_unit)
        desk.changed.connect(self._refresh)

    def _refresh(self) -> None:
        desk = self._desk
        hint = "They come with the feed." if desk.is_following else "Add them under Set-up."
        self.empty = f"No units yet. {hint}" if desk.has_board else ""
        second = desk.now.replace(microsecond=0)
        if (
            showing := (second, desk.selected_unit, desk.briefing.free_in, desk.board)
        ) != self._shown:
            self._shown = showing
            units = desk.board.units
            if units.keys() != set(self.rows.ids):
                self.widen_for(0, units)
            self.show_rows({id: units[id] for id in words.in_order(units)}, desk.selected_unit)
        self._choose_columns()

    def _choose_columns(self) -> None:
        has_shifts = any(unit.shift_ends for unit in self._desk.board.units.values())
        unused = () if has_shifts else (_SHIFT_END,)
        widths = {at: px(width) for at, width in enumerate(self._widths) if at not in unused}
        for column in (_FREE_IN, _SHIFT_END, _KIND, _FOR):
            if sum(widths.values()) + px(_ROOM_FOR_WHERE) > self.width():
                widths.pop(column, None)
            self.setColumnHidden(column, column not in widths)

    def _cells(self, unit: Unit) -> list[Cell]:
        return [
            Cell(unit.id, bold=True),
            quiet(unit.kind),
            self._status(unit),
            Cell(words.timer(unit.since, self._desk.now)),
            self._free_in(unit),
            self._shift_end(unit),
            self._occupation(unit),
        ]

    def _status(self, unit: Unit) -> Cell:
        text, tone = words.standing(unit, self._desk.now)
        return Cell(text, tone, bold=unit.emergency is not None)

    def _free_in(self, unit: Unit) -> Cell:
        if minutes := break_left(unit, self._desk.now):
            return Cell(words.whole_minutes(minutes))
        left = self._desk.briefing.free_in.get(unit.id) if unit.case else None
        return Cell(f"{words.whole_minutes(left.expected)} ({words.spread(left)})" if left else "")

    def _shift_end(self, unit: Unit) -> Cell:
        board = self._desk.board
        if unit.shift_ends is None:
            return Cell("")
        left = shift_left(unit, self._desk.now, board.policy)
        if left is None:
            return quiet(f"{unit.shift_ends.astimezone(board.zone):%H:%M}")
        return Cell(f"in {left} min" if left > 0 else "ended", Tone.WARNING, bold=left <= 0)

    def _occupation(self, unit: Unit) -> Cell:
        case = self._desk.board.cases.get(unit.case or "")
        if case is None:
            if unit.out_reason:
                return Cell(unit.out_reason)
            if not self._desk.board.fix_of(unit).is_known:
                return Cell("Position not known", Tone.WARNING)
            to = "to " if unit.status is Status.RETURNING and unit.waits_at else ""
            return quiet(f"{to}{unit.waits_at}{' (posted)' if unit.post else ''}")
        # The place comes last, as it is what may be cut short.
        others = (
            unit.carrying and f"carrying {unit.carrying}",
            unit.next_case and f"then {unit.next_case}",
        )
        also = f" ({', '.join(filter(None, others))})" if any(others) else ""
        return Cell(f"{short_id(case.id)}{also} {_whereabouts(unit, case)}")


def _whereabouts(unit: Unit, case: Case) -> str:
    run = case.last_run_of(unit.id)
    if run.took_the_patient:
        place = run.hospital or "hospital"
    elif run.goal:
        place = "the patient's ambulance"
    else:
        place = " ".join(case.call.place.split()) or "the scene"
    return f"{'at' if unit.status in (Status.ON_SCENE, Status.AT_HOSPITAL) else 'to'} {place}"
