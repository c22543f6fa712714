"""The system's PostgreSQL, run from temporary folders. Each server listens only in its own."""

import itertools
import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

import psycopg

from installer.run import postgres_programs

# PostgreSQL refuses to run as root.
OWNER = "postgres" if os.name == "posix" and os.geteuid() == 0 else None


def tool(name, *arguments):
    programs = postgres_programs()
    assert programs, "The tests need PostgreSQL. Run: python3 installer/run.py test"
    command = [programs / name, *map(str, arguments)]
    return subprocess.run(command, user=OWNER, cwd="/", check=True, capture_output=True).stdout


class Postgres:
    """Calling it makes an empty database, and gives its URL."""

    def __init__(self, folder):
        self._folder, self._numbers = folder, itertools.count()

    def __call__(self, encoding="UTF8"):
        name = f"centre_{next(self._numbers)}"
        with psycopg.connect(self._url("postgres"), autocommit=True) as admin:
            admin.execute(f"CREATE DATABASE {name} ENCODING '{encoding}' TEMPLATE template0")
        return self._url(name)

    def url_of(self, database):
        """Another server's database, as this replica of it serves it."""
        return self._url(psycopg.conninfo.conninfo_to_dict(database)["dbname"])

    def replica(self):
        copying = ("--write-recovery-conf", "--checkpoint=fast", "--no-sync")
        return _running("pg_basebackup", "-d", self._url("postgres"), *copying)

    def start(self):
        self._control("start", "-l", self._folder / "log", "-o", f"-h '' -k {self._folder}")

    def stop(self):
        self._control("stop", "-m", "immediate")

    def promote(self):
        self._control("promote")

    def _url(self, name):
        return f"postgresql://postgres@/{name}?host={self._folder}"

    def _control(self, *arguments):
        tool("pg_ctl", "-w", "-D", self._folder / "data", *arguments)


def postgres_server():
    return _running("initdb", "-U", "postgres", "-A", "trust", "-E", "UTF8", "--no-locale", "-N")


@contextmanager
def _running(*filling):
    """A server on the data folder that the given tool fills."""
    with tempfile.TemporaryDirectory() as folder:
        if OWNER:
            shutil.chown(folder, OWNER)
        tool(*filling, "-D", Path(folder, "data"))
        server = Postgres(Path(folder))
        server.start()
        try:
            yield server
        finally:
            with suppress(subprocess.CalledProcessError):
                server.stop()
