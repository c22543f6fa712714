"""Where on the screen markers go, with labels clear of each other, and what a change touches."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice, zip_longest
from typing import NamedTuple

from PySide6.QtCore import QRect
from PySide6.QtGui import QTransform

from ui.look.ids import short_id
from ui.look.painting import width_of
from ui.look.theme import Tone, font, px
from ui.map.symbols import LARGE_REACHES, Shape, Symbol

REACH = 7
PLACES = (Shape.STATION, Shape.HOSPITAL)
# Past this many labels the map is unreadable, and drawing them is slow.
_MOST_LABELS = 70
_LABELS_IN_A_THRONG = 20
_LEAST_DOUBT, _EDGE_MARGIN = 17, 60


class Marker(NamedTuple):
    """`x` and `y` are kilometres east and north. It may be as far as `doubt_km` from there."""

    id: str
    symbol: Symbol
    x: float
    y: float
    doubt_km: float = 0

    @property
    def shape(self) -> Shape:
        return self.symbol.shape

    @property
    def selected(self) -> bool:
        return self.symbol.selected

    def as_selected(self) -> "Marker":
        return self._replace(symbol=self.symbol._replace(selected=True))


_Placed = tuple[int, int, Marker]


class Frame(NamedTuple):
    """All that decides a marker's place, besides the marker."""

    to_pixels: QTransform
    screen: QRect
    text_size: int


class _Group:
    """Markers that change together. `stamps` are their symbols, by the pixel."""

    def __init__(self, markers: Sequence[Marker], frame: Frame) -> None:
        view, screen, _ = frame
        width, height = screen.width(), screen.height()
        across, up, left, top = view.m11(), view.m22(), view.dx(), view.dy()
        self.markers = markers
        self.rings: list[tuple[int, int, float, Tone]] = []
        self.visible: list[_Placed] = []
        self.beyond: list[Marker] = []
        for marker in markers:
            _, symbol, east, north, doubt_km = marker
            x, y = round(left + across * east), round(top + up * north)
            if doubt_km and (radius := doubt_km * across) < max(width, height):
                self.rings.append((x, y, max(radius, px(_LEAST_DOUBT)), symbol.tone))
            if 0 <= x < width and 0 <= y < height:
                self.visible.append((x, y, marker))
            elif symbol.is_emergency:
                self.visible.append((*_at_the_edge(x, y, screen), marker))
                self.beyond.append(marker)
        self.stamps = [(x, y, marker.symbol) for x, y, marker in self.visible]


class Layout:
    """A marker in the first group stands in for the same thing in a later one, which it covers."""

    def __init__(
        self, groups: Sequence[Sequence[Marker]], frame: Frame, old: "Layout | None" = None
    ) -> None:
        self.frame = frame
        kept = {id(each.markers): each for each in old.groups} if old and old.frame == frame else {}
        self.groups: list[_Group] = [kept.get(id(each)) or _Group(each, frame) for each in groups]
        self.rings = dict.fromkeys(ring for group in self.groups for ring in group.rings)
        self.labels = self._labelled()

    def changes_from(self, old: "Layout") -> Iterator[QRect]:
        for ours, theirs in zip_longest(self.groups, old.groups):
            if ours is not theirs:
                # Counted, as things in one place show through each other.
                new, gone = (Counter(each.stamps if each else ()) for each in (ours, theirs))
                for (x, y, symbol), _ in new.items() ^ gone.items():
                    yield _square(x, y, px(REACH) * (LARGE_REACHES if symbol.is_large else 2))
        for x, y, radius, _ in self.rings.keys() ^ old.rings.keys():
            yield _square(x, y, radius + px(1))
        now, before = ({(box, text, m.symbol) for box, text, m in x.labels} for x in (self, old))
        for box, _, _ in now ^ before:
            yield box.adjusted(-1, -1, 1, 1)

    def targets(self) -> list[tuple[QRect, Marker]]:
        """What can be clicked, the uppermost first."""
        return [(box, marker) for box, _, marker in self.labels] + _boxed(list(self._visible()))

    def _visible(self) -> Iterator[_Placed]:
        first, *others = self.groups
        covered = {(marker.id, marker.shape) for marker in first.markers if marker.selected}
        yield from first.visible
        for x, y, marker in (each for group in others for each in group.visible):
            if (marker.id, marker.shape) not in covered:
                yield x, y, marker

    def _labelled(self) -> list[tuple[QRect, str, Marker]]:
        # Names of places give way to the work, and in a throng only the first few get a label.
        count, screen = sum(len(group.visible) for group in self.groups[1:]), self.frame.screen
        is_crowded = count > _MOST_LABELS / 2
        most = _MOST_LABELS if count < 2 * _MOST_LABELS else _LABELS_IN_A_THRONG
        named = _boxed(list(islice(self._visible(), most)))
        taken = [box for box, marker in named if marker.shape is not Shape.STATION]
        beyond = [marker for group in self.groups for marker in group.beyond]
        labels: list[tuple[QRect, str, Marker]] = []
        for box, marker in named:
            if not marker.id or (is_crowded and marker.shape in PLACES):
                continue
            text = _words(marker, is_beyond=marker in beyond)
            label = _clear_place(box, text, taken, screen)
            if label is None and (marker.selected or marker.symbol.is_emergency):
                label = _clear_place(box, text, [each for each, _, _ in labels], screen)
            if label:
                taken.append(label)
                labels.append((label, text, marker))
        return labels


def _square(x: int, y: int, reach: float) -> QRect:
    half = int(reach) + 2
    return QRect(x - half, y - half, 2 * half, 2 * half)


def _at_the_edge(x: int, y: int, screen: QRect) -> tuple[int, int]:
    """A crew in danger is never out of sight."""
    margin = px(_EDGE_MARGIN)
    return min(max(x, margin), screen.right() - margin), min(
        max(y, margin), screen.bottom() - margin
    )


def _words(marker: Marker, is_beyond: bool) -> str:
    if marker.symbol.is_emergency:
        return f"{marker.id} EMERGENCY{', out of view' if is_beyond else ''}"
    return short_id(marker.id) if marker.shape is Shape.CASE else marker.id


def _boxed(placed: list[_Placed]) -> list[tuple[QRect, Marker]]:
    reach = px(REACH)
    return [
        (QRect(x - 2 * reach, y - 4 * reach, 4 * reach, 3 * reach), each)
        if each.shape is Shape.CANDIDATE
        else (QRect(x - reach, y - reach, 2 * reach, 2 * reach), each)
        for x, y, each in placed
    ]


def _clear_place(symbol: QRect, text: str, taken: list[QRect], screen: QRect) -> QRect | None:
    width, height = min(width_of(text, font(0.85, bold=True)) + px(8), px(190)), px(15)
    for step in (0, 1, -1, 2):
        top = symbol.center().y() - height // 2 + step * (height + 1)
        for left in (symbol.right() + 2, symbol.left() - width - 1):
            label = QRect(left, top, width, height)
            if screen.contains(label) and not any(map(label.intersects, taken)):
                return label
    return None
