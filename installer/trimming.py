"""What PyInstaller gathers and the product never loads. tests/bundle proves that the rest works."""

import os
import subprocess
import sys
from fnmatch import fnmatch
from pathlib import Path, PurePath

from PyInstaller.depend.bindepend import get_imports

# Where it goes in the bundle, where it comes from, and PyInstaller's word for its kind.
Entry = tuple[str, str, str]

UNUSED_MODULES = [
    # Training, and the tools of whoever builds. Libraries import these if they are installed.
    *("training", "imblearn", "joblib", "matplotlib", "onnx", "skl2onnx", "sklearn"),
    *("PIL", "cryptography", "hypothesis", "mypy", "networkx", "numba", "openpyxl", "psutil"),
    *("pygments", "pytest", "_pytest", "rich", "setuptools", "tkinter", "trio", "yaml"),
    # The `maps` extra is a third as large as all the rest.
    *("pyogrio", "pyproj", "shapely"),
    *(f"PySide6.Qt{name}" for name in ("DBus", "Network", "Test", "UiTools")),
    *(
        f"pyarrow.{private}{name}"
        for name in ("acero", "cuda", "dataset", "flight", "orc", "substrait", "tests")
        for private in ("", "_")
    ),
    *(f"pyarrow._{name}" for name in ("azurefs", "gcsfs", "hdfs", "s3fs", "pyarrow_cpp_tests")),
    *(f"pyarrow._dataset_{name}" for name in ("orc", "parquet", "parquet_encryption")),
]
_UNUSED_FILES = (
    *("*.h", "*.cc", "*.pxd", "*.pxi", "*.pyx", "*/tests/*", "pyarrow/include/*"),
    *(f"font_roboto/*{face}*.ttf" for face in ("Black", "Italic", "Light", "Thin")),
    *(f"scipy/{name}/*" for name in ("integrate", "interpolate", "ndimage", "signal", "stats")),
    # A second build, for newer processors, of code that is there anyway.
    "rapidfuzz/*_x86_64_v3*",
    "PySide6/*translations/*",
    "PySide6/*plugins/egldeviceintegrations/*",
    "PySide6/*plugins/generic/*",
    "PySide6/*plugins/imageformats/*pdf*",
    "PySide6/*plugins/platforminputcontexts/*virtualkeyboard*",
    *(
        f"PySide6/*plugins/platforms/*{name}*"
        for name in ("egl.", "eglfs", "linuxfb", "vkkhr", "vnc")
    ),
    "PySide6/*plugins/platformthemes/*gtk*",
)
# Loaded by name, so no other library says that it needs them.
_LOADED_BY_NAME = ("*.cpython-*", "*.abi3.*", "*/plugins/*", "libpython*", "*providers_shared*")


def trimmed(entries: list[Entry], scratch: Path) -> list[Entry]:
    kept = [entry for entry in entries if not _matches(entry[0], _UNUSED_FILES)]
    if sys.platform == "linux":
        kept = [_stripped(entry, scratch) for entry in _without_idle_libraries(kept)]
    return kept


def _without_idle_libraries(entries: list[Entry]) -> list[Entry]:
    needed = set()
    for target, source, kind in entries:
        if kind == "EXTENSION" or (kind == "BINARY" and _matches(target, _LOADED_BY_NAME)):
            needed |= {PurePath(target).name, *(name for name, _ in get_imports(source))}
    return [
        (target, source, kind)
        for target, source, kind in entries
        if kind not in ("BINARY", "SYMLINK") or PurePath(target).name in needed
    ]


def _stripped(entry: Entry, scratch: Path) -> Entry:
    """Without debug symbols. `strip` spoils some libraries that wheels have patched."""
    target, source, kind = entry
    if kind not in ("BINARY", "EXTENSION"):
        return entry
    copy = scratch / target
    copy.parent.mkdir(parents=True, exist_ok=True)
    for command in (["strip", "--strip-unneeded", "-o", copy, source], ["ldd", copy]):
        done = subprocess.run(command, capture_output=True)
        if done.returncode or (command[0] == "strip" and done.stderr):
            return entry
    return (target, os.fspath(copy), kind)


def _matches(target: str, patterns: tuple[str, ...]) -> bool:
    return any(fnmatch(PurePath(target).as_posix(), pattern) for pattern in patterns)
