"""SVG's elements. Text is escaped here, and nowhere else."""

import re
from collections.abc import Iterable
from enum import Enum
from html import escape

BLUE, PALE_BLUE, ORANGE, RED = "#2563a8", "#a9c4e4", "#d9781e", "#c8372d"
INK, QUIET, GREY, ROAD, GRID = "#18212c", "#586677", "#8a96a5", "#c9d1dc", "#e6eaef"
FONT_SIZE = 12
# One of these in a station's name would make the whole picture unreadable.
_NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


class Mark(Enum):
    """A shape's path, from its middle. `r` is its radius, and `d` is twice that."""

    DOT = "m-{r} 0a{r} {r} 0 1 0 {d} 0a{r} {r} 0 1 0-{d} 0z"
    SQUARE = "m-{r}-{r}h{d}v{d}h-{d}z"
    TRIANGLE = "m0-{r}l{r} {d}h-{d}z"
    CROSS = "m-{r}-{r}l{d} {d}m0-{d}l-{d} {d}"

    def at(self, x: float, y: float, radius: float) -> str:
        radius = round(radius, 1)
        return f"M{x:.1f} {y:.1f}" + self.value.format(r=radius, d=2 * radius)


def element(name: str, content: str = "", **attributes: object) -> str:
    listed = (f' {key.replace("_", "-")}="{value}"' for key, value in attributes.items())
    return f"<{name}{''.join(listed)}>{content}</{name}>"


def paths(shapes: Iterable[str], **style: object) -> str:
    return element("g", "".join(f'<path d="{shape}"/>' for shape in shapes), **style)


def text(words: str, x: float, y: float, anchor: str = "middle", **style: object) -> str:
    """`y` is the middle of the line."""
    place = {"x": f"{x:.1f}", "y": f"{y + FONT_SIZE / 3:.1f}", "text_anchor": anchor}
    return element("text", escape(_NOT_XML.sub(" ", words)), **place, **style)


def width_of(words: str) -> float:
    """Roughly, since the reader's machine chooses the font."""
    return 0.56 * FONT_SIZE * (len(words) + 1)
