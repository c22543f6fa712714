"""How this user likes the console: theme, text size, and where the panels are."""

from pathlib import Path
from typing import Annotated, Self

import msgspec
import platformdirs
from msgspec import Meta, Struct

from assistant.centre.home import APPLICATION
from models.runtime.staging import write_whole

SMALLEST_TEXT, LARGEST_TEXT = 0.8, 2.4


class PanelSize(Struct, frozen=True):
    """In usual widths of the advice panel, and as a share of the window's height."""

    width: Annotated[float, Meta(ge=0, le=100)]
    height: Annotated[float, Meta(ge=0, le=100)]


class Preferences(Struct, omit_defaults=False):
    """Without a `text_scale`, the size of the screen sets it."""

    format: int = 1
    theme: str = "dark"
    text_scale: float | None = None
    geometry: bytes = b""
    panels: bytes = b""
    panel_sizes: dict[str, PanelSize] = {}

    @classmethod
    def read(cls, path: Path | None) -> Self:
        """Preferences that cannot be read are no reason to keep an operator from the board."""
        try:
            return msgspec.json.decode(path.read_bytes(), type=cls) if path else cls()
        except (OSError, msgspec.DecodeError):
            return cls()

    def write(self, path: Path) -> None:
        write_whole(path, msgspec.json.encode(self))


def usual_path() -> Path:
    return platformdirs.user_config_path(APPLICATION, appauthor=False) / "console.json"
