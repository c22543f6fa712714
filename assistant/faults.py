"""Logging what nobody expected."""

import logging
import traceback

log = logging.getLogger(__name__)


def log_fault(error: BaseException) -> str:
    """Log where it happened, and return what to tell the user.

    The exception's own message is left out, as it could quote a patient's details.
    """
    kind = type(error).__name__
    log.error("Unexpected %s:\n%s", kind, "".join(traceback.format_tb(error.__traceback__)))
    return f"Unexpected {kind}. It is in the log, and the board carries on."
