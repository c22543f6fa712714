"""The `dispatch-console` command."""

import builtins
import gc
import os
import sys
from pathlib import Path
from typing import Any

import click

from assistant import __version__
from assistant.cli.shared import (
    FILE,
    Explaining,
    data_option,
    database_option,
    listening_options,
    mapping_option,
    models_option,
    osrm_option,
    region_option,
    table_options,
)


@click.command(cls=Explaining)
@click.option("--demo", is_flag=True, help="Open a made-up town, as a drill.")
@data_option
@region_option
@models_option
@click.option("--replay", type=FILE, help="Play a call history, as a drill.")
@mapping_option
@click.option(
    "--connect", multiple=True, metavar="URL", help="Work on a hub. Repeat for its standby."
)
@click.option(
    "--token", default="", envvar="DISPATCH_TOKEN", help="A token, in place of signing in."
)
@click.option("--ca", type=FILE, help="The authority that signed the hub's certificate.")
@click.option(
    "--listen", type=click.IntRange(0, 65535), metavar="PORT", help="Take feeds and crews here."
)
@listening_options
@database_option
@osrm_option
@click.option("--speed", type=click.FloatRange(0, 600, min_open=True), help="A drill's speed.")
@click.option(
    "--screenshot",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Save the window and exit.",
)
@click.option(
    "--after",
    type=click.FloatRange(0),
    help="Seconds before the screenshot. Without it, once the board has its advice and its map.",
)
@table_options
@click.version_option(__version__)
def main(screenshot: Path | None, after: float | None, **asked: Any) -> None:
    """The dispatch console. With no option it opens your own centre."""
    if sum(map(bool, (asked["demo"], asked["replay"], asked["connect"], asked["listen"]))) > 1:
        raise click.UsageError("Choose one of --demo, --replay, --connect and --listen.")
    if asked["demo"] and asked["region"]:
        raise click.UsageError("The demo has its own town. To drill in a region, use --replay.")
    if asked["osrm"] and (asked["demo"] or asked["replay"] or asked["connect"]):
        raise click.UsageError("--osrm is for your own centre. For a hub's, give it to `serve`.")
    _need_a_display(can_do_without=screenshot is not None)

    gc.disable()  # Loading makes much to scan and nothing to collect. `Collector` then takes over.
    _import_qt()
    from ui.application import run_console
    from ui.opening import Request

    run_console(Request(**asked), screenshot, after)


def _import_qt() -> None:
    """PySide would read and keep the source of every later import, for a feature we do not use."""
    plain_import = builtins.__import__
    import PySide6.QtWidgets  # noqa: F401

    builtins.__import__ = plain_import


def _need_a_display(can_do_without: bool) -> None:
    ways = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if sys.platform != "linux" or any(map(os.environ.get, ways)):
        return
    if not can_do_without:
        raise click.ClickException("There is no display. Without one, use --screenshot.")
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
