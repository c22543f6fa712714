"""Score the messages about one crash."""

from datetime import datetime, timedelta, timezone
from pathlib import Path

import click

from assistant.advice.facts import surroundings
from assistant.advice.matching import is_update
from assistant.advice.places import placed
from assistant.advice.reports import models_in_use
from assistant.advice.scoring import score_crash
from assistant.cli.shared import json_option, models_option, print_json, region_option
from assistant.clock import time_zone
from assistant.domain.board import Board
from assistant.domain.notification import Notification
from assistant.domain.pooling import pooled, revised
from assistant.domain.recommendation import (
    advise_report,
    severity_words,
    threshold_on,
)
from assistant.errors import InputError
from assistant.feeds.read import message_file, read_message
from assistant.geography.region import Region
from models.budget.rules import Budget
from models.library import Models
from models.runtime.folder import BUNDLED
from models.runtime.reasons import Explained


@click.command()
@click.argument(
    "files", nargs=-1, required=True, type=click.Path(True, dir_okay=False, path_type=Path)
)
@models_option
@region_option
@click.option("--timezone", "zone", help="The local time zone. Default: from the longitude.")
@click.option(
    "--base-rate",
    type=click.FloatRange(0, 1, min_open=True, max_open=True),
    default=Budget().base_rate,
    show_default=True,
    help="The local share of reports that need an ambulance.",
)
@json_option
def score(
    files: tuple[Path, ...],
    models: Path | None,
    region: Path | None,
    zone: str | None,
    base_rate: float,
    as_json: bool,
) -> None:
    """Say whether to send an ambulance to the crash that the FILES describe, and why."""
    sources = _with_updates_folded([_read(file) for file in files])
    crash = pooled(sources)
    loaded = Models.load(models or BUNDLED)
    in_use = models_in_use(loaded, Budget(base_rate=base_rate))
    for warning in in_use.warnings:
        click.echo(f"Warning: {warning}", err=True)
    roads = Region.read(region) if region else None
    zone = zone or (roads.card.timezone if roads else None)
    scored = score_crash(
        sources, lambda told: surroundings(told, _local_time(told, zone), roads), loaded, base_rate
    )
    advice = advise_report(crash, scored, in_use)
    if scored is None or advice.recommendation is None:
        raise click.ClickException(
            f"Advice unavailable. {in_use.crash.problem or crash.problem or advice.why}"
        )
    need, threshold = scored.need, threshold_on(scored, in_use)
    where = placed(crash, roads, Board())
    place = crash.place or (where.near and f"Near {where.near}")
    if as_json:
        latitude, longitude = crash.location or where.location or (None, None)
        print_json(
            {
                "probability": need.estimate,
                "severe_probability": scored.severe.estimate if scored.severe else None,
                "severe_for": scored.severe_for or None,
                "severe_reasons": scored.severe.reasons if scored.severe else [],
                "kind": scored.kind,
                "threshold": threshold,
                "recommendation": advice.recommendation,
                "why": advice.why,
                "level": scored.level,
                "vehicle": scored.vehicle or None,
                "problem": crash.problem or None,
                "place": ", ".join(filter(None, (place, crash.access))) or None,
                "caller": crash.caller or None,
                "latitude": latitude,
                "longitude": longitude,
                "accuracy_m": crash.accuracy_m,
                "test": crash.test,
                "severe_injury": crash.severe_injury,
                "hazards": crash.hazards,
                "details": [f"{label}: {text}" for label, text in crash.details],
                "model": scored.model,
                "baseline": need.baseline,
                "reasons": need.reasons,
            }
        )
        return
    click.echo(f"{advice.recommendation.words}. {advice.why}")
    send_at = "no threshold" if threshold is None else f"send at ≥ {threshold:.1%}"
    click.echo(f"Chance of need {need.estimate:.1%}; {send_at}.")
    if scored.vehicle:
        click.echo(f"The figure is for the worst vehicle: {scored.vehicle}.")
    _print_reasons(need, "Any report")
    if scored.severe:
        click.echo(f"{severity_words(scored)}.")
        _print_reasons(scored.severe, "Anyone in a crash")


def _print_reasons(explained: Explained, start: str) -> None:
    click.echo(f"{100 * explained.baseline:6.1f}  {start}")
    for reason in explained.reasons:
        click.echo(f"{100 * reason.effect:+6.1f}  {reason.words}")


def _read(file: Path) -> Notification:
    try:
        source = read_message(message_file(file))
    except InputError as error:
        raise InputError(f"{file.name}: {error}") from error
    if source.partly_read:
        click.echo(f"Warning: {file.name} was read in part. {source.problem}", err=True)
    return source


def _with_updates_folded(messages: list[Notification]) -> list[Notification]:
    """As in the console, a sender's second message revises its first, and is no second vehicle."""
    sources: list[Notification] = []
    for new in messages:
        for index, old in enumerate(sources):
            if is_update(new, old):
                sources[index] = revised(old, new)
                break
        else:
            sources.append(new)
    return sources


def _local_time(crash: Notification, zone: str | None) -> datetime | None:
    """The hour matters to the model, and the hour in UTC would mislead it."""
    if crash.time is None:
        return None
    if zone:
        return crash.time.astimezone(time_zone(zone))
    if crash.time.utcoffset():
        return crash.time
    if crash.location:
        return crash.time.astimezone(
            timezone(timedelta(hours=round(crash.location.longitude / 15)))
        )
    return None
