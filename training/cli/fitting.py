"""The commands that fit a model and write its folder."""

from pathlib import Path

import click

from assistant.centre.deployment import Deployment
from assistant.centre.home import Home
from assistant.cli.shared import FILE, FOLDER, files_argument, mapping_option, table_options
from assistant.pages.page import Page
from assistant.tables.options import ReadOptions
from models.library import Models
from models.runtime.folder import StoredModel, write_models
from models.runtime.staging import check_destination

out_option = click.option(
    "--out",
    required=True,
    type=FOLDER,
    help="The model folder to write.",
    callback=lambda _context, _option, folder: check_destination(folder),
)
in_use_option = click.option(
    "--in-use",
    type=FOLDER,
    help="A model folder or a centre to compare with. Default: this user's.",
)


@click.command()
@files_argument
@out_option
@click.option("--weights", is_flag=True, help="Use NHTSA's survey weights.")
@click.option("--long", is_flag=True, help="Grow more and larger trees, as the bundled model has.")
@in_use_option
@table_options
def crash(
    files: tuple[Path, ...],
    out: Path,
    weights: bool,
    long: bool,
    in_use: Path | None,
    options: ReadOptions,
) -> None:
    """Fit the need for an ambulance to NHTSA's tables, a centre's database, or both."""
    from training.crash.fit import train_crash_model
    from training.crash.sources import read_crashes
    from training.pages.crash import crash_page

    run = train_crash_model(read_crashes(files, options), weights, long)
    save(out, run.model, crash_page(run, models_in_use(in_use).crash))


@click.command()
@files_argument
@out_option
@mapping_option
@in_use_option
@table_options
def calls(
    files: tuple[Path, ...],
    out: Path,
    mapping: Path | None,
    in_use: Path | None,
    options: ReadOptions,
) -> None:
    """Fit hospitalization and time on scene to call exports, or a centre's database."""
    from assistant.centre.past.calls import read_history
    from training.calls.fit import train_call_models
    from training.pages.calls import calls_page

    run = train_call_models(read_history(files, mapping, options))
    save(out, run.model, calls_page(run, models_in_use(in_use).calls))


@click.command()
@click.argument("file", type=FILE)
@click.option("--projection", metavar="CRS", help="Of positions not in degrees, such as EPSG:2227.")
@table_options
def mapping(file: Path, projection: str | None, options: ReadOptions) -> None:
    """Print a draft column mapping for a call export, guessed from its names and values."""
    from assistant.history.draft.writing import draft_mapping
    from assistant.tables.reader import read_table

    click.echo(draft_mapping(read_table(file, options=options), projection).encode(), nl=False)


def save(out: Path, model: StoredModel, page: Page, extras: dict[str, bytes] | None = None) -> None:
    file_name = f"{model.name}-report.html"
    write_models(out, [model], {file_name: page.html().encode(), **(extras or {})})
    for group, figures in model.card.metrics.items():
        listed = ", ".join(f"{name.replace('_', ' ')} {value:g}" for name, value in figures.items())
        click.echo(f"{group}: {listed}")
    for warning in model.card.warnings:
        click.echo(f"Warning: {warning}", err=True)
    click.echo(
        f"Wrote the {model.name} model, version {model.card.version}. See {out / file_name}."
    )


def models_in_use(folder: Path | None) -> Models:
    if folder and Home(folder).database.exists():
        return Deployment(Home(folder)).models_in_use()
    return Deployment(Home.usual(), models=folder).models_in_use()
