"""One attempt to hand a document over."""

import logging
import ssl
import time
from typing import NamedTuple

import httpx

from assistant import __version__
from assistant.centre.webhook.signing import signed_headers
from assistant.domain.outbox import Webhook

# Its own log would quote the URL, which can hold a secret.
logging.getLogger("httpx").setLevel(logging.WARNING)

_TIMEOUT_SECONDS = 5
# Any other document would get the same answer, as it would a redirect.
_NOT_THE_DOCUMENTS_FAULT = {401, 404, 405, 407, 408, 410, 429, 502, 503, 504}


class Failure(NamedTuple):
    """`words` never quote the URL or the receiver's answer, as every console can read them."""

    words: str
    may_be_the_document: bool = False


class Receiver:
    def __init__(self, webhook: Webhook) -> None:
        self.webhook = webhook
        authority = webhook.authority
        self._client = httpx.Client(
            verify=ssl.create_default_context(cadata=authority) if authority else True,
            headers={
                "Content-Type": "application/json",
                "User-Agent": f"dispatch-assistant/{__version__}",
            },
            timeout=_TIMEOUT_SECONDS,
            # Documents go where IT pointed them, and not by way of a redirect or a stray proxy.
            follow_redirects=False,
            trust_env=False,
        )

    def post(self, id: str, body: bytes) -> Failure | None:
        url, secret = self.webhook.url, self.webhook.secret
        headers = signed_headers(secret, id, int(time.time()), body)
        try:
            # Only the status is read, so an endless answer holds nothing up.
            with self._client.stream("POST", url, content=body, headers=headers) as response:
                status = response.status_code
        except httpx.TimeoutException:
            return Failure(f"The receiver does not answer within {_TIMEOUT_SECONDS} s.")
        except (httpx.HTTPError, httpx.InvalidURL, UnicodeError) as error:
            if _is_about_a_certificate(error):
                return Failure("The receiver's certificate is not trusted.")
            return Failure("The receiver cannot be reached.")
        if response.is_success:
            return None
        if response.is_redirect:
            return Failure(f"The receiver answers {status}, and a redirect is never followed.")
        return Failure(f"The receiver answers {status}.", status not in _NOT_THE_DOCUMENTS_FAULT)

    def close(self) -> None:
        self._client.close()


def _is_about_a_certificate(error: BaseException | None) -> bool:
    while error and not isinstance(error, ssl.SSLCertVerificationError):
        error = error.__cause__ or error.__context__
    return error is not None
