"""Keeping the advice current: one question at a time, and always about the latest board."""

import time
from collections.abc import Callable

from assistant.advice.advisor import Briefing
from assistant.centre.queries import Advise
from ui.courier import Courier

_BEHIND_SECONDS = 1.5


class Advising:
    """`wanted` gives the selection and the board's last event. `on_news` is told of any change."""

    def __init__(
        self, courier: Courier, wanted: Callable[[], tuple[str, int]], on_news: Callable[[], object]
    ) -> None:
        self._courier, self._wanted, self._on_news = courier, wanted, on_news
        self.briefing = Briefing()
        self.problem = ""
        self._is_asking = self._is_stale = False
        self._asked_at = 0.0
        self._awaited_since: float | None = None

    @property
    def is_awaited(self) -> bool:
        return self._awaited_since is not None

    @property
    def lag(self) -> float:
        """Seconds for which fresh advice has been awaited. 0 until that is worth saying."""
        lag = 0 if self._awaited_since is None else time.monotonic() - self._awaited_since
        return lag if lag >= _BEHIND_SECONDS else 0

    def ask(self) -> None:
        self._is_stale = self._is_asking
        if not self._is_asking:
            self._is_asking = True
            self._asked_at = time.monotonic()
            self._awaited_since = self._awaited_since or self._asked_at
            selected, _ = self._wanted()
            self._courier.ask(Advise(selected), self._keep, lambda why: self._keep(Briefing(), why))

    def _keep(self, briefing: Briefing, problem: str = "") -> None:
        was_behind = self.lag > 0
        self._is_asking = False
        _, last_event = self._wanted()
        # Advice on an older board has been out of date since, at the earliest, it was asked for.
        is_current = problem or briefing.as_of >= last_event
        self._awaited_since = None if is_current else self._asked_at
        if self._is_stale or not is_current:
            self.ask()
        if was_behind or (briefing, problem) != (self.briefing, self.problem):
            self.briefing, self.problem = briefing, problem
            self._on_news()
