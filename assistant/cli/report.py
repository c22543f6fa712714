"""The summary of a period, read from the centre's records without changing them."""

import logging
from contextlib import closing
from pathlib import Path

import click

from assistant.centre.home import Home
from assistant.centre.reviews.period.export import write_cases
from assistant.centre.reviews.period.reading import day_from, read_period
from assistant.centre.reviews.period.summary import Summary, compared_words, summarise
from assistant.cli.shared import (
    data_option,
    database_option,
    json_option,
    print_json,
    region_option,
)
from assistant.clock import SystemClock
from assistant.domain.decisions import Tally
from assistant.errors import InputError, StorageError
from assistant.geography.roads.network import Network
from assistant.storage.sql import SqlStore
from assistant.storage.sqlite import SqliteStore
from models.errors import ExplainedError

log = logging.getLogger(__name__)

_NEW_FILE = click.Path(dir_okay=False, path_type=Path)


@click.command()
@data_option
@database_option
@region_option
@click.option("--from", "first", required=True, metavar="DATE", help="The first day: 2026-03-01.")
@click.option("--to", "last", required=True, metavar="DATE", help="The last day, included.")
@click.option("--out", type=_NEW_FILE, help="Write the page, with its plots and map, as HTML.")
@click.option("--csv", type=_NEW_FILE, help="Write a row for each case.")
@json_option
def report(
    data: Path | None,
    database: str | None,
    region: Path | None,
    first: str,
    last: str,
    out: Path | None,
    csv: Path | None,
    as_json: bool,
) -> None:
    """Times, utilisation, advice and the budget over a period. The centre may be running."""
    home, days = Home(data) if data else Home.usual(), (day_from(first), day_from(last))
    if home.database.resolve() in (path.resolve() for path in (out, csv) if path):
        raise InputError(f"{home.database} holds the centre's records. Write to another file.")
    with closing(_open(home, database)) as store:
        period = read_period(lambda query: query.read(store), *days, SystemClock().now())
    summary = summarise(period)
    if out:
        from assistant.centre.reviews.period.page import period_page

        period_page(period, summary, _roads(home, region)).save(out)
        log.info("Wrote %s.", out)
    if csv:
        log.info("Wrote %d cases to %s.", write_cases(csv, period), csv)
    if as_json:
        print_json(summary)
    else:
        _print(summary)


def _open(home: Home, database: str | None) -> SqlStore:
    if database:
        from assistant.storage.postgres import PostgresStore

        return PostgresStore(database, read_only=True)
    if not home.database.exists():
        raise StorageError(f"There is no centre in {home.folder}.")
    return SqliteStore(home.database, read_only=True)


def _roads(home: Home, folder: Path | None) -> Network | None:
    try:
        region = home.region(folder)
    except ExplainedError as error:
        if folder:
            raise
        log.warning("The map has no roads. %s", error)
        return None
    return region.network if region else None


def _print(summary: Summary) -> None:
    days = f"{summary.first_day} to {summary.last_day} ({summary.timezone})"
    click.echo(f"Cases from {days}: {summary.cases:,}")
    for priority, group in summary.by_priority.items():
        response, parts = group.response, []
        if response.count:
            parts.append(
                f"response: median {response.median:.1f} min, 90th percentile {response.p90:.1f}"
            )
        if response.judged:
            parts.append(f"{response.within_target:.0%} of {response.judged:,} within target")
        click.echo(f"  {priority:<7}{group.cases:>7,}  {'; '.join(parts)}".rstrip())
    if summary.duplicates:
        click.echo(f"Joined or duplicate calls, not counted as cases: {summary.duplicates:,}")
    if missed := summary.overall.response.missed:
        click.echo(f"Missed targets: {missed:,}")
    if late := summary.overall.response.cancelled_late:
        click.echo(f"Of those, cancelled after the target had passed: {late:,}")
    if left_out := [f"{n:,} {why.replace('_', ' ')}" for why, n in summary.left_out.items() if n]:
        click.echo(f"Left out of the response times: {', '.join(left_out)}")
    if summary.utilisation.share is not None:
        click.echo(f"Utilisation: {summary.utilisation.share:.0%}")
    if summary.advice_compared != Tally():
        click.echo(compared_words(summary.advice_compared))
    if (advice := summary.advice).advised:
        click.echo(f"Advice overridden: {advice.overridden:,} of {advice.advised:,} times")
    if (budget := summary.budget).reports:
        click.echo(f"Crash reports: {budget.reports:,}. {budget.verdict}")
