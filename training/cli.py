"""The `dispatch-train` command. Each sub-command imports what it needs, so that help is instant."""

import importlib.util
import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from assistant import __version__
from assistant.cli.shared import FILE, FOLDER, ExplainingGroup, models_option, table_options
from assistant.tables.options import ReadOptions
from models.crash.facts import Level

if TYPE_CHECKING:
    from models.runtime.folder import StoredModel

files_argument = click.argument("files", nargs=-1, required=True, type=FILE)
out_option = click.option("--out", required=True, type=FOLDER, help="The model folder to write.")
mapping_option = click.option("--mapping", type=FILE, help="A column mapping for your own export.")

_TRAINING_EXTRA = ("sklearn", "skl2onnx")


@click.group(cls=ExplainingGroup)
@click.version_option(__version__)
def main() -> None:
    """Train, check and roll out Dispatch Assistant's models, offline."""
    if not all(map(importlib.util.find_spec, _TRAINING_EXTRA)):
        raise click.ClickException(
            'Training needs the "train" extra. In the project\'s folder: pip install ".[train]"'
        )


@main.command()
@files_argument
@out_option
@click.option("--weights", is_flag=True, help="Use NHTSA's survey weights.")
@table_options
def crash(files: tuple[Path, ...], out: Path, weights: bool, options: ReadOptions) -> None:
    """Fit the need for an ambulance to NHTSA's accident, vehicle and person tables."""
    from models.runtime.staging import check_destination
    from training.crash.dataset import read_nhtsa
    from training.crash.fit import train_crash_model

    check_destination(out)
    _save(out, train_crash_model(read_nhtsa(files, options), weights).model)


@main.command()
@files_argument
@out_option
@mapping_option
@table_options
def calls(files: tuple[Path, ...], out: Path, mapping: Path | None, options: ReadOptions) -> None:
    """Fit hospitalization and time on scene to a call history."""
    from assistant.history.mapping import read_mapping
    from assistant.history.reader import read_history
    from models.runtime.staging import check_destination
    from training.calls.fit import train_call_models

    check_destination(out)
    history = read_history(files, read_mapping(mapping) if mapping else None, options)
    _save(out, train_call_models(history).model)


@main.command()
@files_argument
@models_option
@click.option(
    "--level",
    type=click.Choice([level.value for level in Level]),
    default=Level.VEHICLE.value,
    show_default=True,
    help="For crashes: hide the facts above this level.",
)
@mapping_option
@table_options
def predict(
    files: tuple[Path, ...],
    models: Path | None,
    level: str,
    mapping: Path | None,
    options: ReadOptions,
) -> None:
    """Score crashes or calls, and print CSV."""
    from assistant.history.mapping import read_mapping
    from assistant.tables.export import write_csv
    from models.runtime.folder import BUNDLED
    from training.predict import holds_crashes, predict_calls, predict_crashes

    if not mapping and holds_crashes(files[0], options):
        table = predict_crashes(files, models or BUNDLED, Level(level), options)
    else:
        columns = read_mapping(mapping) if mapping else None
        table = predict_calls(files, models or BUNDLED, columns, options)
    write_csv(sys.stdout, list(table.columns), table.round(6).itertuples(index=False))


def _save(out: Path, model: "StoredModel") -> None:
    from models.runtime.folder import write_models

    write_models(out, [model])
    for group, figures in model.card.metrics.items():
        listed = ", ".join(f"{name.replace('_', ' ')} {value:g}" for name, value in figures.items())
        click.echo(f"{group}: {listed}")
    for warning in model.card.warnings:
        click.echo(f"Warning: {warning}", err=True)
    click.echo(f"Wrote the {model.name} model, version {model.card.version}, to {out}.")
