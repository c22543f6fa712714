"""Pushing each change to every console that is listening."""

import asyncio
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import msgspec

from assistant.centre.access_history import readable_by
from assistant.centre.service import Service, Update
from assistant.domain.board import Board
from assistant.domain.clock_jumps import Jumps
from assistant.domain.roles import Actor
from assistant.link.wire import Push

# A console this far behind is cut off. It reconnects, and starts again from the whole board.
_MOST_BEHIND = 5000


class Listener:
    """One console's backlog. Filled from the centre's thread, and emptied on the server's."""

    def __init__(self, actor: Actor) -> None:
        self.actor = actor
        self._loop, self._has_news = asyncio.get_running_loop(), asyncio.Event()
        self._lines: list[bytes] = []
        self._lock = threading.Lock()
        self.is_cut_off = False

    def put(self, line: bytes) -> None:
        with self._lock:
            if len(self._lines) >= _MOST_BEHIND:
                self.is_cut_off, self._lines = True, []
            if not self.is_cut_off:
                self._lines.append(line)
            if len(self._lines) == 1:
                self._loop.call_soon_threadsafe(self._has_news.set)

    async def take(self, patience: float) -> bytes:
        """All that has built up, or nothing if `patience` seconds pass without any."""
        with suppress(TimeoutError):
            await asyncio.wait_for(self._has_news.wait(), patience)
        with self._lock:
            self._has_news.clear()
            lines, self._lines = self._lines, []
        return b"".join(lines)


class Broadcast:
    """Joining and heartbeats never wait for the writer, so consoles hear of it when it stalls."""

    def __init__(self, service: Service, on_cut_off: Callable[[], None], is_drill: bool) -> None:
        self.service = service
        self._on_cut_off, self._is_drill = on_cut_off, is_drill
        self._listeners: set[Listener] = set()
        # Held through each push, so that no change falls between a joiner's board and the rest.
        self._lock = threading.Lock()
        self._board = service.latest.board
        service.watch(self._push)

    @property
    def consoles(self) -> int:
        return len(self._listeners)

    @property
    def clock_jumps(self) -> Jumps:
        return self._board.counters.clock_jumps

    def join(self, listener: Listener) -> None:
        with self._lock:
            listener.put(self.line(board=self._board, actor=listener.actor))
            self._listeners.add(listener)

    def leave(self, listener: Listener) -> None:
        with self._lock:
            self._listeners.discard(listener)

    def line(self, **news: Any) -> bytes:
        latest = self.service.latest
        push = Push(
            self.service.centre.now(),
            trouble=latest.trouble,
            trouble_kind=latest.trouble_kind,
            refused=latest.refused,
            is_drill=self._is_drill,
            **news,
        )
        return msgspec.json.encode(push) + b"\n"

    def _push(self, update: Update) -> None:
        with self._lock:
            before, self._board = self._board, update.board
            one_of_each_role = {each.actor.role: each.actor for each in self._listeners}
            lines = {
                role: self._change(before, update, actor)
                for role, actor in one_of_each_role.items()
            }
            for listener in list(self._listeners):
                listener.put(lines[listener.actor.role])
                if listener.is_cut_off:
                    self._listeners.remove(listener)
                    self._on_cut_off()

    def _change(self, before: Board, update: Update, actor: Actor) -> bytes:
        board = update.board
        if before.last_event + len(update.events) != board.last_event:
            # Events were stored before the watch began.
            return self.line(board=board)
        moved = (
            {}
            if board.fixes is before.fixes
            else {u: fix for u, fix in board.fixes.items() if before.fixes.get(u) is not fix}
        )
        events = tuple(readable_by(actor, update.events))
        heard_at = board.following.heard_at
        if heard_at == before.following.heard_at:
            heard_at = None
        return self.line(events=events, last_event=board.last_event, fixes=moved, heard_at=heard_at)
