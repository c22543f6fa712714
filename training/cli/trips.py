"""The command that learns from finished trips."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from assistant.cli.shared import FOLDER, files_argument, mapping_option, table_options
from assistant.errors import InputError
from assistant.tables.options import ReadOptions
from training.cli.fitting import out_option, save

if TYPE_CHECKING:
    from assistant.geography.region import Region
    from training.trips.dataset import TripSources

_NOT_USED = " That is no clear gain, so it is not used."


@click.command()
@files_argument
@click.option("--region", required=True, type=FOLDER, help="The region that the trips were in.")
@out_option
@mapping_option
@table_options
def trips(
    files: tuple[Path, ...], region: Path, out: Path, mapping: Path | None, options: ReadOptions
) -> None:
    """Learn travel times and the choice of hospital. Each is kept only if it helps."""
    from assistant.geography.region import Region
    from training.trips.dataset import read_sources

    roads = Region.read(region)
    sources = read_sources(files, mapping, options, roads)
    lessons = {"Travel times": _learn_travel}
    if sources.history:
        lessons["Choice of hospital"] = _learn_hospital
    obstacles = []
    for title, learn in lessons.items():
        try:
            learn(sources, roads, out)
        except InputError as error:
            obstacles.append(f"{title}: {error}")
    if len(obstacles) == len(lessons):
        raise InputError("\n".join(obstacles))
    for obstacle in obstacles:
        click.echo(obstacle, err=True)


def _learn_travel(sources: "TripSources", region: "Region", out: Path) -> None:
    from training.pages.trips import travel_page
    from training.trips.travel import train_travel

    run = train_travel(sources, region)
    click.echo(f"Travel times: {run.verdict}{'' if run.model else _NOT_USED}")
    if run.model:
        save(out, run.model, travel_page(run, run.model.card))


def _learn_hospital(sources: "TripSources", region: "Region", out: Path) -> None:
    from training.pages.sections import start_page
    from training.trips.hospital import train_hospital

    assert sources.history
    model, verdict = train_hospital(sources.history, region)
    click.echo(f"Choice of hospital: {verdict}{'' if model else _NOT_USED}")
    if model:
        page = start_page("Choice of hospital", model.card)
        page.text(verdict)
        save(out, model, page)
