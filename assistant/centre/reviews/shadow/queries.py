"""Reading a following centre's comparisons a few at a time, so that its feed never waits long."""

from datetime import datetime

from msgspec import Struct

from assistant.centre.centre import Centre
from assistant.centre.queries import Query
from assistant.centre.reviews.shadow.outcomes import Checked, with_outcomes
from assistant.domain.comparisons import Comparison
from assistant.domain.traffic import Moment

_AT_ONCE = 200


class ComparedStretch(Struct, frozen=True):
    """The reading goes on from `until`."""

    until: datetime
    checked: list[Checked]
    has_roads: bool


class Compared(Query[ComparedStretch], frozen=True):
    """As much of the time from `since` as is quick to read."""

    since: Moment
    until: Moment

    def answer(self, centre: Centre) -> ComparedStretch:
        store = centre.store
        until = min(self.until, store.date_after(Comparison, self.since, _AT_ONCE) or self.until)
        found = with_outcomes(store.records_between(Comparison, self.since, until), store)
        return ComparedStretch(until, found, bool(centre.region or centre.osrm))
