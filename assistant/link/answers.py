"""Telling a hub's refusal from a proxy's answer."""

import httpx
import msgspec

from assistant.errors import LinkError
from assistant.link.release import FIRST_RELEASE, RELEASE, RELEASE_HEADER, must_match
from assistant.link.wire import Complaint

_GATEWAY_FAILURES = (502, 503, 504)


def raise_if_refused(response: httpx.Response) -> None:
    """A proxy's own answer is a lost link, since the hub may or may not have acted."""
    status, release = response.status_code, response.headers.get(RELEASE_HEADER)
    complaint = None if response.is_success else _complaint(response)
    if release is None:
        is_json = "json" in response.headers.get("content-type", "")
        if status in _GATEWAY_FAILURES or not (complaint or (response.is_success and is_json)):
            from_a_proxy = f"A proxy answered {status} in place of the hub."
            raise LinkError(complaint.detail if complaint else from_a_proxy)
    must_match(console=RELEASE, hub=release or FIRST_RELEASE)
    if status == httpx.codes.NOT_FOUND:
        raise LinkError(f"The hub has no {response.url.path}. Check the path in its address.")
    if not response.is_success:
        raise (complaint or Complaint(f"The hub answered {status}.")).as_error(status)


def _complaint(response: httpx.Response) -> Complaint | None:
    try:
        return msgspec.json.decode(response.read(), type=Complaint)
    except (msgspec.DecodeError, UnicodeError):
        return None
