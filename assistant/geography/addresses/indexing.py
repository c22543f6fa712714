"""Building a directory from what the map files hold."""

import re
from collections.abc import Sequence

import numpy as np

from assistant.domain.spelling import house_number, identity, words_of
from assistant.domain.vocabulary import NUMBER_FIRST_KINDS
from assistant.geography.addresses.arrays import PER_DEGREE, fixed, rows_of_each, starts_of, whole
from assistant.geography.addresses.directory import (
    Directory,
    Houses,
    Junctions,
    Lines,
    SpotKind,
    Spots,
)
from assistant.geography.addresses.names import Names
from assistant.geography.addresses.towns import Surveyor
from assistant.geography.roads.network import Network
from assistant.geography.sources.content import Address, MapContent, Street
from assistant.points import middle
from models.runtime.encoding import Vector

# Lines of one name whose ends lie in squares this large, side by side, are one stretch.
_SQUARE_KM = 0.25
_NO_RANGE = (-1, -1)
_SEVERAL = re.compile(r"\s*[;,]\s*(?=\d)")

# The name it is found by, its kind, the name shown, latitude, longitude, area and note.
_SPOT_COLUMNS = 7


class _Register:
    """Gives each name a number, the same for all its spellings. The first spelling is shown."""

    def __init__(self) -> None:
        self.shown: list[str] = []
        self._by_spelling: dict[str, int] = {}
        self._by_identity: dict[str, int] = {}

    def __call__(self, name: str) -> int:
        if name not in self._by_spelling:
            number = self._by_identity.setdefault(identity(name), len(self.shown))
            if number == len(self.shown):
                self.shown.append(" ".join(name.split()))
            self._by_spelling[name] = number
        return self._by_spelling[name]


def index(content: MapContent, network: Network) -> Directory:
    streets = [s for s in content.streets or _streets_of(network) if s.names and len(s.points) > 1]
    addresses = [each for each in content.addresses if each.street and each.number]
    register, surveyor = _Register(), Surveyor(content.towns)
    for name in (*(n for s in streets for n in s.names), *(each.street for each in addresses)):
        register(name)
    street_names = list(register.shown)
    for names in (*(each.names for each in content.landmarks), *(t.names for t in content.towns)):
        for name in names:
            register(name)

    houses = _houses(addresses, register, surveyor)
    lines = _lines(streets, register, surveyor)
    places, notes = _places(content, register, surveyor)
    areas = surveyor.areas()
    town_of_area = np.unique(areas.town, return_inverse=True)[1]
    spots = np.concatenate([_middles(lines, houses, town_of_area), places])
    spots = spots[spots[:, 0].argsort(kind="stable")]
    count = len(register.shown)
    return Directory(
        Names.build(register.shown, np.diff(lines.of_name) * 5 + np.diff(houses.of_name)),
        lines,
        _junctions(lines, count),
        houses,
        Spots(
            starts_of(spots[:, 0], count),
            kind=spots[:, 1],
            shown=spots[:, 2],
            position=spots[:, 3:5],
            area=spots[:, 5],
            note=spots[:, 6],
            notes=notes,
        ),
        areas,
        np.array(_number_comes_first(street_names)),
    )


def _streets_of(network: Network) -> list[Street]:
    names, starts = network.names[network.name].tolist(), network.starts.tolist()
    return [
        Street((name,), network.points[start:end].tolist())
        for name, start, end in zip(names, starts[:-1], starts[1:], strict=True)
        if name
    ]


def _number_comes_first(streets: Sequence[str]) -> bool:
    # A German Straße and Platz count as Street and Place, but are not spelled like them.
    sample = streets[:: len(streets) // 1000 + 1]
    first = sum(not NUMBER_FIRST_KINDS.keys().isdisjoint(words_of(name)) for name in sample)
    return first >= len(sample) / 4


def _houses(addresses: Sequence[Address], register: _Register, surveyor: Surveyor) -> Houses:
    labels: dict[str, int] = {}
    listed = [
        (row, labels.setdefault(label, len(labels)))
        for row, address in enumerate(addresses)
        for label in _SEVERAL.split(address.number.strip())
    ]
    row, label = whole(listed).reshape(-1, 2).T
    position = fixed([each.location for each in addresses])
    area = surveyor.place(position, [(each.town, each.postcode) for each in addresses])
    name = whole([register(each.street) for each in addresses])[row]
    number = whole([house_number(each) for each in labels])[label]
    order = np.lexsort((number, name))
    position = position[row[order]]
    return Houses(
        starts_of(name, len(register.shown)),
        number[order],
        label[order],
        list(labels),
        position,
        area[row[order]],
        whole(position[:, 0].argsort()),
    )


def _lines(streets: Sequence[Street], register: _Register, surveyor: Surveyor) -> Lines:
    points = fixed(np.concatenate([s.points for s in streets]) if streets else [])
    starts = whole(np.cumsum([0, *(len(street.points) for street in streets)]))
    listed = {(register(name), line) for line, s in enumerate(streets) for name in s.names}
    name, line = whole(sorted(listed)).reshape(-1, 2).T
    ends = np.stack([points[starts[line]], points[starts[line + 1] - 1]], axis=1)
    middles = points[(starts[:-1] + starts[1:]) // 2]
    return Lines(
        points,
        starts,
        whole([register(street.names[0]) for street in streets]),
        surveyor.place(middles, [(street.town, street.postcode) for street in streets]),
        whole([(s.left or _NO_RANGE, s.right or _NO_RANGE) for s in streets]).reshape(-1, 2, 2),
        starts_of(name, len(register.shown)),
        line,
        _stretches(name, ends),
    )


def _stretches(name: Vector, ends: Vector) -> Vector:
    """A number for each line, shared by those of its name that it all but touches."""
    from assistant.geography.kernels import KDTree, connected_components, coo_array

    if not len(name):
        return whole([])
    degrees = ends.reshape(-1, 2) / PER_DEGREE
    flat = middle(degrees).offsets_km(degrees) // _SQUARE_KM
    named = np.column_stack([np.repeat(name, 2) * 2, flat])
    first, square = _distinct(named)
    beside = KDTree(named[first]).query_pairs(1.5, output_type="ndarray")
    links = np.concatenate([beside, square.reshape(-1, 2)])
    graph = coo_array((np.ones(len(links)), tuple(links.T)), shape=(len(first), len(first)))
    return whole(connected_components(graph, directed=False)[1][square[::2]])


def _distinct(table: Vector) -> tuple[Vector, Vector]:
    """One row of each value, in order, and each row's place among them. `np.unique` is slower."""
    order = np.lexsort(table.T[::-1])
    is_new = np.ones(len(table), bool)
    is_new[1:] = (table[order[1:]] != table[order[:-1]]).any(axis=1)
    places = np.empty(len(table), int)
    places[order] = np.cumsum(is_new) - 1
    return order[is_new], places


def _owners(starts: Vector) -> Vector:
    return np.repeat(np.arange(len(starts) - 1), np.diff(starts))


def _junctions(lines: Lines, names: int) -> Junctions:
    """Where lines that are shown under different names share a point, to within a metre."""
    first, vertex = _distinct(lines.points // 100)
    line_of_point = _owners(lines.starts)
    shown = _distinct(np.column_stack([vertex, lines.name[line_of_point]]))[0]
    is_junction = np.bincount(vertex[shown], minlength=len(first)) > 1
    point, listing = rows_of_each(lines.starts, lines.line)
    meets = np.column_stack(
        [(np.cumsum(is_junction) - 1)[vertex[point]], _owners(lines.of_name)[listing]]
    )[is_junction[vertex[point]]]
    junction, name = whole(meets[_distinct(meets)[0]]).T
    return Junctions(
        lines.points[first[is_junction]],
        lines.area[line_of_point[first[is_junction]]],
        starts_of(name, names),
        junction[name.argsort(kind="stable")],
        starts_of(junction, int(is_junction.sum())),
        name,
    )


def _middles(lines: Lines, houses: Houses, town_of_area: Vector) -> Vector:
    """A spot for each stretch in each town, the longest first. Houses serve if no line does."""
    name_of_house = _owners(houses.of_name)
    lineless = np.diff(lines.of_name)[name_of_house] == 0
    centre = lines.starts[lines.line] + lines.starts[lines.line + 1] - 1
    halfway = (lines.points[centre // 2].astype(int) + lines.points[(centre + 1) // 2]) // 2
    name = np.concatenate([_owners(lines.of_name), name_of_house[lineless]])
    position = np.concatenate([halfway, houses.position[lineless]])
    area = np.concatenate([lines.area[lines.line], houses.area[lineless]])
    stretch = np.concatenate([lines.stretch, np.full(lineless.sum(), -1)])
    group = _distinct(np.column_stack([name, stretch, town_of_area[area]]))[1]
    size = np.bincount(group)
    mean = np.column_stack([np.bincount(group, axis) / size for axis in position.T])
    central_first = np.lexsort((np.linalg.norm(position - mean[group], axis=1), group))
    chosen = central_first[np.cumsum(size) - size][np.argsort(-size, kind="stable")]
    kind, note = np.full(len(name), SpotKind.STREET), np.zeros(len(name))
    return whole(np.column_stack([name, kind, name, position, area, note])[chosen])


def _places(
    content: MapContent, register: _Register, surveyor: Surveyor
) -> tuple[Vector, list[str]]:
    """The spots of towns and landmarks, and the notes that they refer to."""
    places = [
        *((t.names, SpotKind.TOWN, "", t.location, "") for t in content.towns),
        *((m.names, SpotKind.LANDMARK, m.kind, m.location, m.town) for m in content.landmarks),
    ]
    positions = fixed([location for *_, location, _ in places])
    areas = surveyor.place(positions, [(town, "") for *_, town in places])
    notes = {"": 0}
    spots = [
        (name, kind, register(names[0]), *position, area, notes.setdefault(note, len(notes)))
        for (names, kind, note, *_), position, area in zip(places, positions, areas, strict=True)
        for name in set(map(register, names))
    ]
    return whole(spots).reshape(-1, _SPOT_COLUMNS), list(notes)
