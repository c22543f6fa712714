"""What the advice panel says about a report, and about a case."""

from PySide6.QtWidgets import QWidget

from assistant.advice.advisor import Detail
from assistant.domain.board import Board
from assistant.domain.cases import Case
from assistant.domain.recommendation import Ground, advise_report, percent, threshold_on
from assistant.domain.reports import Report, Score
from assistant.domain.settings import ModelsInUse
from models.calls.model import Outlook
from models.crash.facts import FACTS
from ui.advice.charts import Gauge, ReasonBars
from ui.look import words
from ui.look.ids import short_id
from ui.look.theme import Tone
from ui.look.widgets import STRETCH, Line, Text, caption, column, row

_LONGEST_EXCERPT = 600


class ReportVerdict(QWidget):
    """The advice and the dangers: what is said on the radio."""

    def __init__(self) -> None:
        super().__init__()
        self.verdict, self.chance = Line("", "figure"), Line("", "value")
        self.why = Text(tone=Tone.QUIET)
        self.danger = Text(style="notice", tone=Tone.URGENT)
        self.unread = Text(style="notice", tone=Tone.WARNING)
        self.excerpt = Text(style="notice", tone=Tone.QUIET)
        top = row(self.verdict, STRETCH, self.chance)
        self.setLayout(column(top, self.why, self.danger, self.unread, self.excerpt, gap=3))

    def put(self, report: Report, board: Board) -> None:
        crash, score = report.crash, _score_shown(report)
        advice = advise_report(crash, report.score, board.models)
        short, tone = words.verdict(report, board)
        is_advice = advice.recommendation and not crash.test
        self.verdict.put(
            advice.recommendation.words if advice.recommendation and is_advice else short, tone
        )
        if score and score.severe and score.is_severe:
            self.chance.put(f"{percent(score.severe.estimate)} severe injury")
        else:
            self.chance.put(f"{score.need.estimate:.1%} chance of need" if score else "")
        self.why.put(advice.why)
        is_said = crash.is_unreadable and advice.recommendation is None
        self.unread.put(f"Read in part. {crash.problem}" if crash.problem and not is_said else "")
        flags = (
            crash.asks_for_help and advice.ground is not Ground.ASKED and "A person asks for help",
            crash.severe_injury and "SEVERE INJURY reported by the sender",
            *crash.hazards,
        )
        danger = " · ".join(flag for flag in flags if flag)
        if crash.test:
            self.danger.put(danger and f"Only as a test: {danger}", Tone.QUIET)
        else:
            self.danger.put(danger, Tone.URGENT)
        self.excerpt.put(crash.excerpt[:_LONGEST_EXCERPT])


class ReportReasons(QWidget):
    """The chance of need against this kind's threshold, what that buys, and the reasons."""

    def __init__(self) -> None:
        super().__init__()
        self.chance, self.gauge = Line("", "value"), Gauge()
        self.terms = Text(tone=Tone.QUIET)
        self.reasons = ReasonBars("Reasons", "Any report starts at", "points", 100, most=5)
        self.severity = Severity()
        top = row(caption("Chance of need"), STRETCH, self.chance)
        parts = (top, self.gauge, self.terms, self.reasons, self.severity)
        self.setLayout(column(*parts, gap=4, margins=(12, 0)))

    def put(self, report: Report, board: Board) -> None:
        score = _score_shown(report)
        self.setVisible(score is not None)
        if score is None:
            return
        _, tone = words.verdict(report, board)
        self.chance.put(f"{score.need.estimate:.1%}")
        self.gauge.put(score.need.estimate, threshold_on(score, board.models), tone)
        whose = score.vehicle and f"The figure is for the worst vehicle: {score.vehicle}."
        self.terms.put(" ".join(filter(None, (_terms_words(score, board.models), whose))))
        self.reasons.put(score.need)
        self.severity.put(score)


def _score_shown(report: Report) -> Score | None:
    """A test and a caller's location tell of no crash, so a chance would mislead."""
    return None if report.crash.test or report.crash.locates_caller else report.score


def _terms_words(score: Score, models: ModelsInUse) -> str:
    if score.kind is None:
        return ""
    kind = f"Kind of report: {score.kind.words}."
    if score.kind in models.kinds_off:
        return f"{kind} Early sends are off."
    bought = models.terms_for(score.kind, score.facts).words()
    return f"{kind} At its threshold, {bought}." if bought else kind


class Severity(QWidget):
    """The chance of severe injury, for the reports that say how hard the crash was."""

    def __init__(self) -> None:
        super().__init__()
        self.chance, self.whose = Line("", "value"), Text(tone=Tone.QUIET)
        self.reasons = ReasonBars(
            "Severity reasons", "Anyone in a crash starts at", "points", 100, 3
        )
        top = row(caption("Chance of severe injury"), STRETCH, self.chance)
        self.setLayout(column(top, self.whose, self.reasons, gap=2))

    def put(self, score: Score) -> None:
        self.setVisible(score.severe is not None)
        if score.severe:
            tone = Tone.URGENT if score.is_severe else Tone.PLAIN
            self.chance.put(percent(score.severe.estimate), tone)
            whose = f"For {score.severe_for}. " if score.severe_for else ""
            self.whose.put(f"{whose}ALS is sent from {score.severe_from:.0%}.")
            self.reasons.put(score.severe)


class CaseOutlook(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.hospitalization, self.scene = Line("", "value"), Line("", "value")
        self.hospital_reasons = ReasonBars(
            "Hospital reasons", "Any call starts at", "points", 100, 3
        )
        self.scene_reasons = ReasonBars("Scene time reasons", "Any call starts at", "min", 1, 2)
        self.unseen = Text(style="caption", tone=Tone.WARNING)
        self.problem = Text(style="notice", tone=Tone.WARNING)
        self.setLayout(
            column(
                self.unseen,
                row(caption("Chance of hospital"), STRETCH, self.hospitalization),
                self.hospital_reasons,
                row(caption("Time on scene"), STRETCH, self.scene),
                self.scene_reasons,
                self.problem,
                gap=4,
                margins=(12, 0),
            )
        )

    def put(self, detail: Detail | None, board: Board) -> None:
        outlook, problem = detail.outlook if detail else None, board.models.calls.problem
        self.problem.put(f"Advice unavailable. {problem}" if problem else "")
        self.unseen.put(_caveats(outlook) if outlook else "")
        self.hospital_reasons.put(outlook.hospitalization if outlook else None)
        self.scene_reasons.put(outlook.scene if outlook else None)
        self.hospitalization.put(f"{outlook.hospitalization.estimate:.0%}" if outlook else "–")
        self.scene.put(
            f"{outlook.scene.estimate:.0f} min ({outlook.scene_low:.0f}–{outlook.scene_high:.0f})"
            if outlook
            else "–"
        )


def _caveats(outlook: Outlook) -> str:
    caveats = [f"The {part.words} is not learned from your calls." for part in outlook.borrowed]
    if unseen := " or ".join(outlook.unseen):
        caveats.append(f"The model has not seen this {unseen}, and leaves it out.")
    return " ".join(caveats)


def report_heading(report: Report, board: Board) -> tuple[str, str]:
    crash = report.crash
    accuracy = f" (±{crash.accuracy_m:.0f} m)" if crash.location and crash.accuracy_m else ""
    occupants = crash.facts.get("occupants")
    about = (
        crash.caller and f"Call back {crash.caller}",
        crash.location and f"{crash.location}{accuracy}",
        occupants and FACTS["occupants"].words(occupants),
        crash.format,
    )
    received = report.received_at.astimezone(board.zone)
    kind = "Caller's location" if crash.locates_caller else "Crash report"
    return f"{report.id}  {kind}, {received:%H:%M}", " · ".join(str(p) for p in about if p)


def case_heading(case: Case) -> tuple[str, str]:
    whole_id = words.breakable(case.id) if short_id(case.id) != case.id else ""
    about = (f"{case.priority.capitalize()} priority", words.patient(case), whole_id)
    return f"{short_id(case.id)}  {case.call.type}", " · ".join(filter(None, about))
