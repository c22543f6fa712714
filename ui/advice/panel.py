"""The selected case or report: the advice, the reasons, and the keys that act on it."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedLayout

from assistant.centre.queries import Timeline
from assistant.domain.cases import Case
from assistant.domain.events import Event
from assistant.domain.reports import Report
from ui.advice.crew_seen import CrewSeen
from ui.advice.details import first_and_rest
from ui.advice.going import hazard_words, who_is_going
from ui.advice.known_place import EarlierCases, OtherCalls, Warnings
from ui.advice.needs import still_needed
from ui.advice.notes import NoteList
from ui.advice.options import Options
from ui.advice.pages import CaseOutlook, ReportReasons, ReportVerdict, case_heading, report_heading
from ui.advice.patients import PatientList, PatientOutlooks
from ui.advice.place import PlaceLines
from ui.advice.proposal import OfferOnScreen, Proposal, proposal
from ui.advice.sources import Sources
from ui.desk import Desk
from ui.look.theme import Tone
from ui.look.widgets import (
    STRETCH,
    Panel,
    Text,
    TextList,
    button,
    caption,
    column,
    label_button,
    laid_out_once,
    row,
    scrolling,
    stretching,
)

_REPORT_BUTTONS = (
    ("send", "Send  [S]"),
    ("wait", "Wait  [W]"),
    ("call", "Call came  [C]"),
    ("close", "Close  [X]"),
)
_CASE_BUTTONS = (
    ("advance", "Next status  [U]"),
    ("edit", "Edit  [E]"),
    ("note", "Note  [T]"),
    ("close", "Close  [X]"),
)
_NOTHING = "Nothing is selected.\n\nJ and K move through the lists."
_NOT_PASSED_ON = (
    "No unit is sent from here. Enter this case in the other system, and when it shows "
    "on this board, join the two: Ctrl+J."
)


class AdvicePanel(Panel):
    """`trigger` runs an action by name, as its key would."""

    def __init__(self, desk: Desk, trigger: Callable[[str], None]) -> None:
        super().__init__()
        self._desk = desk
        self.offer = OfferOnScreen()
        self._timeline_of: Case | Report | None = None
        self.heading, self.about = Text(style="heading"), Text(tone=Tone.QUIET)
        self.place = PlaceLines()
        self.hazards = Text(style="need", tone=Tone.URGENT)
        self.going = TextList("Who is going", "value")
        self.patients, self.patient_outlooks = PatientList(), PatientOutlooks()
        self.report, self.outlook, self.options = ReportVerdict(), CaseOutlook(), Options(desk)
        self.problem = Text(style="notice", tone=Tone.WARNING)
        self.needs, self.notes = Text(style="need", tone=Tone.WARNING), NoteList()
        self.details, self.timeline = Text(style="notice"), Text(tone=Tone.QUIET)
        self.reasons, self.more_details = ReportReasons(), Text()
        self.seen = CrewSeen()
        self.sources = Sources(desk)
        self.warnings, self.other_calls = Warnings(desk), OtherCalls(desk)
        self.earlier = EarlierCases(desk)
        self.learned_from = Text(style="caption")
        self.accept = button("Accept", lambda: trigger("accept"), "primary")
        self.override = button("Override  [O]", lambda: trigger("override"))
        self._buttons = [
            {name: button(text, partial(trigger, name)) for name, text in each}
            for each in (_REPORT_BUTTONS, _CASE_BUTTONS)
        ]
        self._report_buttons, self._case_buttons = (
            Panel(row(*each.values(), gap=4)) for each in self._buttons
        )
        self.not_passed_on = Text(style="need", tone=Tone.URGENT)
        self._content = column(
            column(
                self.place,
                self.heading,
                self.about,
                self.hazards,
                self.not_passed_on,
                self.warnings,
                self.going,
                self.seen,
                self.needs,
                self.patients,
                self.other_calls,
                self.report,
                self.details,
                self.notes,
                self.earlier,
                self.sources,
                self.problem,
                gap=3,
                margins=(12, 0),
            ),
            self.options,
            column(self.more_details, margins=(12, 0)),
            self.reasons,
            self.patient_outlooks,
            self.outlook,
            column(caption("Timeline"), self.timeline, self.learned_from, gap=4, margins=(12, 0)),
            STRETCH,
            gap=9,
            margins=(0, 8),
        )
        self.scroll_area = scrolling(self._content)
        deciding = row(stretching(self.accept), self.override, gap=4)
        buttons = column(deciding, self._report_buttons, self._case_buttons, gap=4, margins=(12, 8))
        nothing = self._nothing = Text(_NOTHING, tone=Tone.QUIET)
        nothing.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._pages = QStackedLayout(self)
        self._pages.addWidget(nothing)
        self._pages.addWidget(Panel(column(self.scroll_area, buttons, gap=0)))
        desk.selection_changed.connect(self._start_afresh)
        desk.changed.connect(self._refresh)

    def _start_afresh(self) -> None:
        self.offer = OfferOnScreen()
        self.timeline.clear()
        self._timeline_of = None
        self.scroll_area.verticalScrollBar().setValue(0)

    def _refresh(self) -> None:
        desk, selection = self._desk, self._desk.selection
        self._pages.setCurrentIndex(selection is not None)
        self._show_proposal(proposal(desk))
        self._nothing.put(_NOTHING if desk.is_following else f"{_NOTHING}\nN takes a call.")
        if selection is not None:
            with laid_out_once(self._content):
                self._show(selection)

    def _show(self, selection: Case | Report) -> None:
        desk = self._desk
        self._withhold_dispatching(selection)
        is_report = isinstance(selection, Report)
        self.report.setVisible(is_report)
        self._report_buttons.setVisible(is_report)
        self.patient_outlooks.put(desk.detail)
        self.outlook.setVisible(not is_report and self.patient_outlooks.isHidden())
        self._case_buttons.setVisible(not is_report)
        if isinstance(selection, Report):
            heading, about = report_heading(selection, desk.board)
            first, rest = first_and_rest(selection.crash)
            self.hazards.put("")
            self.going.hide()
            self.patients.hide()
            self.needs.put("")
            self.notes.put((), desk.board.zone)
            model = desk.board.models.crash
            self.report.put(selection, desk.board)
            self.reasons.put(selection, desk.board)
        else:
            heading, about = case_heading(selection)
            model = desk.board.models.calls
            first = rest = ""
            self.reasons.hide()
            self.hazards.put(hazard_words(selection))
            self.going.put(who_is_going(selection, desk.detail))
            self.patients.put(selection)
            self.needs.put(still_needed(selection, desk))
            self.notes.put(selection.notes, desk.board.zone)
            self.outlook.put(desk.detail, desk.board)
        self.seen.put_case(selection if isinstance(selection, Case) else None, desk.board)
        self.heading.put(heading)
        self.place.put(selection, desk.finder, not desk.is_mirrored(selection))
        self.about.put(about)
        self.details.put(first)
        self.more_details.put(rest)
        self.sources.put(selection)
        self.warnings.show_for(selection)
        self.other_calls.show_for(selection)
        self.earlier.show_at(selection.call if isinstance(selection, Case) else None, selection.id)
        self.problem.put(_advice_doubt(desk))
        self.options.put(desk.detail, most=3 if is_report else 5)
        self.learned_from.put(model.version and f"Model {model.version}: {model.learned_from}.")
        if selection != self._timeline_of:
            self._timeline_of = selection
            desk.ask(Timeline(selection.subject), self._show_timeline, self.timeline.put)

    def _withhold_dispatching(self, selection: Case | Report) -> None:
        is_following, is_mirrored = self._desk.is_following, self._desk.is_mirrored(selection)
        is_case = isinstance(selection, Case)
        for_report, for_case = self._buttons
        for each in (self.override, for_report["call"], for_case["advance"]):
            each.setHidden(is_following)
        for each in (for_case["edit"], for_case["close"]):
            each.setHidden(is_mirrored)
        self.accept.setHidden(is_following and is_case)
        is_ours = is_following and is_case and not is_mirrored
        self.not_passed_on.put(_NOT_PASSED_ON if is_ours else "")

    def _show_proposal(self, latest: Proposal | None) -> None:
        self.offer.replace(latest)
        self.accept.setEnabled(latest is not None)
        label_button(self.accept, f"{latest.label}  [A]" if latest else "Nothing to accept")

    def _show_timeline(self, events: list[Event]) -> None:
        selection, zone = self._desk.selection, self._desk.board.zone
        if events and selection and events[0].subject == selection.subject:
            lines = (f"{event.at.astimezone(zone):%H:%M:%S}  {event.text}" for event in events)
            self.timeline.put("\n".join(lines))


def _advice_doubt(desk: Desk) -> str:
    if desk.advice_problem:
        return f"Unit advice unavailable. {desk.advice_problem}"
    if desk.advice_lag:
        by_hand = "" if desk.is_following else " You need not wait: type /assign UNIT."
        return f"Advice is {desk.advice_lag:.0f} s behind.{by_hand}"
    return ""
