"""Keeping a library from loading what it does not need here."""

import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib.util import find_spec, module_from_spec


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


@contextmanager
def left_empty(*names: str) -> Iterator[None]:
    """Importing these modules runs nothing for now, though their submodules can be imported.

    Whoever imports one of them afterwards gets all of it.
    """
    with ExitStack() as undo:
        for name in names:
            if name not in sys.modules and (spec := find_spec(name)):
                package, _, own_name = name.rpartition(".")
                sys.modules[name] = vars(sys.modules[package])[own_name] = module_from_spec(spec)
                undo.callback(sys.modules.pop, name)
                undo.callback(delattr, sys.modules[package], own_name)
        yield
