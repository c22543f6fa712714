"""Keeping a library from loading what it does not need here."""

import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from importlib import import_module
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

    Whoever imports one of them afterwards gets all of it, and another thread waits until then.
    """
    owner, is_over = threading.current_thread(), threading.Event()

    def real_attribute(name: str, attribute: str) -> object:
        if threading.current_thread() is owner and not is_over.is_set():
            raise AttributeError(attribute)
        is_over.wait()
        return getattr(import_module(name), attribute)

    with ExitStack() as undo:
        undo.callback(is_over.set)
        for name in names:
            if name not in sys.modules and (spec := find_spec(name)):
                package, _, own_name = name.rpartition(".")
                empty = module_from_spec(spec)
                vars(empty)["__getattr__"] = partial(real_attribute, name)
                sys.modules[name] = vars(sys.modules[package])[own_name] = empty
                undo.callback(sys.modules.pop, name)
                undo.callback(delattr, sys.modules[package], own_name)
        yield
