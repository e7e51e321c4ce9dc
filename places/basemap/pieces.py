"""Cuts shapes into small pieces, so that a tile takes only what is near it."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .mercator import Points
from .outlines import LARGEST_RING, split_ring
from .runs import indices_of, offsets_of

LONGEST_PIECE = 32


class Pieces(NamedTuple):
    points: Points
    # For each point, whether it is kept at every zoom, so that neighbouring pieces still meet.
    fixed: NDArray[np.bool_]
    # For each piece: how many points it has, the shape that it is from, and that shape's size.
    counts: NDArray[Any]
    shapes: NDArray[Any]
    sizes: NDArray[Any]


def cut_lines(points: Points, counts: NDArray[Any]) -> Pieces:
    starts = offsets_of(counts)[:-1]
    spans = np.maximum.reduceat(points, starts) - np.minimum.reduceat(points, starts)
    pieces_each = (counts - 2) // LONGEST_PIECE + 1
    shapes = np.repeat(np.arange(len(counts)), pieces_each)
    skipped = indices_of(np.zeros_like(counts), pieces_each) * LONGEST_PIECE
    piece_counts = np.minimum(counts[shapes] - skipped, LONGEST_PIECE + 1)
    cut = points[indices_of(starts[shapes] + skipped, piece_counts)]
    return Pieces(cut, _ends(piece_counts), piece_counts, shapes, spans.max(axis=1)[shapes])


def cut_rings(points: Points, counts: NDArray[Any], *, holes: bool) -> Pieces:
    """Holes turn the other way, so that they cancel their area wherever both are drawn."""
    offsets = offsets_of(counts)
    x, y = (points - np.repeat(points[offsets[:-1]], counts, axis=0)).astype(float).T
    areas = np.add.reduceat(x * np.roll(y, -1) - y * np.roll(x, -1), offsets[:-1]) / 2
    flagged = np.column_stack((points, np.zeros(len(points), np.int32)))
    parts, shapes = [], []
    for shape, area in enumerate(areas.tolist()):
        ring = flagged[offsets[shape] : offsets[shape + 1]]
        ring = ring[::-1] if (area > 0) == holes else ring
        for part in split_ring(ring) if len(ring) > LARGEST_RING else (ring,):
            parts.append(part)
            shapes.append(shape)
    cut = np.concatenate(parts)
    piece_counts = np.array([len(part) for part in parts])
    fixed = _ends(piece_counts) | (cut[:, 2] == 1)
    return Pieces(cut[:, :2], fixed, piece_counts, np.array(shapes), np.sqrt(abs(areas))[shapes])


def _ends(counts: NDArray[Any]) -> NDArray[np.bool_]:
    offsets = offsets_of(counts)
    ends = np.zeros(offsets[-1], bool)
    ends[offsets[:-1]] = ends[offsets[1:] - 1] = True
    return ends
