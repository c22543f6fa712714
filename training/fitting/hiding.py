"""Copies of the training rows with facts hidden, so that one model scores any subset of facts."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from models.runtime.encoding import Encoder, Matrix

# Past this, more copies cost time and memory and teach nothing new.
_MOST_ROWS = 1_200_000


class View(NamedTuple):
    """The facts that a copy shows. In a patchy view each row loses a random share of them too."""

    names: Sequence[str]
    patchy: bool = False


def hidden_copies(
    rows: Matrix, encoder: Encoder, views: Sequence[View]
) -> tuple[Matrix, np.ndarray]:
    """The copies, and the row that each came from. In a large set a row gets only some views."""
    random = np.random.default_rng(0)
    per_view = min(len(rows), max(_MOST_ROWS, len(rows)) // len(views))
    order = random.permutation(len(rows))
    source = np.resize(order, per_view * len(views))
    copies = rows[source]
    for part, view in zip(np.split(copies, len(views)), views, strict=True):
        part[:] = encoder.only(part, view.names)
        if view.patchy:
            part[:] = patchy(part, random)
    return copies, source


def patchy(rows: Matrix, random: np.random.Generator) -> Matrix:
    share_kept = random.random((len(rows), 1), np.float32)
    return np.where(random.random(rows.shape, np.float32) < share_kept, rows, np.float32(np.nan))
