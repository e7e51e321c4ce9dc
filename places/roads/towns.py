"""Which town a point lies in."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree

from .names import Names
from .shapes import DEGREE, METRES_PER_UNIT, MISSING, Array, Nodes, ranges
from .survey import Boundary, Survey

NEIGHBOUR_METRES = 500
VILLAGE_METRES = 10_000


class Towns:
    """`y` and `x` are the positions of the survey's outlines."""

    def __init__(self, survey: Survey, nodes: Nodes, y: Array, x: Array) -> None:
        self._borders = [
            (boundary.names, edges)
            for boundary in survey.boundaries
            if (edges := _edges(boundary, survey, nodes)) is not None
        ]
        located = [each for each in survey.features if y[each.outline] != MISSING]
        addresses = [each for each in located if each.city]
        villages = [each for each in located if each.is_municipality]
        # An address gives its city in one language, and the town's own node has the others.
        known = [each.names for each in villages] + [each.names for each in survey.boundaries]
        self._spellings = {names[0].casefold(): names for names in known if names}
        self._neighbours = []
        for features, names, reach in (
            (addresses, [self._spelt(each.city) for each in addresses], NEIGHBOUR_METRES),
            (villages, [each.names for each in villages], VILLAGE_METRES),
        ):
            if outlines := [each.outline for each in features]:
                tree = KDTree(_in_space(y[outlines], x[outlines]), balanced_tree=False)
                self._neighbours.append((tree, names, reach))

    def of(self, y: Array, x: Array, cities: list[Names] | None = None) -> Iterator[Names]:
        """The towns of each point. `cities` are those that the points name for themselves."""
        towns = self._by_border(y, x)
        for index, city in enumerate(cities or ()):
            if city and not towns[index]:
                towns[index] = self._spelt(city)
            elif city and self._spelt(city)[0] not in towns[index]:
                # A village or a former commune inside the municipality.
                towns[index] = tuple(dict.fromkeys(towns[index] + city))
        for tree, names, reach in self._neighbours:
            unknown = np.flatnonzero([not town for town in towns])
            _, nearest = tree.query(_in_space(y[unknown], x[unknown]), distance_upper_bound=reach)
            near = nearest < len(names)
            for index, neighbour in zip(unknown[near], nearest[near], strict=True):
                towns[index] = names[neighbour]
        return iter(towns)

    def _spelt(self, city: Names) -> Names:
        known = (self._spellings.get(name.casefold()) for name in city)
        return next(filter(None, known), city)

    def _by_border(self, y: Array, x: Array) -> list[Names]:
        towns: list[Names] = [()] * len(y)
        order = np.argsort(y)
        y, x = y[order], x[order]
        for names, edges in self._borders:
            low, high = np.searchsorted(y, [edges[:, ::2].min(), edges[:, ::2].max()])
            west, east = edges[:, 1::2].min(), edges[:, 1::2].max()
            boxed = low + np.flatnonzero((x[low:high] >= west) & (x[low:high] <= east))
            for index in order[boxed[_inside(edges, y[boxed], x[boxed])]].tolist():
                towns[index] = names
        return towns


def _edges(boundary: Boundary, survey: Survey, nodes: Nodes) -> Array | None:
    """Rows of y1, x1, y2, x2, or None unless the files hold the whole boundary."""
    ways = [survey.members[way] for way in boundary.ways]
    if not ways or any(len(way) < 2 for way in ways):
        return None
    ends = Counter(end for way in ways for end in (way[0], way[-1]))
    if any(count % 2 for count in ends.values()):
        return None
    one = np.searchsorted(nodes.ids, np.concatenate([way[:-1] for way in ways]))
    other = np.searchsorted(nodes.ids, np.concatenate([way[1:] for way in ways]))
    edges = np.column_stack([nodes.y[one], nodes.x[one], nodes.y[other], nodes.x[other]])
    return None if (edges == MISSING).any() else edges


def _inside(edges: Array, y: Array, x: Array) -> Array:
    """A point is inside if a line due east crosses an odd number of edges. `y` is sorted."""
    low, high = np.searchsorted(y, np.sort(edges[:, ::2]).T)
    point = ranges(low, high - low)
    y1, x1, y2, x2 = np.repeat(edges, high - low, axis=0).T.astype(float)
    crosses = x[point] < x1 + (y[point] - y1) * (x2 - x1) / (y2 - y1)
    return np.asarray(np.bincount(point[crosses], minlength=len(y)) % 2 == 1)


def _in_space(y: Array, x: Array) -> Array:
    """Metres from the centre of the Earth, where distances hold at any latitude."""
    latitude, longitude = np.radians(y / DEGREE), np.radians(x / DEGREE)
    flat = np.cos(latitude)
    sphere = np.column_stack([flat * np.cos(longitude), flat * np.sin(longitude), np.sin(latitude)])
    return np.asarray(sphere * np.degrees(METRES_PER_UNIT * DEGREE))
