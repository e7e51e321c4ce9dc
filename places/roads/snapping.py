"""Find the point of the network at which a position is reached."""

from math import cos, radians
from typing import NamedTuple

import numpy as np

from ..arrays import Arrays
from ..geometry import Position
from .driving import Trait
from .shapes import DEGREE, METRES_PER_UNIT, Array, metres_between, ranges, run_starts

# A narrow search is enough for nearly every position. The last is the furthest from any road.
SEARCH_METRES = (100, 400, 1500)
# Segments are filed by square cells of this side, about 220 m from north to south.
CELL = DEGREE // 500
CELLS_PER_ROW = 2**20
# A long segment is filed under the middle of each piece of this length.
PIECE_METRES = 150
# Each time it is this much further away, a motorway counts as once more as far.
MOTORWAY_METRES = 15
MOTORWAY_MOST_TIMES = 5
TUNNEL_METRES = 100
# This close to a junction, any of its roads may be taken.
JUNCTION_METRES = 3
MOTORWAY, TUNNEL = Trait.MOTORWAY.value, Trait.TUNNEL.value


class Spot(NamedTuple):
    link: int
    # How far along the link, from 0 at its tail to 1 at its head.
    share: float
    metres_off_road: float


def index_segments(y: Array, x: Array, segments: Array) -> Arrays:
    """A segment is known by the number of its first point."""
    metres = metres_between(y[segments], x[segments], y[segments + 1], x[segments + 1])
    pieces = (metres // PIECE_METRES + 1).astype(np.int32)
    along = (ranges(np.zeros_like(pieces), pieces) + 0.5) / np.repeat(pieces, pieces)
    segments = np.repeat(segments, pieces)
    cells = np.zeros(len(segments), np.int64)
    for axis, scale in ((y, CELLS_PER_ROW), (x, 1)):
        middles = axis[segments] * (1 - along) + axis[segments + 1] * along
        cells += (middles // CELL).astype(np.int64) * scale
    order = np.argsort(cells, kind="stable")
    cells = cells[order]
    starts = np.flatnonzero(run_starts(cells))
    return {
        "cells": cells[starts],
        "cell_starts": np.append(starts, len(cells)).astype(np.int32),
        "cell_segments": segments[order],
    }


def snap(network: Arrays, position: Position) -> Spot | None:
    latitude, longitude = position
    if not (abs(latitude) <= 90 and abs(longitude) <= 180):
        return None
    y, x = latitude * DEGREE, longitude * DEGREE
    narrowing = max(cos(radians(latitude)), 0.01)
    for reach in SEARCH_METRES:
        segments = _segments_near(network, y, x, narrowing, reach)
        if not len(segments):
            continue
        along, metres = _project(network, segments, y, x, narrowing)
        links = network["first_point"].searchsorted(segments, "right") - 1
        scores = _as_if_metres(metres, network["traits"][links])
        scores[metres > reach] = np.inf
        best = scores.argmin()
        if scores[best] <= reach or (reach == SEARCH_METRES[-1] and metres[best] <= reach):
            share = _share(network, links[best], segments[best], along[best], narrowing)
            return Spot(int(links[best]), share, float(metres[best]))
    return None


def _segments_near(network: Arrays, y: float, x: float, narrowing: float, metres: float) -> Array:
    north = (metres + PIECE_METRES / 2) / METRES_PER_UNIT
    columns = (int((x - north / narrowing) // CELL), int((x + north / narrowing) // CELL) + 1)
    rows = range(int((y - north) // CELL), int((y + north) // CELL) + 1)
    bounds = [[row * CELLS_PER_ROW + column for column in columns] for row in rows]
    slices = network["cell_starts"][network["cells"].searchsorted(bounds)].tolist()
    return np.concatenate([network["cell_segments"][start:end] for start, end in slices])


def _project(
    network: Arrays, segments: Array, y: float, x: float, narrowing: float
) -> tuple[Array, Array]:
    """How far along each segment its nearest point is, and how many metres away."""
    ends = np.array([segments, segments + 1], np.intp)
    start, end = (network["x"][ends] - x) * narrowing + 1j * (network["y"][ends] - y)
    step = end - start
    step[step == 0] = 1
    along = (-start / step).real.clip(0, 1)
    return along, abs(start + along * step) * METRES_PER_UNIT


def _as_if_metres(metres: Array, traits: Array) -> Array:
    """A position beside a motorway, or above a tunnel, is more likely a house on a street."""
    closed = traits & (MOTORWAY | TUNNEL) > 0
    if not closed.any():
        return metres.copy()
    times = np.minimum(1 + closed * metres / MOTORWAY_METRES, MOTORWAY_MOST_TIMES)
    return np.asarray(metres * times + (traits & TUNNEL > 0) * TUNNEL_METRES)


def _share(network: Arrays, link: int, segment: int, along: float, narrowing: float) -> float:
    first = int(network["first_point"][link])
    points = slice(first, first + int(network["link_segments"][link]) + 1)
    line = network["x"][points] * narrowing + 1j * network["y"][points]
    steps = (abs(line[1:] - line[:-1]) * METRES_PER_UNIT).tolist()
    before = sum(steps[: segment - first]) + along * steps[segment - first]
    after = sum(steps) - before
    if min(before, after) <= JUNCTION_METRES:
        return 0 if before <= after else 1
    return float(before / (before + after))
