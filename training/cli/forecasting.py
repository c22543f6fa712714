"""The command that fits the forecast."""

from datetime import datetime
from pathlib import Path

import click

from assistant.cli.shared import FILE, mapping_option, table_options
from assistant.tables.options import ReadOptions
from training.cli.fitting import out_option, save


@click.command()
@click.option(
    "--crashes",
    "--calls",
    "incidents",
    required=True,
    type=FILE,
    help="Crashes, or any call history.",
)
@click.option(
    "--segments",
    "--region",
    "roads",
    type=FILE,
    help="A segments table, or a region. Default: the squares of a grid.",
)
@click.option("--weather", type=FILE, help="A table of times and weather.")
@click.option("--congestion", type=FILE, help="A table of segments, times and congestion.")
@click.option(
    "--test-from", type=click.DateTime(["%Y-%m-%d"]), help="Default: the last two months."
)
@click.option(
    "--buffer",
    type=click.FloatRange(1),
    default=100,
    show_default=True,
    help="Metres to snap within.",
)
@click.option("--snap", is_flag=True, help="Snap even incidents that name their segment.")
@click.option(
    "--compare",
    "months",
    type=click.IntRange(1),
    help="Compare candidates on this many rolling months.",
)
@click.option("--only", multiple=True, metavar="NAME", help="A candidate to compare. Default: all.")
@click.option(
    "--jobs", type=click.IntRange(1), help="Processes to compare with. Default: one for each core."
)
@out_option
@mapping_option
@table_options
def forecast(
    incidents: Path,
    roads: Path | None,
    weather: Path | None,
    congestion: Path | None,
    test_from: datetime | None,
    buffer: float,
    snap: bool,
    months: int | None,
    only: tuple[str, ...],
    jobs: int | None,
    out: Path,
    mapping: Path | None,
    options: ReadOptions,
) -> None:
    """Forecast each road segment's chance of an incident in each four-hour window."""
    from assistant.centre.past.incidents import read_incidents
    from assistant.geography.region import Region
    from training.compare.forecasts import compare_forecasts
    from training.compare.results import as_text
    from training.forecast.dataset import build_panel
    from training.forecast.fit import first_tested, train_forecast
    from training.forecast.roads import read_roads, squares_around
    from training.pages.forecast import forecast_page

    if roads:
        segments = read_roads(roads, options)
        region = Region.read(roads) if roads.is_dir() else None
        happened = read_incidents(incidents, mapping, options, segments.timezone, region)
    else:
        happened = read_incidents(incidents, mapping, options)
        positions = happened.rows[["latitude", "longitude"]].to_numpy(float)
        segments = squares_around(positions, happened.timezone)
        buffer = 1000 * float(segments.km[0])
        click.echo(f"With no roads, the forecast is for squares of {buffer:g} m.", err=True)
    panel = build_panel(segments, happened, weather, congestion, options, buffer, snap)
    comparison = compare_forecasts(panel, months, only, jobs or -1) if months else None
    files = tuple(path.name for path in (incidents, roads, weather, congestion) if path)
    run = train_forecast(panel, first_tested(panel, test_from), files)
    backtest = run.backtest(panel).to_parquet(index=False)
    if comparison:
        click.echo(as_text(comparison[0]))
    save(out, run.model, forecast_page(panel, run, comparison), {"backtest.parquet": backtest})
