"""Keeping a library from loading an optional dependency that it does not need here."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def hidden_from_import(name: str) -> Iterator[None]:
    if name in sys.modules:
        yield
        return
    sys.modules[name] = None  # type: ignore[assignment]
    try:
        yield
    finally:
        del sys.modules[name]
