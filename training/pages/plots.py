"""Plots for the training reports, by matplotlib, in one style."""

import base64
import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from assistant.pages.page import Page

_STYLE: Any = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e6eaef",
    "legend.frameon": False,
    "text.parse_math": False,
}


@contextmanager
def plots(page: Page, *titles: str, height: float = 3.3, width: float = 10) -> Iterator[list[Axes]]:
    """Axes side by side, added to the page when the block ends."""
    with matplotlib.rc_context(_STYLE):
        figure = Figure((width, height), layout="constrained")
        row = list(figure.subplots(1, len(titles), squeeze=False)[0])
        yield row
        for axes, title in zip(row, titles, strict=True):
            axes.set_title(title)
            if axes.get_legend_handles_labels()[0] and not axes.get_legend():
                axes.legend()
        image = io.BytesIO()
        figure.savefig(image, format="png", dpi=150, metadata={"Software": None})
    page.image(
        f"data:image/png;base64,{base64.b64encode(image.getvalue()).decode()}", "; ".join(titles)
    )


def shares(axes: Axes, across: str, up: str) -> None:
    """Label two axes that both run in per cent."""
    axes.set(xlabel=across, ylabel=up)
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.yaxis.set_major_formatter(PercentFormatter(1))


def draw_lines(axes: Axes, lines: Any, **style: Any) -> LineCollection:
    """Make the axes a map of these lines."""
    drawn = LineCollection(lines, zorder=1, **style)
    axes.add_collection(drawn)
    axes.autoscale()
    axes.set_aspect("equal")
    axes.set_axis_off()
    return drawn
