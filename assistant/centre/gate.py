"""Checking passwords and tokens."""

import threading
import time
from collections.abc import Callable
from functools import cache

from assistant.centre.centre import Centre
from assistant.centre.commands.access import OpenSession
from assistant.centre.service import Service
from assistant.domain.credentials import Account, Token, hash_of, new_secret
from assistant.domain.roles import Actor
from assistant.errors import NotSignedInError, TooOftenError

NO_VALID_TOKEN = "Sign in, or give a valid token."

_FREE_TRIES = 3
_LONGEST_WAIT_SECONDS = 60
_NAMES_REMEMBERED = 10_000


def identify(centre: Centre, secret: str) -> Actor:
    """Looked up for every command, so that a revocation or a change of role applies at once."""
    return holder_of(centre, hash_of(secret))[1]


def holder_of(centre: Centre, secret_hash: str) -> tuple[Token, Actor]:
    token = centre.store.record(Token, secret_hash) if secret_hash != hash_of("") else None
    if token is None or token.revoked:
        raise NotSignedInError(NO_VALID_TOKEN)
    if token.expires is None:
        return token, Actor(token.name, token.role)
    account = _account_of(centre, token)
    if not (account and centre.now() < token.expires):
        raise NotSignedInError("The session has ended. Sign in again.")
    return token, Actor(account.id, account.role)


def must_have_signed_in(centre: Centre, secret: str) -> None:
    """A session passes even after it has expired or been signed out of, while its account holds."""
    token = centre.store.record(Token, hash_of(secret))
    if not (token and token.expires and _account_of(centre, token)):
        raise NotSignedInError(NO_VALID_TOKEN)


def _account_of(centre: Centre, session: Token) -> Account | None:
    """None once the account has been removed, or has another password."""
    account = centre.store.record(Account, session.name)
    is_current = account and not account.removed and account.password_hash == session.password_hash
    return account if is_current else None


class Gate:
    """Signs people in. After a few failures, each further try for a name must wait longer."""

    def __init__(self, seconds: Callable[[], float] = time.monotonic) -> None:
        self._seconds = seconds
        self._failures: dict[str, tuple[int, float]] = {}
        # One at a time: tries cannot outrun the count, nor fill the memory that Argon2 needs.
        self._turn = threading.Lock()

    def sign_in(self, service: Service, name: str, password: str) -> str:
        """Returns a session's secret. It is slow by design, so call it off the centre's thread."""
        name = name.strip().casefold()[:100]
        with self._turn:
            failures, last = self._failures.get(name, (0, 0))
            wait = min(2 ** min(failures - _FREE_TRIES, 10), _LONGEST_WAIT_SECONDS)
            if failures >= _FREE_TRIES and (left := last + wait - self._seconds()) > 0:
                raise TooOftenError(f"Too many failures. Try again in {left + 0.5:.0f} s.")
            account = service.run(lambda centre: centre.store.record(Account, name)).result()
            self._failures.pop(name, None)
            if not _matches(account, password) or account is None:
                self._failures[name] = (failures + 1, self._seconds())
                if len(self._failures) > _NAMES_REMEMBERED:
                    del self._failures[next(iter(self._failures))]
                raise NotSignedInError("The name or the password is wrong.")
        secret = new_secret()
        service.run(lambda centre: centre.set_up(OpenSession(account, hash_of(secret)))).result()
        return secret


def _matches(account: Account | None, password: str) -> bool:
    """An unknown name takes as long as a known one."""
    from argon2 import PasswordHasher
    from argon2.exceptions import VerificationError

    stored = account.password_hash if account and not account.removed else _nobodys_hash()
    try:
        return PasswordHasher().verify(stored, password)
    except VerificationError:
        return False


@cache
def _nobodys_hash() -> str:
    from argon2 import PasswordHasher

    return PasswordHasher().hash(new_secret())
