"""What the centre says when it cannot do as asked."""

from models.errors import ExplainedError


class InputError(ExplainedError):
    """A file or a message cannot be read."""


class RefusedError(ExplainedError):
    """A command would break one of the centre's rules."""


class StorageError(ExplainedError):
    """The record could not be read or written."""
