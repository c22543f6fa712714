"""The hub's address, token and certificate, as someone typed or pasted them."""

import ssl
from pathlib import Path

import httpx

from assistant.errors import InputError
from assistant.hosts import is_loopback


def checked_url(text: str) -> httpx.URL:
    try:
        url = httpx.URL(text.strip())
    except httpx.InvalidURL as error:
        raise InputError(f"{text!r} is not a URL: {error}.") from error
    if url.scheme not in ("http", "https") or not url.host:
        raise InputError(f"{text!r} is not a hub's address, such as https://hub.example:8470.")
    if url.scheme == "http" and not is_loopback(url.host):
        raise InputError(
            f"{text} would send passwords and patients' details unencrypted. Use https."
        )
    # Routes are joined to the address, which would drop the last part of a path without a slash.
    return url.copy_with(path=url.path.rstrip("/") + "/")


def checked_token(text: str) -> str:
    """A token that was pasted, or read from a file, may bring quotes or a line's end with it."""
    token = text.strip()
    if not (token.isascii() and token.isprintable()):
        raise InputError("The token has a character that no token has. Copy it again.")
    return token


def trusting(authority: Path | None) -> ssl.SSLContext:
    try:
        return ssl.create_default_context(cafile=authority)
    except OSError as error:
        raise InputError(f"{authority} is not a certificate in PEM form.") from error
