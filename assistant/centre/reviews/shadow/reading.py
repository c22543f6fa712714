"""A following centre's comparison as a page, by way of any link to it."""

from collections.abc import Callable
from datetime import datetime, tzinfo
from typing import Any

from assistant.centre.queries import ModelCards, Query
from assistant.centre.reviews.shadow.page import shadow_page
from assistant.centre.reviews.shadow.queries import Compared
from assistant.centre.reviews.shadow.summary import models_that_overlap, summarise
from assistant.centre.reviews.shadow.words import borrowed, doubts
from assistant.pages.page import Page


def live_page(
    ask: Callable[[Query[Any]], Any], since: datetime, until: datetime, name: str, zone: tzinfo
) -> Page:
    checked, has_roads = [], True
    while since < until:
        stretch = ask(Compared(since, until))
        checked += stretch.checked
        since, has_roads = stretch.until, stretch.has_roads
    summary = summarise(checked)
    cards = ask(ModelCards())
    overlapping = models_that_overlap(cards, checked, zone)
    notes = [*doubts(summary, overlapping, has_roads), *borrowed(cards)]
    return shadow_page(checked, summary, name, zone, notes)
