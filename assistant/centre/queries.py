"""Everything that can be asked about the centre without changing it."""

from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import ClassVar, Generic, TypeVar

from msgspec import Struct
from msgspec.structs import replace

from assistant.advice.advisor import Briefing
from assistant.advice.posting.posts import CoverageMap
from assistant.advice.reports import held_out_scores
from assistant.advice.units import SupersededError
from assistant.centre.access_history import readable_by
from assistant.centre.centre import Centre
from assistant.centre.change import hyphenated
from assistant.centre.commands.access import accounts, named_tokens
from assistant.centre.reviews.arrivals import ArrivalReview, review_arrivals
from assistant.centre.reviews.review import Review, review
from assistant.centre.reviews.workload import PastCall, recent_calls
from assistant.centre.right_of_way import RIGHT_OF_WAY
from assistant.domain.cases import Case
from assistant.domain.events import Event, EventKind
from assistant.domain.refusals import Refusal
from assistant.domain.reports import Message, Report
from assistant.domain.roles import Actor, Role
from assistant.domain.traffic import OsrmState
from assistant.feeds.read import as_text
from assistant.pages.shift import case_timeline, handover
from assistant.storage.store import Sought
from models.crash.model import HeldOutScores
from models.errors import ModelError
from models.runtime.manifest import ModelCard

T = TypeVar("T")

_EVENTS_SEARCHED, _EVENTS_FOUND = 20_000, 500
_CASES_FOUND = 100
_EARLIEST_DAY, _LATEST_DAY = date(1900, 1, 1), date(9000, 1, 1)
_RESTARTS = 2
_RAW_CHARACTERS = 50_000


class Query(Struct, Generic[T], frozen=True, tag_field="query", tag=hyphenated):
    role: ClassVar[Role] = Role.OPERATOR

    def answer(self, centre: Centre) -> T:
        raise NotImplementedError

    def answer_for(self, actor: Actor, centre: Centre) -> T:
        actor.must_be(self.role)
        return self.answer(centre)


class BoardQuery(Query[T], frozen=True):
    """Answered from the board, the models and the region, never the store: so on any thread."""


class Advise(BoardQuery[Briefing], frozen=True):
    """`selected` is the id of a case or a report."""

    selected: str = ""

    def answer(self, centre: Centre) -> Briefing:
        """Work on an older board is dropped for the latest, but not for ever on a busy night."""
        for _ in range(_RESTARTS):
            with suppress(SupersededError):
                return self._brief(centre, may_restart=True)
        return self._brief(centre, may_restart=False)

    def _brief(self, centre: Centre, may_restart: bool) -> Briefing:
        RIGHT_OF_WAY.give()
        board = centre.board
        selected = board.cases.get(self.selected) or board.reports.get(self.selected)

        def is_superseded() -> bool:
            RIGHT_OF_WAY.give()
            return may_restart and centre.board.last_event != board.last_event

        return centre.advisor.brief(board, centre.now(), selected, is_superseded)


class OsrmHealth(BoardQuery[OsrmState | None], frozen=True):
    def answer(self, centre: Centre) -> OsrmState | None:
        return centre.osrm.state if centre.osrm else None


class Timeline(Query[list[Event]], frozen=True):
    subject: str

    def answer(self, centre: Centre) -> list[Event]:
        return _without_records(centre.store.events(subject=self.subject))

    def answer_for(self, actor: Actor, centre: Centre) -> list[Event]:
        return readable_by(actor, super().answer_for(actor, centre))


class Scores(Query[HeldOutScores], frozen=True):
    """The held-out scores that thresholds are set on."""

    def answer(self, centre: Centre) -> HeldOutScores:
        if isinstance(centre.models.crash, ModelError):
            raise centre.models.crash
        return held_out_scores(centre.models.crash, centre.models.severity)


class ModelCards(Query[dict[str, ModelCard]], frozen=True):
    """The models in use, by name."""

    def answer(self, centre: Centre) -> dict[str, ModelCard]:
        return centre.models.cards()


class ReviewBudget(Query[Review], frozen=True):
    def answer(self, centre: Centre) -> Review:
        return review(centre.store, centre.board.settings.budget, centre.now())


class RecentCalls(Query[list[PastCall]], frozen=True):
    role: ClassVar[Role] = Role.SUPERVISOR

    def answer(self, centre: Centre) -> list[PastCall]:
        return recent_calls(centre.store, centre.now())


class ReviewArrivals(Query[ArrivalReview], frozen=True):
    """Predicted against actual arrivals."""

    def answer(self, centre: Centre) -> ArrivalReview:
        return review_arrivals(centre.store, centre.now())


class BudgetChanges(Query[list[Event]], frozen=True):
    def answer(self, centre: Centre) -> list[Event]:
        kinds = (EventKind.BUDGET_SET, EventKind.MODELS_LOADED)
        events = [event for kind in kinds for event in centre.store.events(kind=kind)]
        return _without_records(sorted(events, key=lambda event: -event.number))


class Roads(BoardQuery[bytes], frozen=True):
    """The region's network, packed. Empty if the centre has no region."""

    def answer(self, centre: Centre) -> bytes:
        return centre.region.network.packed if centre.region else b""


class Addresses(BoardQuery[bytes], frozen=True):
    """The region's directory, packed. Empty if it has none."""

    def answer(self, centre: Centre) -> bytes:
        directory = centre.region.directory if centre.region else None
        return b"" if directory is None else directory.packed


class MapScenery(BoardQuery[bytes], frozen=True):
    """The region's water, parks and buildings, packed. Empty if it has none."""

    def answer(self, centre: Centre) -> bytes:
        scenery = centre.region.scenery if centre.region else None
        return b"" if scenery is None else scenery.packed


class MapCoverage(BoardQuery[CoverageMap], frozen=True):
    whole_day: bool = False

    def answer(self, centre: Centre) -> CoverageMap:
        advisor, board = centre.advisor, centre.board
        if advisor.post_advisor is None:
            raise Refusal.NO_DEMAND_YET()
        found = advisor.post_advisor.map(board, centre.now(), advisor.travel(board, centre.now()))
        return (
            replace(found, calls=advisor.post_advisor.demand.calls.sum(axis=0).tolist())
            if self.whole_day
            else found
        )


class Handover(Query[str], frozen=True):
    """The summary for a change of shift, as HTML."""

    def answer(self, centre: Centre) -> str:
        page = handover(centre.board, centre.store, centre.now())
        if drift := review_arrivals(centre.store, centre.now()).warning:
            page.heading("Arrival times have drifted")
            page.warnings([drift])
        return page.html()


class FoundCases(Struct, frozen=True):
    """`is_complete` is false while older cases are still being indexed."""

    cases: list[Case]
    has_more: bool
    is_complete: bool


class FindCases(Query[FoundCases], frozen=True):
    """Open and closed cases, newest first. The days are the centre's own, and both count."""

    text: str = ""
    unit: str = ""
    first_day: date | None = None
    last_day: date | None = None

    def answer(self, centre: Centre) -> FoundCases:
        def midnight(day: date | None, days_later: int) -> datetime | None:
            if day is None:
                return None
            day = min(max(day, _EARLIEST_DAY), _LATEST_DAY) + timedelta(days=days_later)
            return datetime.combine(day, time(), centre.board.zone)

        is_complete = centre.store.build_index()
        period = midnight(self.first_day, 0), midnight(self.last_day, 1)
        cases = centre.store.find_cases(Sought(self.text, self.unit, *period), _CASES_FOUND + 1)
        return FoundCases(cases[:_CASES_FOUND], len(cases) > _CASES_FOUND, is_complete)


class PrintCase(Query[str], frozen=True):
    """The timeline of a case, open or closed, as HTML."""

    case: str

    def answer(self, centre: Centre) -> str:
        if (case := centre.store.record(Case, self.case)) is None:
            raise Refusal.NO_CASE(id=self.case)
        return case_timeline(case, centre.board, centre.store).html()


class RawMessages(Query[str], frozen=True):
    """The latest message from each of a report's sources, as it arrived."""

    report: str

    def answer(self, centre: Centre) -> str:
        report = centre.store.record(Report, self.report)
        sources = report.notifications if report else ()
        messages = filter(None, (centre.store.record(Message, each.message) for each in sources))
        return "\n\n".join(
            f"From {each.sender}:\n{as_text(each.content, _RAW_CHARACTERS) or '(erased)'}"
            for each in messages
        )


class AuditPage(Struct, frozen=True):
    """The search goes on from `before`, which is 0 once the whole log has been searched."""

    events: list[Event]
    before: int


class Audit(Query[AuditPage], frozen=True):
    """Searches a stretch of the log at a time, newest first, so that dispatch never waits long."""

    role: ClassVar[Role] = Role.SUPERVISOR

    text: str = ""
    before: int | None = None

    def answer(self, centre: Centre) -> AuditPage:
        last = min(centre.board.last_event, (self.before or 2**62) - 1)
        first = max(1, last - _EVENTS_SEARCHED + 1)
        found = centre.store.search(self.text, first, last, _EVENTS_FOUND)
        reached = found[-1].number if len(found) == _EVENTS_FOUND else first
        return AuditPage(_without_records(found), reached if reached > 1 else 0)


class Access(Query[dict[str, list[Actor]]], frozen=True):
    """Who has an account, and what has a token."""

    role: ClassVar[Role] = Role.SUPERVISOR

    def answer(self, centre: Centre) -> dict[str, list[Actor]]:
        return {
            "accounts": [Actor(each.id, each.role) for each in accounts(centre.store)],
            "tokens": [Actor(each.name, each.role) for each in named_tokens(centre.store)],
        }


def _without_records(events: list[Event]) -> list[Event]:
    return [replace(event, records=()) for event in events]
