"""Following another dispatch system."""

from pathlib import Path

import click
import msgspec

from assistant.centre.centre import Centre
from assistant.centre.commands.following import SetFollowing, SetTranslation
from assistant.centre.home import local_user
from assistant.cli.administration import with_centre, with_centre_or_a_new_one
from assistant.cli.shared import FILE, json_option, print_json
from assistant.domain.following import Following, Mode
from assistant.feeds.translation import read_translation

_MODE_WORDS = {
    Mode.ON: "Following is on: another system dispatches.",
    Mode.OFF: "Following is off: updates are refused.",
    Mode.UNDECIDED: "Not following. A centre that has had no case starts at its first update.",
}


@click.group()
def follow() -> None:
    """Mirror another dispatch system. A running hub picks up each change."""


@follow.command()
@click.option("--quiet-minutes", type=float, help="The silence after which an alarm sounds.")
@with_centre_or_a_new_one
def on(centre: Centre, quiet_minutes: float | None) -> None:
    """Take updates, and stop dispatching here."""
    centre.execute(SetFollowing(True, quiet_minutes), local_user())
    click.echo(following_words(centre.board.following))


@follow.command()
@with_centre_or_a_new_one
def off(centre: Centre) -> None:
    """Refuse updates, and dispatch here."""
    centre.execute(SetFollowing(False), local_user())
    click.echo(following_words(centre.board.following))


@follow.command()
@click.argument("file", type=FILE)
@with_centre_or_a_new_one
def translate(centre: Centre, file: Path) -> None:
    """Put the translation file FILE in use, in place of any before."""
    translation = read_translation(file)
    centre.execute(SetTranslation(translation), local_user())
    click.echo(following_words(centre.board.following))
    for name in sorted(set(translation.types.values())):
        if centre.board.settings.call_type(name) is None:
            click.echo(f"Warning: the centre has no call type {name!r}.", err=True)


@follow.command()
@json_option
@with_centre
def show(centre: Centre, as_json: bool) -> None:
    """Say whether the centre follows, and list what did not fit lately."""
    following = centre.board.following
    if as_json:
        print_json(
            {
                "mode": following.mode,
                "quiet_minutes": following.quiet_minutes,
                "translation": following.translation,
                "misfits": [
                    {"at": each.at, "text": each.text, "read": each.is_read}
                    for each in following.misfits
                ],
            }
        )
        return
    click.echo(following_words(following))
    for misfit in following.misfits:
        click.echo(f"{misfit.at.astimezone(centre.board.zone):%F %T}  {misfit.text}")


def following_words(following: Following) -> str:
    words = [_MODE_WORDS[following.mode]]
    if following.is_on:
        words.append(f"An alarm sounds after {following.quiet_minutes:g} min of silence.")
    tables = msgspec.structs.asdict(following.translation)
    if sizes := [f"{name} {len(table)}" for name, table in tables.items() if table]:
        words.append(f"Words translated: {', '.join(sizes)}.")
    return " ".join(words)
