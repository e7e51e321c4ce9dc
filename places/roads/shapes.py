"""Many lines of nodes held in flat arrays, since a Python object for each would not fit."""

from array import array
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..geometry import EARTH_DIAMETER_KM

Array = NDArray[Any]

# Coordinates are whole numbers of this fraction of a degree, as in OpenStreetMap.
DEGREE = 10_000_000
METRES_PER_UNIT = 1000 * EARTH_DIAMETER_KM * np.pi / 360 / DEGREE
MISSING = np.iinfo(np.int32).max


class Nodes(NamedTuple):
    """Sorted ids, and their coordinates: MISSING for a node that no file holds."""

    ids: Array
    y: Array
    x: Array


class Points(NamedTuple):
    """The nodes of many shapes, one shape after another. `node` is an index into Nodes."""

    shape: Array
    node: Array


class Shapes:
    """The node ids of ways, gathered before their positions are known."""

    def __init__(self) -> None:
        self.ids = array("q")
        self._sizes = array("i")

    def __len__(self) -> int:
        return len(self._sizes)

    def add(self, ids: Iterable[int]) -> int:
        before = len(self.ids)
        self.ids.extend(ids)
        self._sizes.append(len(self.ids) - before)
        return len(self._sizes) - 1

    def points(self, nodes: Nodes) -> Points:
        shape = np.repeat(np.arange(len(self), dtype=np.int32), self._sizes)
        return Points(shape, np.searchsorted(nodes.ids, self.ids).astype(np.int32))


def metres_between(y1: Array, x1: Array, y2: Array, x2: Array) -> Array:
    """On a flat map, which is close enough for the two ends of a segment."""
    north = y2.astype(float) - y1
    east = (x2.astype(float) - x1) * np.cos(np.radians((y1 + north / 2) / DEGREE))
    return np.asarray(np.hypot(north, east) * METRES_PER_UNIT)


def ranges(starts: Array, sizes: Array) -> Array:
    """`arange(start, start + size)` for each pair, end to end."""
    return np.asarray(np.repeat(starts - np.cumsum(sizes) + sizes, sizes) + np.arange(sizes.sum()))


def run_starts(*columns: Array) -> Array:
    """A mask of the rows that differ from the row before."""
    starts = np.zeros(len(columns[0]), bool)
    starts[:1] = True
    for column in columns:
        starts[1:] |= column[1:] != column[:-1]
    return starts


def distinct(values: Array) -> Array:
    """As `np.unique`, whose hash table is far slower and larger on millions of ids."""
    values = np.sort(values)
    return np.asarray(values[run_starts(values)])
