"""Joins ways into longer lines and rings, and cuts large rings into small ones."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from .mercator import Points

Line = bytes
"""Longitudes and latitudes as pairs of doubles: a third of the memory of a small numpy array."""

POINT_BYTES = 16
LARGEST_RING = 128


def points_of(line: Line) -> Points:
    return np.frombuffer(line).reshape(-1, 2)


def reverse(line: Line) -> Line:
    return points_of(line)[::-1].tobytes()


def is_ring(line: Line) -> bool:
    return len(line) > 3 * POINT_BYTES and line[:POINT_BYTES] == line[-POINT_BYTES:]


def join(lines: list[Line], *, directed: bool) -> Iterator[Line]:
    """Lines that meet end to end become one."""
    if len(lines) == 1:
        yield lines[0]
        return
    touching = defaultdict(list)
    for index, line in enumerate(lines):
        touching[line[:POINT_BYTES]].append(index)
        touching[line[-POINT_BYTES:]].append(index)
    used = [False] * len(lines)

    def follow(end: bytes, *, forwards: bool) -> Iterator[Line]:
        """The lines beyond an end, each without the point that it shares with the last."""
        while True:
            for index in touching[end]:
                line = lines[index]
                fits = (line[:POINT_BYTES] if forwards else line[-POINT_BYTES:]) == end
                if not used[index] and (fits or not directed):
                    break
            else:
                return
            used[index] = True
            line = line if fits else reverse(line)
            end = line[-POINT_BYTES:] if forwards else line[:POINT_BYTES]
            yield line[POINT_BYTES:] if forwards else line[:-POINT_BYTES]

    for index, line in enumerate(lines):
        if not used[index]:
            used[index] = True
            after = list(follow(line[-POINT_BYTES:], forwards=True))
            before = list(follow(line[:POINT_BYTES], forwards=False))
            yield b"".join((*reversed(before), line, *after))


def encloses(ring: Line, other: Line) -> bool:
    """Whether the first point of `other` is inside the ring."""
    x, y = (points_of(ring) - points_of(other)[0]).T
    crossing = np.flatnonzero((y[:-1] > 0) != (y[1:] > 0))
    x1, y1, x2, y2 = x[crossing], y[crossing], x[crossing + 1], y[crossing + 1]
    return bool(np.count_nonzero(x1 - y1 * (x2 - x1) / (y2 - y1) > 0) % 2)


def split_ring(ring: Points, depth: int = 0) -> Iterator[Points]:
    """Small rings that fill the same area. A third column is 1 for the points on a cut."""
    low, high = ring[:, :2].min(axis=0), ring[:, :2].max(axis=0)
    if len(ring) <= LARGEST_RING or depth > 24:
        yield ring
        return
    axis = int(np.argmax(high - low))
    middle = (int(low[axis]) + int(high[axis])) // 2
    for side in (-1, 1):
        half = _clip(ring, (ring[:, axis] - middle) * side)
        if len(half) > 3:
            yield from split_ring(half, depth + 1)


def _clip(ring: Points, heights: Points) -> Points:
    """The part of a ring where the heights are not negative, after Sutherland and Hodgman."""
    inside = heights >= 0
    crosses = inside[:-1] != inside[1:]
    at = np.flatnonzero(crosses)
    share = heights[at] / (heights[at] - heights[at + 1])
    pairs = np.stack((ring[:-1], ring[:-1]), axis=1)
    pairs[at, 1] = np.rint(ring[at] + share[:, None] * (ring[at + 1] - ring[at]))
    pairs[at, 1, 2] = 1
    clipped = pairs[np.column_stack((inside[:-1], crosses))]
    return np.concatenate((clipped, clipped[:1]))
