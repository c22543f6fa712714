"""Errors whose message is written for the person who will read it."""


class ExplainedError(Exception):
    """Something the user can put right. The message names the cause and is shown as it is."""


class ModelError(ExplainedError):
    """A model is missing, damaged or unfit for use."""
