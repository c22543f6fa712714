"""Setting the advice beside what another dispatch system did."""

import gc
from dataclasses import replace
from datetime import datetime, timedelta, tzinfo
from pathlib import Path
from typing import TYPE_CHECKING

import click

from assistant.cli.shared import (
    FILE,
    json_option,
    mapping_option,
    models_option,
    print_json,
    region_option,
    table_options,
)
from assistant.domain.updates import AnyUpdate, Unreadable
from assistant.errors import InputError, StorageError
from assistant.tables.options import ReadOptions
from models.library import Models
from models.runtime.folder import BUNDLED

if TYPE_CHECKING:
    from assistant.centre.change import Command

_NEW_FILE = click.Path(dir_okay=False, path_type=Path)


@click.command()
@click.argument("file", type=FILE)
@region_option
@click.option("--until", metavar="TIME", help="Stop at this time, such as 2026-03-01T14:30:00Z.")
@click.option("--out", type=_NEW_FILE, help="An HTML report to write.")
@click.option("--stations", type=FILE, help="A table, or a map of points. Default: the region's.")
@click.option("--hospitals", type=FILE, help="A table, or a map of points. Default: the region's.")
@click.option("--translation", type=FILE, help="The other system's words, each with ours.")
@click.option(
    "--off-duty-after",
    metavar="HOURS",
    type=click.FloatRange(0, 24 * 366, min_open=True),
    default=2,
    show_default=True,
    help="In an export, a unit that is silent for this long is no longer advised.",
)
@click.option("--write-updates", type=_NEW_FILE, help="Save an export as updates, and stop.")
@mapping_option
@models_option
@json_option
@table_options
def shadow(
    file: Path,
    region: Path | None,
    until: str | None,
    out: Path | None,
    translation: Path | None,
    off_duty_after: float,
    write_updates: Path | None,
    mapping: Path | None,
    models: Path | None,
    as_json: bool,
    options: ReadOptions,
    **places: Path | None,
) -> None:
    """Play a file of updates or a call export, and set the advice beside what was done."""
    from assistant.centre.reviews.shadow.words import ESTIMATES, REASONS, borrowed, verdict
    from assistant.geography.region import Region
    from assistant.simulation.shadow.play import play
    from assistant.simulation.shadow.sources import read_source

    if file.resolve() in [path.resolve() for path in (out, write_updates) if path]:
        raise InputError(f"That would overwrite {file.name}. Choose another name.")
    area = Region.read(region) if region else None
    source = read_source(file, mapping, options, area, timedelta(hours=off_duty_after))
    if write_updates:
        _save_updates(source.updates, write_updates)
        return
    last_moment = _moment(until, source.zone) if until else None
    commands = _set_up(places, translation)
    loaded = Models.load(models or BUNDLED)
    if models and isinstance(loaded.calls, Exception):
        raise loaded.calls
    # All that is loaded by now stays, and need not be walked by every collection of a long run.
    gc.freeze()
    played = play(source, loaded, area, commands, last_moment)
    gc.unfreeze()
    played = replace(played, doubts=[*played.doubts, *borrowed(loaded.cards())])
    if out:
        from assistant.centre.reviews.shadow.page import shadow_page

        notes = played.doubts, played.misfits
        shadow_page(played.checked, played.summary, file.name, source.zone, *notes).save(out)
    if as_json:
        print_json(played.as_json())
        return
    click.echo(verdict(played.summary))
    for why, count in played.summary.unjudged.items():
        click.echo(f"{count:>8,} not judged. {REASONS[why]}.")
    for note in (ESTIMATES, *played.doubts):
        click.echo(note)
    click.echo(f"Wrote {out}." if out else "For the whole report, add --out report.html.")


def _set_up(places: dict[str, Path | None], translation: Path | None) -> "list[Command]":
    from assistant.centre.commands.following import SetTranslation
    from assistant.centre.resource_files import read_entries
    from assistant.feeds.translation import read_translation

    commands: list[Command] = [read_entries(what, path) for what, path in places.items() if path]
    if translation:
        commands.append(SetTranslation(read_translation(translation)))
    return commands


def _moment(text: str, zone: tzinfo) -> datetime:
    try:
        moment = datetime.fromisoformat(text.strip())
    except ValueError as error:
        raise InputError(f"--until is {text!r}. Write it like 2026-03-01T14:30:00Z.") from error
    return moment if moment.tzinfo else moment.replace(tzinfo=zone)


def _save_updates(updates: list[AnyUpdate], path: Path) -> None:
    from assistant.history.as_updates import json_lines

    told = [each for each in updates if not isinstance(each, Unreadable)]
    try:
        path.write_bytes(json_lines(told))
    except OSError as error:
        raise StorageError(f"Cannot write {path}: {error.strerror}.") from error
    click.echo(f"Wrote {len(told):,} updates to {path}.", err=True)
