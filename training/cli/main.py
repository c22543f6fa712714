"""The `dispatch-train` command."""

import importlib.util

import click

from assistant import __version__
from assistant.cli.models import install, rollback
from assistant.cli.shared import ExplainingGroup
from training.cli.checking import compare, predict, threshold
from training.cli.fitting import calls, crash, mapping
from training.cli.forecasting import forecast
from training.cli.severity import severity
from training.cli.trips import trips

_TRAINING_EXTRA = ("imblearn", "matplotlib", "shapely", "skl2onnx", "sklearn")


@click.group(
    cls=ExplainingGroup,
    commands=[
        crash,
        severity,
        calls,
        trips,
        forecast,
        mapping,
        predict,
        threshold,
        compare,
        install,
        rollback,
    ],
)
@click.version_option(__version__)
def main() -> None:
    """Train, check and roll out Dispatch Assistant's models, offline."""
    if not all(map(importlib.util.find_spec, _TRAINING_EXTRA)):
        raise click.ClickException(
            'Training needs the "train" extra, dispatch-assistant[train]. '
            'In the project\'s folder, run: pip install ".[train]"'
        )
    from training.fitting.cores import keep_libraries_to_one_thread

    keep_libraries_to_one_thread()
