"""Drafts on disk. Each console writes a file of its own, and takes over those left behind."""

import hashlib
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from pathlib import Path

import msgspec
import platformdirs
from filelock import FileLock, Timeout
from msgspec import Struct

from assistant.centre.home import APPLICATION
from models.errors import ExplainedError
from models.runtime.staging import write_whole
from ui.forms.draft import Draft

FORMAT = 1
KEPT_FOR = timedelta(days=1)


class _Contents(Struct):
    format: int
    drafts: msgspec.Raw


def usual_folder(centre: str) -> Path:
    """`centre` is its address, which is hashed because a database's may hold a password."""
    name = hashlib.sha256(centre.encode(errors="replace")).hexdigest()[:16]
    return _all_folders() / name


def erase_abandoned(in_use: Path) -> None:
    """Expire the drafts for other centres and addresses, whose consoles may never open again."""
    # A console that was killed as it wrote leaves a hidden ".json.new".
    for path in _all_folders().glob("*/*.json*"):
        with suppress(OSError):
            if not _has_expired(path):
                continue
            if path.suffix != ".json":
                path.unlink()
            elif path.parent != in_use:
                with taking_over(path):
                    pass


def _all_folders() -> Path:
    return platformdirs.user_state_path(APPLICATION, appauthor=False) / "drafts"


def _has_expired(path: Path) -> bool:
    return time.time() - path.stat().st_mtime > KEPT_FOR.total_seconds()


class DraftFile:
    """The file is locked while its console lives. The system drops the lock if that is killed."""

    def __init__(self, folder: Path) -> None:
        self._path = folder / f"{uuid.uuid4().hex}.json"
        self._lock = _lock_of(self._path)

    def write(self, drafts: list[Draft]) -> None:
        try:
            if not drafts:
                self._path.unlink(missing_ok=True)
                self.release()
                return
            self._path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            if not self._lock.is_locked:
                self._lock.acquire()
            write_whole(self._path, msgspec.json.encode({"format": FORMAT, "drafts": drafts}))
            self._path.chmod(0o600)
        except OSError as error:
            raise ExplainedError(f"Cannot write {self._path}: {error.strerror}.") from error

    def release(self) -> None:
        _release(self._lock)

    def others(self) -> list[Path]:
        return sorted(set(self._path.parent.glob("*.json")) - {self._path})


@contextmanager
def taking_over(path: Path) -> Iterator[list[Draft]]:
    """The drafts in another console's file, or none while that console lives.

    The file is removed only if the block ends without an error, having kept them elsewhere.
    """
    lock = _lock_of(path)
    try:
        lock.acquire()
    except Timeout:
        yield []
        return
    try:
        yield _read(path)
        path.unlink(missing_ok=True)
    finally:
        _release(lock)


def _read(path: Path) -> list[Draft]:
    try:
        contents = msgspec.json.decode(path.read_bytes(), type=_Contents)
        if contents.format == FORMAT:
            return msgspec.json.decode(contents.drafts, type=list[Draft])
        why = f"they are in format {contents.format}, and this release reads {FORMAT}"
    except FileNotFoundError:
        return []
    except (msgspec.DecodeError, UnicodeError) as error:
        why = str(error)
    if _has_expired(path):
        return []
    raise ExplainedError(f"The drafts in {path} cannot be read: {why}.")


def _lock_of(path: Path) -> FileLock:
    return FileLock(path.with_suffix(".lock"), mode=0o600, blocking=False, thread_local=False)


def _release(lock: FileLock) -> None:
    if lock.is_locked:
        lock.release()
        with suppress(OSError):
            Path(lock.lock_file).unlink()
