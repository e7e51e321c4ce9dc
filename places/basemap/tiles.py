"""Cuts vector tiles from the arrays of a drawing.

A tile is `{"extent": 1024, "shapes": [...], "places": [...]}`, measured from its north-west corner.
A shape is `[feature, marks, name, ref, [x, y, dx, dy, ...]]` and may reach beyond the tile.
A place is `[kind, name, x, y]`.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from places.arrays import Arrays
from places.geometry import Position

from .legend import MAX_ZOOM, MIN_ZOOM, PLACE_ZOOMS, Feature
from .mercator import WORLD_BITS, position_at
from .runs import indices_of, offsets_of

EXTENT_BITS = 10
EXTENT = 1 << EXTENT_BITS
# Half of the widest road, so that one that passes just outside the tile is drawn too.
MARGIN = EXTENT // 12
NAMES_FROM_ZOOM, REFS_FROM_ZOOM = 14, 10

# These bound the time and the size of a tile, however dense the map is.
MOST_PIECES = 2_000
MOST_POINTS_READ = 80_000
MOST_SHAPE_BYTES = 85_000
MOST_PLACES = 16
BYTES_A_SHAPE = 31

FEATURE_NAMES = [feature.name.lower() for feature in Feature]
PLACE_KINDS = list(PLACE_ZOOMS)


class Drawing:
    """Only reads its arrays, so threads can share it."""

    def __init__(self, arrays: Arrays) -> None:
        self._arrays = arrays

    @property
    def bounds(self) -> tuple[Position, Position]:
        """The south-west and north-east corners."""
        (west, north), (east, south) = self._arrays["bounds"].tolist()
        return position_at(west, south), position_at(east, north)

    def tile(self, z: int, x: int, y: int) -> dict[str, Any]:
        if not (MIN_ZOOM <= z <= MAX_ZOOM and 0 <= x < 1 << z and 0 <= y < 1 << z):
            return {"extent": EXTENT, "shapes": [], "places": []}
        return {"extent": EXTENT, "shapes": self._shapes(z, x, y), "places": self._places(z, x, y)}

    def _pieces(self, z: int, x: int, y: int) -> NDArray[np.intp]:
        """Those that touch the tile. Comparing every box takes less than a millisecond."""
        west, north, east, south = self._arrays["piece_boxes"]
        size = 1 << (WORLD_BITS - z)
        margin = size * MARGIN // EXTENT
        touches = self._arrays["piece_zooms"] <= z
        touches &= (east >= x * size - margin) & (west <= (x + 1) * size + margin)
        touches &= (south >= y * size - margin) & (north <= (y + 1) * size + margin)
        return np.flatnonzero(touches)[:MOST_PIECES]

    def _shapes(self, z: int, x: int, y: int) -> list[list[Any]]:
        arrays = self._arrays
        pieces = self._pieces(z, x, y)
        starts = arrays["piece_offsets"][pieces]
        counts = arrays["piece_offsets"][pieces + 1] - starts
        affordable = np.cumsum(counts) <= MOST_POINTS_READ
        pieces, starts, counts = pieces[affordable], starts[affordable], counts[affordable]
        if not len(pieces):
            return []

        indices = indices_of(starts, counts)
        is_needed = arrays["point_zooms"][indices] <= z
        offsets = offsets_of(is_needed)[offsets_of(counts)]
        points = _in_tile(arrays["points"][indices[is_needed]], z, x, y)
        steps = np.diff(points, axis=0, prepend=points[:1])
        steps[offsets[:-1]] = points[offsets[:-1]]

        styles = arrays["styles"][arrays["piece_styles"][pieces]]
        styles[:, 2] *= z >= NAMES_FROM_ZOOM
        styles[:, 3] *= z >= REFS_FROM_ZOOM
        fitting = np.count_nonzero(self._json_bytes(steps, offsets, styles) <= MOST_SHAPE_BYTES)
        styles = styles[:fitting]
        texts = {number: self._text(number) for number in np.unique(styles[:, 2:]).tolist()}
        numbers = steps[: offsets[fitting]].ravel().tolist()
        edges = (2 * offsets).tolist()
        return [
            [FEATURE_NAMES[feature], marks, texts[name], texts[ref], numbers[start:end]]
            for (feature, marks, name, ref), start, end in zip(
                styles.tolist(), edges, edges[1:], strict=False
            )
        ]

    def _json_bytes(
        self, steps: NDArray[Any], offsets: NDArray[Any], styles: NDArray[Any]
    ) -> NDArray[Any]:
        """At most how long the JSON is after each shape, with spaces and escaped accents."""
        digits = np.log10(abs(steps) + 0.5).astype(int) + 1
        numbers = offsets_of((digits + (steps < 0) + 2).sum(axis=1))[offsets[1:]]
        text_offsets, texts = self._arrays["text_offsets"], styles[:, 2:]
        text_bytes = (text_offsets[texts + 1] - text_offsets[texts]).sum(axis=1)
        return np.asarray(numbers + np.cumsum(BYTES_A_SHAPE + 3 * text_bytes))

    def _places(self, z: int, x: int, y: int) -> list[list[Any]]:
        places = self._arrays["places"]
        shown = np.flatnonzero((places[:, 2] <= z) & (z <= places[:, 3]))
        points = _in_tile(self._arrays["place_points"][shown], z, x, y)
        inside = np.flatnonzero(((points >= 0) & (points < EXTENT)).all(axis=1))[:MOST_PLACES]
        return [
            [PLACE_KINDS[kind], self._text(name), *point]
            for (kind, name, _, _), point in zip(
                places[shown[inside]].tolist(), points[inside].tolist(), strict=True
            )
        ]

    def _text(self, number: int) -> str:
        start, end = self._arrays["text_offsets"][number : number + 2].tolist()
        return self._arrays["texts"][start:end].tobytes().decode()


def _in_tile(points: NDArray[Any], z: int, x: int, y: int) -> NDArray[Any]:
    """Every tile rounds a point the same way, so the browser can join streets across tiles."""
    return (points >> (WORLD_BITS - EXTENT_BITS - z)) - np.array((x * EXTENT, y * EXTENT))
