"""Playing a call history through a policy."""

from datetime import datetime
from pathlib import Path

import click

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


@click.command()
@click.option("--region", "folder", required=True, type=FOLDER, help="A region folder.")
@click.option("--calls", required=True, type=FILE, help="The call history to play.")
@click.option("--history", type=FILE, help="Earlier calls, from which policies learn demand.")
@click.option(
    "--from", "first_day", type=click.DateTime(["%Y-%m-%d"]), help="The first day to play."
)
@models_option
@click.option("--units", type=click.IntRange(1, 1000), help="The number of ambulances, all day.")
@click.option(
    "--as-recorded",
    is_flag=True,
    help="Take call handling, turnout, pace and units on duty from the history, and compare.",
)
@click.option(
    "--policy",
    type=click.Choice(["closest", "assistant"]),
    help="With --as-recorded, closest unless given.",
)
@click.option(
    "--soon-free/--no-soon-free", "soon_free_units", default=None, help="Count busy units."
)
@click.option("--diversion/--no-diversion", default=None, help="Divert units to more urgent cases.")
@click.option(
    "--diversion-with-patient/--no-diversion-with-patient",
    default=None,
    help="Divert even units that have a patient on board.",
)
@click.option("--posting/--no-posting", default=None, help="Move free units between posts.")
@click.option("--partners/--no-partners", default=False, help="Add partners' ambulances.")
@click.option("--partner-units", type=click.IntRange(1, 100), default=3, show_default=True)
@click.option("--seed", type=int, default=0, show_default=True, help="Sets the random draws.")
@click.option(
    "--report", type=click.Path(dir_okay=False, path_type=Path), help="An HTML file to write."
)
@mapping_option
@json_option
@table_options
def simulate(
    folder: Path,
    calls: Path,
    history: Path | None,
    first_day: datetime | None,
    models: Path | None,
    units: int | None,
    as_recorded: bool,
    policy: str | None,
    partners: bool,
    partner_units: int,
    seed: int,
    report: Path | None,
    mapping: Path | None,
    as_json: bool,
    options: ReadOptions,
    **switches: bool | None,
) -> None:
    """Play real calls through the console's rules and advice, and measure response times."""
    from assistant.centre.past.calls import read_history
    from assistant.geography.region import Region
    from assistant.simulation import run

    if not (as_recorded or (units and policy)):
        raise click.UsageError("Give --units and --policy, or --as-recorded.")
    policy = policy or "closest"
    region, loaded = Region.read(folder), Models.load(models or BUNDLED)
    if policy == "assistant" and isinstance(loaded.calls, Exception):
        raise loaded.calls
    played = read_history([calls], mapping, options, region=region)
    past = read_history([history], mapping, options, region=region) if history else None
    chosen = {name: on for name, on in switches.items() if on is not None}
    day = first_day.date() if first_day else None
    scenario = run.Scenario(units, policy, seed, partner_units * partners, day, chosen, as_recorded)
    results = run.simulate(region, played, past, loaded, scenario)
    if report:
        from assistant.simulation.page import simulation_page

        fleet = f"{units} units" if units else "the units on duty as recorded"
        simulation_page(results, f"The {policy} policy with {fleet}").save(report)
    summary = {"policy": policy, **results.summary()}
    if as_json:
        print_json(summary)
        return
    for name, value in summary.items():
        if isinstance(value, int | float) and not isinstance(value, bool):
            click.echo(f"{name.replace('_', ' ').capitalize():<28}{round(value, 3):>12,}")
    if results.record:
        click.echo(f"Tuned on {results.record.tuned_on}.")
