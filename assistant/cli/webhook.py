"""Pointing the webhook somewhere, while the centre runs or not."""

import ssl
from pathlib import Path

import click

from assistant.centre.centre import Centre
from assistant.centre.commands.webhook import SetWebhook, StopWebhook
from assistant.centre.home import local_user
from assistant.centre.webhook.signing import new_signing_secret
from assistant.cli.administration import with_centre, with_centre_or_a_new_one
from assistant.domain.outbox import Outbox, Progress, Webhook
from assistant.domain.settings import Policy
from assistant.errors import InputError
from assistant.storage.store import Store
from models.errors import ExplainedError


@click.group()
def webhook() -> None:
    """Send cases and crash reports to another system, as signed EIDOs."""


@webhook.command("set")
@click.argument("url")
@click.option(
    "--ca",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="The certificate, in PEM, of the authority that signed the receiver's.",
)
@click.option("--keep-secret", is_flag=True, help="Go on signing with the secret in use.")
@with_centre_or_a_new_one
def set_webhook(centre: Centre, url: str, ca: Path | None, keep_secret: bool) -> None:
    """Send to this URL, and print a new secret. It is shown only this once."""
    secret = _secret_in_use(centre) if keep_secret else new_signing_secret()
    centre.execute(SetWebhook(url, secret, _authority(ca) if ca else ""), local_user())
    if not keep_secret:
        click.echo(secret)
    if (agency := centre.board.policy.agency_id) == Policy().agency_id:
        advice = "Under Set-up, change the setting agency_id to the centre's domain name."
        click.echo(f"Warning: every id will end in {agency}. {advice}", err=True)


@webhook.command()
@with_centre
def off(centre: Centre) -> None:
    """Stop sending, and forget the secret and whatever was waiting."""
    centre.execute(StopWebhook(), local_user())


@webhook.command()
@with_centre
def status(centre: Centre) -> None:
    """Say where documents go. Exits with 1 if they are not getting through."""
    click.echo(webhook_health(centre.store))


def webhook_health(store: Store) -> str:
    """Raises `ExplainedError` while the receiver is failing."""
    outbox = store.record(Outbox, "centre")
    if not (outbox and outbox.receiver):
        return "It is off, so nothing leaves the centre."
    if not outbox.problem:
        return f"It sends to {outbox.receiver}, and no failure is on record."
    progress = store.record(Progress, outbox.id) or Progress(outbox.id)
    lists = {
        "Crash reports held up": outbox.undelivered,
        "Rejected": tuple(letter.id for letter in progress.set_aside),
    }
    details = (f"{label}: {', '.join(ids)}." for label, ids in lists.items() if ids)
    raise ExplainedError(" ".join([f"It sends to {outbox.receiver}.", outbox.problem, *details]))


def _secret_in_use(centre: Centre) -> str:
    in_use = centre.store.record(Webhook, centre.board.outbox.id)
    if not (in_use and in_use.secret):
        raise InputError("The webhook is off, so there is no secret to keep.")
    return in_use.secret


def _authority(path: Path) -> str:
    pem = path.read_text(encoding="ascii", errors="ignore")
    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(cadata=pem)
    except (ssl.SSLError, ValueError) as error:
        raise InputError(f"{path} holds no certificate in PEM.") from error
    return pem
