"""Where differently named roads meet."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from .names import Names
from .shapes import DEGREE, Array, Nodes, Points, distinct, run_starts
from .survey import Road

# Two dual carriageways cross at four nodes. In a square of this side, they count as one.
SAME_CROSSROADS = DEGREE // 200


class Crossroads(NamedTuple):
    """`one` and `other` are indexes into `names`."""

    names: list[Names]
    one: Array
    other: Array
    y: Array
    x: Array


def find_crossroads(roads: Sequence[Road], points: Points, nodes: Nodes) -> Crossroads:
    """`points` are those of the roads, without the missing nodes."""
    names = list(dict.fromkeys([(), *(road.names for road in roads)]))
    numbers = {each: number for number, each in enumerate(names)}
    name = np.array([numbers[road.names] for road in roads])[points.shape]
    meeting, y, x = _join_roundabouts(roads, points, nodes)
    at = meeting[points.node].astype(np.int64)
    at, name = np.divmod(distinct((at * len(names) + name)[name > 0]), len(names))

    # The names at one meeting point are neighbours in the list: pair each with those after it.
    pairs = [np.empty((3, 0), np.int32)]
    gap = 1
    while len(first := np.flatnonzero(at[:-gap] == at[gap:])):
        pairs.append(np.array([name[first], name[first + gap], at[first]], np.int32))
        gap += 1
    one, other, at = np.concatenate(pairs, axis=1)

    y, x = y[at], x[at]
    keys = (x // SAME_CROSSROADS, y // SAME_CROSSROADS, other, one)
    order = np.lexsort(keys)
    kept = order[run_starts(*(key[order] for key in keys))]
    return Crossroads(names, one[kept], other[kept], y[kept], x[kept])


def are_one_road(one: Names, other: Names) -> bool:
    """Such as a street and its next stretch, which has a road number too, or only that."""
    return one[0] in other or other[0] in one


def _join_roundabouts(
    roads: Sequence[Road], points: Points, nodes: Nodes
) -> tuple[Array, Array, Array]:
    """Each node's meeting point, and where those lie. A whole roundabout is one of them."""
    circling = np.array([road.roundabout for road in roads])[points.shape]
    steps = np.flatnonzero(circling[1:] & (points.shape[1:] == points.shape[:-1]))
    size = len(nodes.ids)
    rings = coo_array(
        (np.ones(len(steps)), (points.node[steps], points.node[steps + 1])), (size, size)
    )
    _, meeting = connected_components(rings, directed=False)
    y, x = (np.bincount(meeting, axis) / np.bincount(meeting) for axis in (nodes.y, nodes.x))
    return meeting, y.astype(np.int32), x.astype(np.int32)
