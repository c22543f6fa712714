"""The folder in which a centre keeps what is its own."""

import getpass
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import platformdirs
from filelock import FileLock, Timeout

from assistant.domain.roles import Actor, Role
from assistant.errors import StorageError
from assistant.geography.region import Region

APPLICATION = "dispatch-assistant"


@dataclass(frozen=True)
class Home:
    folder: Path

    @classmethod
    def usual(cls) -> Self:
        return cls(platformdirs.user_data_path(APPLICATION, appauthor=False))

    @classmethod
    def at(cls, folder: Path | None) -> Self:
        """The given folder or the platform's usual one, created if need be."""
        home = cls(folder) if folder else cls.usual()
        try:
            home.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        except OSError as error:
            raise StorageError(f"Cannot create {home.folder}: {error.strerror}.") from error
        return home

    @property
    def database(self) -> Path:
        return self.folder / "centre.db"

    @property
    def region_folder(self) -> Path:
        return self.folder / "region"

    def region(self, instead: Path | None = None) -> Region | None:
        has_one = instead or self.region_folder.exists()
        return Region.read(instead or self.region_folder) if has_one else None

    @contextmanager
    def as_only_writer(self) -> Iterator[None]:
        lock = FileLock(self.folder / "centre.lock", blocking=False, thread_local=False)
        try:
            lock.acquire()
        except Timeout as error:
            raise StorageError(f"The centre in {self.folder} is already open.") from error
        except OSError as error:
            raise StorageError(f"Cannot write to {self.folder}: {error.strerror}.") from error
        try:
            yield
        finally:
            lock.release()


def local_user() -> Actor:
    """Whoever is at the keyboard."""
    try:
        return Actor(getpass.getuser(), Role.SUPERVISOR)
    except (OSError, KeyError):
        return Actor("operator", Role.SUPERVISOR)
