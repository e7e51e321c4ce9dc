"""Distances among many points at once. Stored coordinates are millionths of a degree."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

MILLIONTHS = 1_000_000
METRES_PER_MILLIONTH = 0.111195
# Groups are laid this far apart on a third axis, so that one tree searches them all.
_APART = 1e8

Column = NDArray[Any]


def flatten(latitudes: Column, longitudes: Column, around: float | None = None) -> Column:
    """Metres north and east, true to scale at the latitude `around`."""
    if around is None:
        around = float(np.median(latitudes)) if len(latitudes) else 0
    narrowing = np.cos(np.radians(around / MILLIONTHS))
    points: Column = np.column_stack([latitudes, longitudes * narrowing])
    return points * METRES_PER_MILLIONTH


def closest(points: Column, targets: Column, within: float) -> Column:
    """For each point, the index of the closest target, or -1."""
    if not len(points) or not len(targets):
        return np.full(len(points), -1)
    tree = KDTree(targets, balanced_tree=False, leafsize=32)
    found = tree.query(points, distance_upper_bound=within)[1]
    return np.where(found < len(targets), found, -1)


def grouped(points: Column, groups: Column) -> Column:
    """The points, moved so that none is close to a point of another group."""
    return np.column_stack([points, groups * _APART])


def clusters(points: Column, groups: Column, gap: float) -> Column:
    """A number for each point, shared within a group until there is a gap of about that size."""
    cells = np.floor(points / (gap / 3)).astype(np.int32)
    _, first, cell = np.unique(
        combined(groups, cells[:, 0], cells[:, 1]), return_index=True, return_inverse=True
    )
    pairs = KDTree(grouped(points[first], groups[first])).query_pairs(gap, output_type="ndarray")
    return joined(len(first), pairs[:, 0], pairs[:, 1])[cell]


def joined(size: int, these: Column, those: Column) -> Column:
    """A number for each of `size` things, shared by those that the pairs link."""
    links = coo_array((np.ones(len(these), bool), (these, those)), shape=(size, size))
    return np.asarray(connected_components(links, directed=False)[1])


def combined(*columns: Column) -> Column:
    """A number from 0 up for each row, shared by the rows that agree in every column."""
    key = np.zeros(len(columns[0]), np.int64)
    for column in columns if len(key) else ():
        low, high = int(column.min()), int(column.max())
        key = np.unique(key * (high - low + 1) + (column - low), return_inverse=True)[1]
    return key


def members(groups: Column) -> list[Column]:
    """The rows of each group, for groups that are numbered from 0 up."""
    order = np.argsort(groups, kind="stable")
    return np.split(order, np.cumsum(np.bincount(groups))[:-1]) if len(groups) else []


def most_central(points: Column) -> int:
    """The index of a point, since the middle of a curved street is not on the street."""
    return int(np.square(points - points.mean(axis=0)).sum(axis=1).argmin())
