"""Rolling models out to a centre, and back."""

from pathlib import Path

import click

from assistant.cli.shared import data_option
from assistant.home import Home
from models.runtime.manifest import read_manifest


@click.group()
def models() -> None:
    """Install, roll back or show a centre's models."""


@models.command()
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@data_option
def install(folder: Path, data: Path | None) -> None:
    """Check the models in FOLDER and put them in use. A running centre picks them up."""
    for model in Home.at(data).shelf.install(folder):
        click.echo(f"Installed the {model.name} model, version {model.card.version}.")
        for warning in model.card.warnings:
            click.echo(f"Warning: {warning}", err=True)


@models.command()
@data_option
@click.pass_context
def rollback(context: click.Context, data: Path | None) -> None:
    """Go back to the models in use before the last installation."""
    Home.at(data).shelf.roll_back()
    context.invoke(show, data=data)


@models.command()
@data_option
def show(data: Path | None) -> None:
    """List the models in use."""
    for name, card in read_manifest(Home.at(data).shelf.in_use()).models.items():
        click.echo(f"{name} {card.version}: {card.data.summary()}")
