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

from .legend import FIRST_AREA, MAX_ZOOM, MIN_ZOOM, PLACE_ZOOMS, Feature
from .mercator import WORLD_BITS, position_at
from .runs import indices_of, offsets_of

EXTENT_BITS = 10
EXTENT = 1 << EXTENT_BITS
# Half of the widest road, so that one that passes just outside the tile is drawn too.
MARGIN = EXTENT // 12
NAMES_FROM_ZOOM, REFS_FROM_ZOOM = 14, 10

# These bound the time and the size of a tile, however dense the map is. The pieces and points are
# counted for lines and for areas apart, so that neither crowds out the other.
MOST_PIECES = 1_000
MOST_POINTS_READ = 35_000
MOST_LINE_BYTES, MOST_SHAPE_BYTES = 65_000, 85_000
MOST_PLACES = 16
BYTES_A_SHAPE = 27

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
        pieces = self._pieces(z, x, y)
        is_area = self._arrays["styles"][self._arrays["piece_styles"][pieces], 0] >= FIRST_AREA
        lines, spent = self._shapes(pieces[~is_area], z, x, y, MOST_LINE_BYTES)
        areas, _ = self._shapes(pieces[is_area], z, x, y, MOST_SHAPE_BYTES - spent)
        return {"extent": EXTENT, "shapes": lines + areas, "places": self._places(z, x, y)}

    def _pieces(self, z: int, x: int, y: int) -> NDArray[np.intp]:
        """Those that touch the tile. Comparing every box takes less than a millisecond."""
        west, north, east, south = self._arrays["piece_boxes"]
        size = 1 << (WORLD_BITS - z)
        margin = size * MARGIN // EXTENT
        touches = self._arrays["piece_zooms"] <= z
        touches &= (east >= x * size - margin) & (west <= (x + 1) * size + margin)
        touches &= (south >= y * size - margin) & (north <= (y + 1) * size + margin)
        return np.flatnonzero(touches)

    def _shapes(
        self, pieces: NDArray[np.intp], z: int, x: int, y: int, most_bytes: int
    ) -> tuple[list[list[Any]], int]:
        """The first pieces, as many as fit, and the bytes that they take."""
        arrays = self._arrays
        pieces = pieces[:MOST_PIECES]
        starts = arrays["piece_offsets"][pieces]
        counts = arrays["piece_offsets"][pieces + 1] - starts
        affordable = np.cumsum(counts) <= MOST_POINTS_READ
        pieces, starts, counts = pieces[affordable], starts[affordable], counts[affordable]
        if not len(pieces):
            return [], 0

        indices = indices_of(starts, counts)
        is_needed = arrays["point_zooms"][indices] <= z
        offsets = offsets_of(is_needed)[offsets_of(counts)]
        points = _in_tile(arrays["points"][indices[is_needed]], z, x, y)
        steps = np.diff(points, axis=0, prepend=points[:1])
        steps[offsets[:-1]] = points[offsets[:-1]]

        styles = arrays["styles"][arrays["piece_styles"][pieces]]
        styles[:, 2] *= z >= NAMES_FROM_ZOOM
        styles[:, 3] *= z >= REFS_FROM_ZOOM
        spent = self._json_bytes(steps, offsets, styles)
        fitting = np.count_nonzero(spent[1:] <= most_bytes)
        styles = styles[:fitting]
        texts = {number: self._text(number) for number in set(styles[:, 2:].ravel().tolist())}
        numbers = steps[: offsets[fitting]].ravel().tolist()
        edges = (2 * offsets).tolist()
        shapes = [
            [FEATURE_NAMES[feature], marks, texts[name], texts[ref], numbers[start:end]]
            for (feature, marks, name, ref), start, end in zip(
                styles.tolist(), edges, edges[1:], strict=False
            )
        ]
        return shapes, int(spent[fitting])

    def _json_bytes(
        self, steps: NDArray[Any], offsets: NDArray[Any], styles: NDArray[Any]
    ) -> NDArray[Any]:
        """At most how long the JSON is with no shape, with one, and so on."""
        digits = np.log10(abs(steps) + 0.5).astype(int) + 1
        numbers = offsets_of((digits + (steps < 0) + len(", ")).sum(axis=1))[offsets]
        texts = self._arrays["text_json_bytes"][styles[:, 2:]].sum(axis=1, dtype=int)
        return np.asarray(numbers + offsets_of(BYTES_A_SHAPE + texts))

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
    corner = np.array((x * EXTENT, y * EXTENT))
    return np.asarray((points >> (WORLD_BITS - EXTENT_BITS - z)) - corner)
