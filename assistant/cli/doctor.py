"""Checking that a workstation or a hub has what it needs."""

import ctypes
import importlib.util
import os
import sys
from collections.abc import Callable
from contextlib import nullcontext
from datetime import UTC, datetime, timedelta
from functools import partial
from pathlib import Path

import click

from assistant.centre.deployment import Deployment
from assistant.centre.home import Home
from assistant.centre.rollout import installed_model, installed_versions
from assistant.cli.follow import following_words
from assistant.cli.shared import (
    FOLDER,
    data_option,
    database_option,
    json_option,
    models_option,
    print_json,
    region_option,
)
from assistant.cli.webhook import webhook_health
from assistant.clock import local_zone_name
from assistant.domain.board import Board
from assistant.errors import StorageError
from assistant.storage.shares import network_share
from assistant.storage.sql import SqlStore
from models.errors import ExplainedError
from models.library import ESSENTIAL, checked
from models.runtime.folder import BUNDLED, StoredModel
from models.runtime.manifest import read_manifest

_WINDOW_LIBRARIES = (
    "libEGL.so.1",
    "libxkbcommon-x11.so.0",
    "libxcb-cursor.so.0",
    "libxcb-icccm.so.4",
)
_CLOCK_SLACK = timedelta(minutes=1)


class NoticeError(Exception):
    """Worth knowing, but no reason not to run."""


@click.command()
@data_option
@database_option
@region_option
@models_option
@click.option("--watch", type=FOLDER, help="The folder of updates that the hub is to watch.")
@json_option
def doctor(
    data: Path | None,
    database: str | None,
    region: Path | None,
    models: Path | None,
    watch: Path | None,
    as_json: bool,
) -> None:
    """Check the display, models, database, region, clock, feed and webhook. Changes nothing."""
    deployment = Deployment(Home(data) if data else Home.usual(), models, region, database)
    checks: dict[str, Callable[[Deployment], str]] = {
        "display": _display,
        "models": _models,
        "database": _database,
        "region": _region,
        "clock": _clock,
        "webhook": _webhook,
        "feed": partial(_feed, watch),
    }
    results = {name: _outcome(check, deployment) for name, check in checks.items()}
    if as_json:
        print_json(
            {
                name: {"status": status, "detail": detail}
                for name, (status, detail) in results.items()
            }
        )
    else:
        for name, (status, detail) in results.items():
            click.echo(f"{status:<8}{name:<10}{detail}")
    if any(status == "FAILED" for status, _ in results.values()):
        sys.exit(1)


def _outcome(check: Callable[[Deployment], str], deployment: Deployment) -> tuple[str, str]:
    try:
        return "ok", check(deployment)
    except NoticeError as notice:
        return "note", str(notice)
    except ExplainedError as error:
        return "FAILED", str(error)


def _display(_: Deployment) -> str:
    if not importlib.util.find_spec("PySide6"):
        raise ExplainedError("PySide6 is not installed, so the console cannot run.")
    if sys.platform != "linux":
        return "The system provides one."
    if not (display := os.environ.get("WAYLAND_DISPLAY") or os.environ.get("DISPLAY")):
        raise NoticeError("There is none. The hub runs without one, and the console does not.")
    for library in _WINDOW_LIBRARIES:
        try:
            ctypes.CDLL(library)
        except OSError as error:
            raise ExplainedError(f"Qt needs {library}, which is not installed.") from error
    if "WAYLAND_DISPLAY" not in os.environ and not _x_server_answers():
        raise ExplainedError(f"The display {display} does not answer.")
    return f"{display}, with the libraries that Qt needs."


def _x_server_answers() -> bool:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    has_failed = xcb.xcb_connection_has_error(connection)
    xcb.xcb_disconnect(connection)
    return not has_failed


def _models(deployment: Deployment) -> str:
    folder = deployment.models or BUNDLED
    names = dict.fromkeys([*ESSENTIAL, *read_manifest(folder).models])
    found = {name: StoredModel.read(folder, name) for name in names}
    with nullcontext() if deployment.models else deployment.store_to_read() as store:
        if store:
            versions = installed_versions(store).items()
            found |= {name: installed_model(store, name, version) for name, version in versions}
    listed = ", ".join(f"{name} {checked(each).card.version}" for name, each in found.items())
    return f"{listed} load and answer."


def _on_store(deployment: Deployment, look: Callable[[SqlStore], str]) -> str:
    with deployment.store_to_read() as store:
        if store is None:
            raise NoticeError(f"There is no centre yet in {deployment.home.folder}.")
        return look(store)


def _database(deployment: Deployment) -> str:
    def look(store: SqlStore) -> str:
        if not deployment.database and (verdict := store.run("PRAGMA quick_check")[0][0]) != "ok":
            raise ExplainedError(
                f"{deployment.home.database} is damaged: {verdict}. Restore a backup."
            )
        if not deployment.database and not os.access(deployment.home.database, os.W_OK):
            raise ExplainedError(f"{deployment.home.database} cannot be written by this user.")
        return f"{store.last_event():,} events, and {len(store.active()):,} records on the board."

    if deployment.database or not (share := network_share(deployment.home.database)):
        return _on_store(deployment, look)
    warning = (
        f"{deployment.home.folder} is on a network share ({share}), where SQLite can lose or "
        "damage records. Use a local disk, or PostgreSQL."
    )
    status, found = _outcome(lambda _: _on_store(deployment, look), deployment)
    raise (ExplainedError if status == "FAILED" else NoticeError)(f"{warning} {found}")


def _webhook(deployment: Deployment) -> str:
    try:
        return _on_store(deployment, webhook_health)
    except StorageError as error:
        raise NoticeError("It cannot be checked without the database.") from error


def _region(deployment: Deployment) -> str:
    if (region := deployment.home.region(deployment.region)) is None:
        raise NoticeError("There is none, so travel times are straight-line.")
    return f"{region.card.name}: {region.network.km.sum():,.0f} km of road."


def _feed(watch: Path | None, deployment: Deployment) -> str:
    try:
        files = f" Files in {watch}: {len(list(watch.iterdir())):,}." if watch else ""
    except OSError as error:
        raise ExplainedError(f"{watch} cannot be read: {error.strerror}.") from error

    def look(store: SqlStore) -> str:
        following = Board().with_records(store.active()).following
        words = following_words(following) + files
        if following.is_on and following.unread:
            raise NoticeError(f"{words} Unread updates that did not fit: {len(following.unread)}.")
        return words

    try:
        with deployment.store_to_read() as store:
            return look(store) if store else following_words(Board().following) + files
    except StorageError as error:
        raise NoticeError(f"Not known, as the database cannot be read.{files}") from error


def _clock(deployment: Deployment) -> str:
    now = datetime.now(UTC)
    reading = f"{now:%Y-%m-%d %H:%M:%S} UTC, in the zone {local_zone_name()}"

    def look(store: SqlStore) -> str:
        for last in store.events(after=store.last_event() - 1):
            if last.at > now + _CLOCK_SLACK:
                raise ExplainedError(f"{reading}, is before the last event, at {last.at:%F %T}.")
        return f"{reading}, and not before the last event."

    try:
        return _on_store(deployment, look)
    except (NoticeError, StorageError):
        return f"{reading}."
