"""Taking in messages so that one crash is one row, and regrouping them by hand."""

from typing import ClassVar

from msgspec.structs import replace

from assistant.advice.matching import is_elsewhere, is_served_at_scene
from assistant.centre.change import Change, Command
from assistant.centre.commands import filing
from assistant.centre.commands.access import hmac_key_of
from assistant.centre.commands.cases import mark_called
from assistant.centre.commands.joining import tell_case
from assistant.centre.commands.reports import scored
from assistant.domain.events import EventKind
from assistant.domain.notification import Notification
from assistant.domain.pooling import revised
from assistant.domain.recommendation import should_send
from assistant.domain.refusals import Refusal, refuse_if
from assistant.domain.reports import Message, Report, ReportState, worst_of
from assistant.domain.roles import Role
from assistant.feeds.read import read_or_keep
from assistant.feeds.signatures import checked
from assistant.points import Point


class SubmitMessage(Command, frozen=True):
    """A message from a car or a phone, as it arrived. One that cannot be read is kept too."""

    role: ClassVar[Role] = Role.FEED

    content: bytes

    def apply(self, change: Change) -> None:
        id, sender = str(change.board.last_event + 1), change.actor.name
        new = replace(read_or_keep(self.content), message=id, sender=sender)
        if key := hmac_key_of(sender, change.store):
            new = checked(new, self.content, key)
        if filing.is_resend(change, new, self.content):
            return
        message = Message(id, change.now, sender, filing.digest_of(self.content), self.content, "")
        if report := filing.updated_by(change, new):
            _revise(change, report, new, replace(message, report=report.id))
        elif report := filing.crash_of(change, new):
            report = _joined(_changed(change, report, (*report.notifications, new)), report)
            change.log(
                EventKind.REPORT_GROUPED,
                "{report} joined by another source: {format}",
                report,
                replace(message, report=report.id),
                report=report.id,
                format=new.format,
            )
        else:
            report = _next_report(change, filing.with_last_place(change, new))
            counters = replace(change.board.counters, last_report=int(report.id[1:]))
            change.log(
                EventKind.REPORT_RECEIVED,
                "{report} received: {format}",
                report,
                counters,
                replace(message, report=report.id),
                report=report.id,
                format=new.format,
            )


class SplitReport(Command, frozen=True):
    """Make one of a report's sources, counted from 1, a report of its own."""

    report: str
    source: int

    def apply(self, change: Change) -> None:
        report = change.board.report(self.report)
        sources = list(report.notifications)
        refuse_if(len(sources) == 1, Refusal.ONLY_ONE_SOURCE, report=report.id)
        if not 1 <= self.source <= len(sources):
            raise Refusal.NO_SUCH_SOURCE(report=report.id, sources=len(sources))
        split = _next_report(change, sources.pop(self.source - 1))
        counters = replace(change.board.counters, last_report=int(split.id[1:]))
        change.log(
            EventKind.REPORT_SPLIT,
            "{report} split from {origin}",
            replace(split, received_at=report.received_at),
            counters,
            report=split.id,
            origin=report.id,
        )
        rest = _changed(change, report, tuple(sources))
        change.log(EventKind.REPORT_SPLIT, "{report} keeps the rest", rest, report=rest.id)


class MergeReports(Command, frozen=True):
    report: str
    into: str

    def apply(self, change: Change) -> None:
        gone, kept = change.board.report(self.report), change.board.report(self.into)
        refuse_if(gone is kept, Refusal.MERGING_WITH_ITSELF)
        refuse_if(gone.crash.test != kept.crash.test, Refusal.MERGING_TEST_WITH_REAL)
        if (gone.crash.is_request or kept.crash.is_request) and not kept.crash.locates_caller:
            _refuse_if_apart(gone, kept.id, kept.crash.location)
        earliest = replace(kept, received_at=min(kept.received_at, gone.received_at))
        both = _changed(change, earliest, kept.notifications + gone.notifications)
        both = _joined(both, kept, gone)
        gone = replace(gone, state=ReportState.MERGED)
        change.log(
            EventKind.REPORT_MERGED,
            "{report} merged into {into}",
            gone,
            report=gone.id,
            into=kept.id,
        )
        change.log(
            EventKind.REPORT_MERGED,
            "{report} has {sources} sources",
            both,
            report=kept.id,
            sources=len(both.notifications),
        )


class MatchReport(Command, frozen=True):
    """A case that is already open is about this crash, and takes on what the report knows.

    If the report needs an ambulance, the case must be able to bring one, and takes its priority.
    """

    report: str
    case: str

    def apply(self, change: Change) -> None:
        report, case = change.board.report(self.report), change.board.case(self.case)
        must_serve = should_send(report, change.board.models)
        if must_serve:
            _refuse_if_apart(report, f"case {case.id}", case.call.location)
            is_served = is_served_at_scene(case)
            refuse_if(not is_served, Refusal.CASE_CANNOT_SERVE, case=case.id, report=report.id)
        mark_called(change, report, case)
        tell_case(change, case, report, must_serve, is_news=must_serve)


def _next_report(change: Change, source: Notification) -> Report:
    return scored(
        change, Report(f"R{change.board.counters.last_report + 1}", change.now, (source,))
    )


def _changed(change: Change, report: Report, sources: tuple[Notification, ...]) -> Report:
    """Scored again, and sounding again, so that no second crash can join it unnoticed."""
    report = replace(report, notifications=sources, revision=report.revision + 1)
    return scored(change, replace(report, state=ReportState.NEW, acknowledged=False))


def _joined(whole: Report, *parts: Report) -> Report:
    """Only a source's own update may lower a score. The hour or the weather may have moved on."""
    return replace(whole, score=worst_of([each.score for each in (whole, *parts) if each.score]))


def _refuse_if_apart(report: Report, other: str, location: Point | None) -> None:
    if report.crash.locates_caller:
        return  # People call about others who are far away. The caller's position goes in a note.
    is_apart = is_elsewhere(report.crash.location, location)
    refuse_if(is_apart, Refusal.TOO_FAR_APART, report=report.id, other=other)


def _revise(change: Change, report: Report, new: Notification, message: Message) -> None:
    sources = tuple(
        revised(old, new) if filing.updates(change, new, old) else old
        for old in report.notifications
    )
    if sources == report.notifications:
        change.log(
            EventKind.REPORT_REPEATED,
            "{report} sent again, with nothing new",
            report,
            message,
            report=report.id,
        )
    elif report.is_active:
        report = _changed(change, report, sources)
        change.log(EventKind.REPORT_UPDATED, "{report} updated", report, message, report=report.id)
    else:
        models, before = change.board.models, report
        report = scored(change, replace(report, notifications=sources))
        is_graver = report.is_graver_than(before) or not should_send(before, models)
        change.log(EventKind.REPORT_UPDATED, "{report} updated", report, message, report=report.id)
        must_serve = is_graver and should_send(report, models)
        tell_case(change, change.board.case(report.case or ""), report, must_serve, is_news=True)
