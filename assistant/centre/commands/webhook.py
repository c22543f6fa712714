"""Pointing the webhook somewhere. No console can send these, so none ever holds the secret."""

from typing import ClassVar
from urllib.parse import urlsplit

from msgspec.structs import replace

from assistant.centre.change import Change, Command
from assistant.domain.events import EventKind
from assistant.domain.outbox import Letter, Outbox, Webhook
from assistant.domain.refusals import Refusal, refuse_if
from assistant.domain.roles import Role
from assistant.hosts import is_loopback


class WebhookCommand(Command, frozen=True):
    role: ClassVar[Role] = Role.SUPERVISOR


class SetWebhook(WebhookCommand, frozen=True):
    """Turned on, it sends what happens from now. Pointed elsewhere, it keeps what is waiting."""

    url: str
    secret: str
    authority: str = ""

    def apply(self, change: Change) -> None:
        outbox = replace(change.board.outbox, receiver=_host_of(self.url))
        before = change.store.record(Webhook, outbox.id)
        after = before.after if before and before.url else change.board.last_event + 1
        change.log(
            EventKind.WEBHOOK_SET,
            "Cases and crash reports are sent to {receiver}",
            outbox,
            Webhook(outbox.id, self.url, self.secret, self.authority, after),
            receiver=outbox.receiver,
        )


class StopWebhook(WebhookCommand, frozen=True):
    def apply(self, change: Change) -> None:
        outbox = change.board.outbox
        refuse_if(not outbox.receiver, Refusal.NO_WEBHOOK)
        records = Outbox(outbox.id), Webhook(outbox.id)
        change.log(EventKind.WEBHOOK_STOPPED, "The webhook is off", *records)


class NoteDelivery(WebhookCommand, frozen=True):
    """The sender's word on how it is going. Only a change is logged."""

    problem: str = ""
    undelivered: tuple[str, ...] = ()

    def apply(self, change: Change) -> None:
        before = change.board.outbox
        outbox = replace(before, problem=self.problem, undelivered=self.undelivered)
        if outbox == before or not outbox.receiver:
            return
        if not self.problem:
            change.log(EventKind.WEBHOOK_RECOVERED, "Nothing is waiting for the webhook", outbox)
            return
        change.log(
            EventKind.WEBHOOK_FAILED,
            "The webhook is failing. {problem} Crash reports held up: {held}",
            outbox,
            problem=self.problem,
            held=", ".join(self.undelivered) or "none",
        )


class GiveUpLetter(WebhookCommand, frozen=True):
    letter: Letter

    def apply(self, change: Change) -> None:
        change.log(
            EventKind.WEBHOOK_GAVE_UP,
            "The receiver rejected {id} for a day, so it will not be sent unless it changes",
            change.board.outbox,
            id=self.letter.id,
        )


def _host_of(url: str) -> str:
    """Documents name patients, so they cross a network only under TLS."""
    try:
        parts = urlsplit(url)
        host, _ = parts.hostname or "", parts.port
    except ValueError as error:
        raise Refusal.BAD_WEBHOOK_URL() from error
    is_safe = parts.scheme == "https" or (parts.scheme == "http" and is_loopback(host))
    is_plain = url.isascii() and url.isprintable() and " " not in url and "@" not in parts.netloc
    refuse_if(not (host and is_safe and is_plain), Refusal.BAD_WEBHOOK_URL)
    return parts.netloc
