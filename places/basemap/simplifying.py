"""Douglas and Peucker's simplification, done once for every zoom."""

import numpy as np
from numpy.typing import NDArray

from .mercator import Points, zoom_where
from .runs import indices_of

TOLERANCE_PIXELS = 0.4


def first_zooms(points: Points, fixed: NDArray[np.bool_]) -> NDArray[np.uint8]:
    """The zoom from which each point is needed. The ends of each shape must be `fixed`."""
    plane = points[:, 0] + 1j * points[:, 1]
    zooms = np.where(fixed, 0, 255).astype(np.uint8)
    kept = np.flatnonzero(fixed)
    starts, ends = kept[:-1], kept[1:]
    while (is_open := ends - starts > 1).any():
        starts, ends = starts[is_open], ends[is_open]
        counts = ends - starts - 1
        inner = indices_of(starts + 1, counts)
        span = np.repeat(np.arange(len(starts)), counts)
        chord = (plane[ends] - plane[starts])[span]
        reach = plane[inner] - plane[starts][span]
        along = (reach * chord.conj()).real / np.maximum(abs(chord) ** 2, 1)
        distances = abs(reach - np.clip(along, 0, 1) * chord)

        greatest = np.maximum.reduceat(distances, np.cumsum(counts) - counts)
        ties = np.flatnonzero(distances == greatest[span])
        farthest = inner[ties[np.diff(span[ties], prepend=-1) > 0]]
        # A point is never shown before the two between which it was measured.
        zooms[farthest] = np.maximum(
            zoom_where(greatest, TOLERANCE_PIXELS), np.maximum(zooms[starts], zooms[ends])
        )
        bent = greatest > 1
        starts = np.concatenate((starts[bent], farthest[bent]))
        ends = np.concatenate((farthest[bent], ends[bent]))
    return zooms
