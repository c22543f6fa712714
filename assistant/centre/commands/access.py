"""Managing accounts and tokens."""

import re
from datetime import timedelta
from typing import ClassVar

from msgspec.structs import replace

from assistant.centre.change import Change, Command
from assistant.domain.credentials import Account, Token
from assistant.domain.events import EventKind
from assistant.domain.refusals import Refusal, refuse_if
from assistant.domain.roles import SYSTEM, Role
from assistant.storage.store import Store

SHORTEST_PASSWORD = 10
SESSION = timedelta(hours=16)


def accounts(store: Store) -> list[Account]:
    return sorted((each for each in store.records(Account) if not each.removed), key=lambda a: a.id)


def named_tokens(store: Store) -> list[Token]:
    return sorted(
        (t for t in store.records(Token, lookup="named") if not t.revoked), key=lambda t: t.name
    )


def hmac_key_of(sender: str, store: Store) -> str:
    return next((token.hmac_key for token in named_tokens(store) if token.name == sender), "")


class Administer(Command, frozen=True):
    role: ClassVar[Role] = Role.SUPERVISOR


class PutAccount(Administer, frozen=True):
    """Add an account, or change one. Without a password, the one it has stays."""

    name: str
    account_role: Role
    password: str = ""

    def apply(self, change: Change) -> None:
        from argon2 import PasswordHasher

        name = _checked_name(self.name)
        refuse_if(self.account_role is Role.FEED, Refusal.FEED_ACCOUNT)
        before = next((each for each in accounts(change.store) if each.id == name), None)
        if before and not self.password:
            account = replace(before, role=self.account_role)
        else:
            too_short = len(self.password) < SHORTEST_PASSWORD
            refuse_if(too_short, Refusal.PASSWORD_TOO_SHORT, shortest=SHORTEST_PASSWORD)
            account = Account(name, self.account_role, PasswordHasher().hash(self.password))
        _keep_a_supervisor(change, account)
        change.log(
            EventKind.ACCOUNT_SET, "Account {name}: {role}", account, name=name, role=account.role
        )


class RemoveAccount(Administer, frozen=True):
    name: str

    def apply(self, change: Change) -> None:
        account = change.store.record(Account, self.name.casefold())
        if account is None or account.removed:
            raise Refusal.NO_ACCOUNT(name=self.name)
        _keep_a_supervisor(change, account := replace(account, removed=True))
        change.log(EventKind.ACCOUNT_REMOVED, "Account {name} removed", account, name=account.id)


class AddToken(Administer, frozen=True):
    """The caller makes the secret and sends only its hash."""

    name: str
    token_role: Role
    secret_hash: str
    hmac_key: str = ""

    def apply(self, change: Change) -> None:
        name = _checked_name(self.name)
        in_use = name in (token.name for token in named_tokens(change.store))
        refuse_if(in_use, Refusal.TOKEN_EXISTS, name=name)
        refuse_if(change.store.record(Token, self.secret_hash), Refusal.SECRET_REUSED)
        token = Token(self.secret_hash, name, self.token_role, hmac_key=self.hmac_key)
        change.log(EventKind.TOKEN_ADDED, "Token {name}: {role}", token, name=name, role=token.role)


class RevokeToken(Administer, frozen=True):
    name: str

    def apply(self, change: Change) -> None:
        token = next(
            (t for t in named_tokens(change.store) if t.name == self.name.casefold()), None
        )
        if token is None:
            raise Refusal.NO_TOKEN(name=self.name)
        token = replace(token, revoked=True, hmac_key="")
        change.log(EventKind.TOKEN_REVOKED, "Token {name} revoked", token, name=token.name)


class OpenSession(Administer, frozen=True):
    """Sent by the gate once it has checked a password, and accepted from nobody else."""

    account: Account
    secret_hash: str

    def apply(self, change: Change) -> None:
        refuse_if(change.actor is not SYSTEM, Refusal.PASSWORD_NEEDED)
        name, role, password = self.account.id, self.account.role, self.account.password_hash
        session = Token(self.secret_hash, name, role, change.now + SESSION, password)
        change.log(EventKind.SIGNED_IN, "{name} signed in", session, name=name)


class CloseSession(Command, frozen=True):
    secret_hash: str

    def apply(self, change: Change) -> None:
        session = change.store.record(Token, self.secret_hash)
        if session and session.expires and session.name == change.actor.name:
            session = replace(session, revoked=True)
            change.log(EventKind.SIGNED_OUT, "{name} signed out", session, name=session.name)


def _checked_name(name: str) -> str:
    name = name.strip().casefold()
    is_fit = re.fullmatch(r"[^\s/]{1,64}", name) and name.isprintable() and name != SYSTEM.name
    refuse_if(not is_fit, Refusal.BAD_NAME, reserved=SYSTEM.name)
    return name


def _keep_a_supervisor(change: Change, changed: Account) -> None:
    after = [*(each for each in accounts(change.store) if each.id != changed.id), changed]
    has_one = any(each.role is Role.SUPERVISOR and not each.removed for each in after)
    refuse_if(not has_one, Refusal.LAST_SUPERVISOR)
