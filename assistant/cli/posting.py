"""What each setting of posting would have bought on a call history."""

import logging
from pathlib import Path

import click
import msgspec

from assistant.cli.shared import (
    FILE,
    FOLDER,
    json_option,
    mapping_option,
    models_option,
    print_json,
    table_options,
)
from assistant.tables.options import ReadOptions
from models.library import Models
from models.runtime.folder import BUNDLED

log = logging.getLogger(__name__)


@click.command()
@click.option("--region", "folder", required=True, type=FOLDER, help="A region folder.")
@click.option("--calls", required=True, type=FILE, help="The call history to play.")
@click.option(
    "--units", type=click.IntRange(1, 1000), help="Ambulances. Default: enough for the calls."
)
@click.option(
    "--gain",
    "gains",
    multiple=True,
    type=click.FloatRange(0.01, 10_000),
    help="A value of post_gain_seconds to try. Give it once for each.",
)
@models_option
@mapping_option
@json_option
@table_options
def posting(
    folder: Path,
    calls: Path,
    units: int | None,
    gains: tuple[float, ...],
    models: Path | None,
    mapping: Path | None,
    as_json: bool,
    options: ReadOptions,
) -> None:
    """Weigh sooner arrivals against extra driving, for several settings of posting."""
    from assistant.centre.past.calls import read_history
    from assistant.geography.region import Region
    from assistant.simulation.posting.export import study_of_export
    from assistant.simulation.posting.trade_off import COLUMNS, KEY, TradeOff

    region = Region.read(folder)
    history = read_history([calls], mapping, options, region=region)
    study, announced = study_of_export(region, history, units, gains), set()

    def announce(share_done: float, so_far: TradeOff) -> None:
        if len(so_far.outcomes) not in announced:
            announced.add(len(so_far.outcomes))
            log.info("Playing: %.0f%% done.", 100 * share_done)

    found = study.run(region, Models.load(models or BUNDLED), announce)
    for warning in found.warnings:
        log.warning(warning)
    if as_json:
        print_json(msgspec.structs.asdict(found) | {"warnings": found.warnings})
        return
    rows = [COLUMNS, *(outcome.cells() for outcome in found.outcomes)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        click.echo("  ".join(map(str.ljust, row, widths)).rstrip())
    click.echo(click.wrap_text(f"{found.basis} {KEY}"))
