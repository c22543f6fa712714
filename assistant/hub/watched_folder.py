"""Updates from a folder, for dispatch systems that can only write files.

Nothing in the folder is ever changed. How far each file has been read is kept in the database,
so a restarted hub, or a standby that takes over, goes on from the same place.
"""

import logging
import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from assistant.centre.centre import Centre
from assistant.centre.commands.following import FollowUpdates
from assistant.centre.service import Service
from assistant.domain.bookmarks import Bookmark
from assistant.domain.roles import Actor, Role
from assistant.domain.updates import Unreadable
from assistant.errors import LinkError
from assistant.faults import log_fault
from assistant.feeds.update_files import UpdateFile
from assistant.hub.hub import Hub
from assistant.hub.update_turns import UPDATES_PER_TURN, in_turns
from models.errors import ExplainedError

log = logging.getLogger(__name__)

SETTLED_SECONDS = 10
_LOOK_SECONDS, _RETRY_SECONDS, _STOP_SECONDS = 0.25, 1, 3
_MOST_BYTES = 500_000_000
_ACTOR = Actor("watched folder", Role.FEED)
_HIDDEN = (".", "~")
_NOT_READ = (".tmp", ".temp", ".part", ".partial", ".filepart", ".lock", ".gz", ".zip", ".db", "~")


@dataclass
class _Seen:
    """A file's size and times when it last changed, and when that was by our own clock."""

    stamp: tuple[int, ...]
    since: float
    is_read: bool = False
    is_unfinished: bool = False


class WatchedFolder:
    """It is looked at again and again, since a network share sends no word of changes."""

    def __init__(self, hub: Hub, folder: Path, settled_seconds: float = SETTLED_SECONDS) -> None:
        self._hub, self._folder, self._settled_seconds = hub, folder, settled_seconds
        self._seen: dict[str, _Seen] = {}
        self.troubles: set[str] = set()
        self._looked_for: Service | None = None
        self.stopping = threading.Event()

    def look(self) -> None:
        """Read what is new. Whatever fails is said once, and tried again at the next look."""
        troubles: set[str] = set()
        try:
            service = self._hub.broadcast.service
            self._read_folder(service, troubles)
            self._tell_operators(service, troubles - self.troubles)
        except LinkError:
            return  # A standby reads nothing.
        except ExplainedError as error:
            troubles.add(f"The files in {self._folder} are left waiting. {error}")
        for trouble in troubles - self.troubles:
            log.warning(trouble)
        if self.troubles and not troubles:
            log.info("%s is being read again.", self._folder)
        self.troubles = troubles
        self._hub.metrics.folder_trouble.set(bool(troubles))

    def _read_folder(self, service: Service, troubles: set[str]) -> None:
        try:
            stamps = dict(_stamps(self._folder))
        except OSError as error:
            troubles.add(f"The watched folder cannot be read: {error.strerror}.")
            return
        # At the start of each turn as the active hub, only the bookmarks say what has been read.
        now, is_first = time.monotonic(), service is not self._looked_for
        before, self._looked_for = {} if is_first else self._seen, service
        changed = {n for n in stamps if n not in before or before[n].stamp != stamps[n]}
        self._seen = {n: _Seen(stamps[n], now) if n in changed else before[n] for n in stamps}
        for name in sorted(stamps, key=lambda name: (stamps[name][0], name)):
            try:
                self._read_file(service, name, self._seen[name])
            except FileNotFoundError:
                continue
            except OSError as error:
                troubles.add(f"The watched file {name!a} cannot be read: {error.strerror}.")
            except ExplainedError:
                raise
            except Exception as error:
                # One file's fault must not hold up the rest. It is tried again when it changes.
                self._seen[name].is_read = True
                troubles.add(f"The watched file {name!a} was not read whole. {log_fault(error)}")
        # A file that is only touched says that the other system is alive.
        if changed and not is_first and service.latest.board.following.is_on:
            service.run(lambda centre: centre.execute(FollowUpdates(), _ACTOR)).result()

    def _read_file(self, service: Service, name: str, seen: _Seen) -> None:
        is_settled = time.monotonic() - seen.since >= self._settled_seconds
        if seen.is_read and not (seen.is_unfinished and is_settled):
            return
        if (path := self._folder / name).stat().st_size > _MOST_BYTES:
            raise OSError(0, f"it is over {_MOST_BYTES:,} bytes, so start a new one")
        file = UpdateFile(name, path.read_bytes(), is_settled)
        known = service.run(lambda c: c.store.records(Bookmark, lookup=file.opening)).result()
        for updates, mark in file.parts_after(known, service.latest.board.zone, UPDATES_PER_TURN):
            if self.stopping.is_set():
                raise LinkError("The hub is stopping.")
            for number, command in enumerate(in_turns(updates) if updates else ()):
                # Under this key it applies once, even if the hub dies before the bookmark is kept.
                key = f"{mark.opening[:16]}/{mark.digest}/{mark.is_rest_shown:d}/{number}"
                service.run(partial(_execute, command, key)).result()
            service.run(partial(_keep, mark)).result()
            self._hub.metrics.count_updates("folder", updates)
            # Operators see the line. Whoever must mend it needs the file's name too.
            if count := sum(isinstance(each, Unreadable) for each in updates):
                log.warning("Lines of the watched file %a that cannot be read: %d.", name, count)
        seen.is_read, seen.is_unfinished = True, file.is_unfinished and not is_settled

    def _tell_operators(self, service: Service, troubles: set[str]) -> None:
        if troubles and service.latest.board.following.is_on:
            command = FollowUpdates(tuple(Unreadable("", each) for each in sorted(troubles)))
            service.run(partial(_execute, command, "")).result()


@contextmanager
def watching(hub: Hub, folder: Path) -> Iterator[None]:
    watched = WatchedFolder(hub, folder)

    def keep_looking() -> None:
        pause = _LOOK_SECONDS
        while not watched.stopping.wait(pause):
            try:
                watched.look()
                pause = _RETRY_SECONDS if watched.troubles else _LOOK_SECONDS
            except Exception as error:
                if hub.is_active and not watched.stopping.is_set():
                    log_fault(error)
                    pause = SETTLED_SECONDS

    thread = threading.Thread(target=keep_looking, name="watched folder", daemon=True)
    thread.start()
    log.info("Watching %s for updates.", folder)
    try:
        yield
    finally:
        watched.stopping.set()
        # A share that has hung must not keep the hub from stopping.
        thread.join(_STOP_SECONDS)


def _stamps(folder: Path) -> Iterator[tuple[str, tuple[int, ...]]]:
    with os.scandir(folder) as entries:
        for entry in entries:
            if entry.name.startswith(_HIDDEN) or entry.name.lower().endswith(_NOT_READ):
                continue
            with suppress(FileNotFoundError):
                if entry.is_file():
                    # On Windows, the listing's own figures lag behind a file that is kept open.
                    stat = Path(entry).stat()
                    yield entry.name, (stat.st_mtime_ns, stat.st_ctime_ns, stat.st_size)


def _execute(command: FollowUpdates, key: str, centre: Centre) -> None:
    centre.execute(command, _ACTOR, key)


def _keep(bookmark: Bookmark, centre: Centre) -> None:
    centre.store.append((), [bookmark])
