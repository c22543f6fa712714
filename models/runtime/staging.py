"""Write a folder beside its destination and move it into place, so that none is half-written."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from models.errors import ExplainedError


@contextmanager
def replacing_folder(folder: Path) -> Iterator[Path]:
    """Yield an empty folder whose files land in `folder` if the block ends without an error."""
    folder = folder.resolve()
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=f".{folder.name}-", dir=folder.parent) as scratch:
            staged, previous = Path(scratch, "new"), Path(scratch, "previous")
            staged.mkdir()
            yield staged
            if folder.exists():
                _keep_the_rest(folder, staged)
                folder.rename(previous)
            try:
                staged.rename(folder)
            except BaseException:
                if previous.exists():
                    previous.rename(folder)
                raise
    except OSError as error:
        raise ExplainedError(f"Cannot write {folder}: {error.strerror or error}.") from error


def write_whole(file: Path, content: bytes) -> None:
    """A reader sees the old content or the new, never a part."""
    staged = file.with_name(f".{file.name}.new")
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        staged.write_bytes(content)
        staged.replace(file)
    except OSError as error:
        raise ExplainedError(f"Cannot write {file}: {error.strerror}.") from error


def check_destination(folder: Path) -> Path:
    """Refuse, before any long work, a destination that could not be replaced."""
    if folder.exists() and not folder.is_dir():
        raise ExplainedError(f"{folder} is a file. Name a folder to write to.")
    if Path.cwd().is_relative_to(folder.resolve()):
        raise ExplainedError(f"{folder} holds the working folder. Name a folder of its own.")
    return folder


def _keep_the_rest(folder: Path, staged: Path) -> None:
    written = {path.name for path in staged.iterdir()}
    shutil.copytree(
        folder,
        staged,
        symlinks=True,
        dirs_exist_ok=True,
        ignore=lambda parent, _: written if Path(parent) == folder else (),
    )
