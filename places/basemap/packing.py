"""Turns a sketch into the arrays that tiles are cut from.

`points` holds every piece end to end, with `point_zooms` beside it. The other arrays have one row
a piece, a style, a text or a place. Pieces and places come in order of importance.
"""

import json
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from places.arrays import Arrays

from .legend import FIRST_AREA, FIRST_ZOOM, MAX_ZOOM, PLACE_ZOOMS, Feature, Mark, Style
from .mercator import WORLD, Points, project, zoom_where
from .outlines import POINT_BYTES, Line, join, points_of
from .pieces import Pieces, cut_lines, cut_rings
from .runs import indices_of, offsets_of
from .simplifying import first_zooms
from .sketch import Place, Shapes, Sketch

BUDGET_BYTES = 33_000_000
BYTES_A_POINT, BYTES_A_PIECE = 9, 25
BATCH_POINTS = 100_000
# Over budget, the finest bends are given up, but never those that show at this zoom.
COARSEST_ZOOM = 15
SMALLEST_AREA_PIXELS = 3

Cutter = Callable[[Points, NDArray[Any]], Pieces]


def pack_sketch(sketch: Sketch) -> Arrays:
    """Empties the sketch as it goes, to save memory."""
    building = Style(Feature.BUILDING)
    sketch.rings[building] = sketch.buildings or {}
    styles = list(dict.fromkeys((*sketch.lines, *sketch.rings)))
    numbers = {style: number for number, style in enumerate(styles)}
    texts = {"": 0}
    style_rows = [
        (style.feature, style.marks, _number(texts, style.name), _number(texts, style.ref))
        for style in styles
    ]
    arrays: Arrays = {"styles": np.array(style_rows, np.int32), **_places(sketch.places, texts)}
    encoded = [text.encode() for text in texts]
    arrays["texts"] = np.frombuffer(b"".join(encoded), np.uint8)
    arrays["text_offsets"] = offsets_of(np.array([len(text) for text in encoded])).astype(np.int32)
    arrays["text_json_bytes"] = np.array([len(json.dumps(text)) for text in texts], np.uint16)

    batches = [
        _simplify(cutter, batch)
        for shapes, cutter in (
            (sketch.lines, cut_lines),
            (sketch.rings, partial(cut_rings, holes=False)),
            (sketch.holes, partial(cut_rings, holes=True)),
        )
        for batch in _batches(_drain(shapes, numbers))
    ] or [_nothing()]
    pieces = {key: np.concatenate([batch.pop(key) for batch in batches]) for key in _nothing()}
    room = BUDGET_BYTES - sum(array.nbytes for array in arrays.values())
    arrays |= _arrange(pieces, arrays["styles"][pieces["styles"], 0], room)
    arrays["bounds"] = _bounds(arrays)
    return arrays


def _number(texts: dict[str, int], text: str) -> int:
    return texts.setdefault(text, len(texts))


def _places(places: set[Place], texts: dict[str, int]) -> Arrays:
    kinds = list(PLACE_ZOOMS)
    ranked = sorted(places, key=lambda place: (kinds.index(place.kind), -place.population, place))
    points = project(np.array([(p.longitude, p.latitude) for p in ranked]).reshape(-1, 2))
    rows = [(kinds.index(p.kind), _number(texts, p.name), *PLACE_ZOOMS[p.kind]) for p in ranked]
    return {"place_points": points, "places": np.array(rows, np.int32).reshape(-1, 4)}


def _drain(shapes: Shapes, numbers: dict[Style, int]) -> Iterator[tuple[int, Line]]:
    while shapes:
        style, found = shapes.popitem()
        lines: Iterable[Line] = found
        if style.feature < FIRST_AREA:
            # Whole roads simplify better than the short ways that they are mapped as.
            directed = bool(style.marks & Mark.ONE_WAY.value) or style.feature is Feature.COAST
            lines = join(list(found), directed=directed)
        yield from ((numbers[style], line) for line in lines)


def _batches(shapes: Iterable[tuple[int, Line]]) -> Iterator[list[tuple[int, Line]]]:
    batch, size = [], 0
    for shape in shapes:
        batch.append(shape)
        size += len(shape[1]) // POINT_BYTES
        if size >= BATCH_POINTS:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _simplify(cutter: Cutter, batch: list[tuple[int, Line]]) -> Arrays:
    styles, lines = zip(*batch, strict=True)
    counts = np.array([len(line) // POINT_BYTES for line in lines])
    pieces = cutter(project(points_of(b"".join(lines))), counts)
    return {
        "points": pieces.points,
        "point_zooms": first_zooms(pieces.points, pieces.fixed),
        "counts": pieces.counts,
        "styles": np.array(styles, np.int32)[pieces.shapes],
        "sizes": pieces.sizes,
    }


def _nothing() -> Arrays:
    return {
        "points": np.empty((0, 2), np.int32),
        "point_zooms": np.empty(0, np.uint8),
        "counts": np.empty(0, np.int64),
        "styles": np.empty(0, np.int32),
        "sizes": np.empty(0),
    }


def _arrange(pieces: Arrays, features: NDArray[Any], room: int) -> Arrays:
    """Puts the pieces in order, without the detail that there is no room for."""
    counts, sizes, point_zooms = pieces["counts"], pieces["sizes"], pieces["point_zooms"]
    starts = offsets_of(counts)[:-1]
    is_area = features >= FIRST_AREA
    zooms = np.array([FIRST_ZOOM[feature] for feature in Feature], np.uint8)[features]
    zooms[is_area] = np.maximum(zooms[is_area], zoom_where(sizes[is_area], SMALLEST_AREA_PIXELS))

    def weight(kept: NDArray[np.bool_], finest: int) -> int:
        points = np.count_nonzero(np.repeat(kept, counts) & (point_zooms <= finest))
        return int(points * BYTES_A_POINT + np.count_nonzero(kept) * BYTES_A_PIECE)

    kept, finest = zooms <= MAX_ZOOM, MAX_ZOOM
    if weight(kept, finest) > room:
        kept &= features != Feature.BUILDING
    while weight(kept, finest) > room and finest > COARSEST_ZOOM:
        finest -= 1

    order = np.lexsort((-sizes, features))
    order = order[kept[order]]
    indices = indices_of(starts[order], counts[order])
    is_needed = point_zooms[indices] <= finest
    offsets = offsets_of(is_needed)[offsets_of(counts[order])]
    indices = indices[is_needed]
    points = pieces["points"][indices]
    corners = [extreme.reduceat(points, offsets[:-1]) for extreme in (np.minimum, np.maximum)]
    return {
        "points": points,
        "point_zooms": point_zooms[indices],
        "piece_offsets": offsets.astype(np.int32),
        "piece_styles": pieces["styles"][order],
        "piece_zooms": zooms[order],
        # West, north, east and south, each in a row of its own, which is quicker to compare.
        "piece_boxes": np.ascontiguousarray(np.hstack(corners).T),
    }


def _bounds(arrays: Arrays) -> NDArray[np.int32]:
    """Around the roads. An extract also holds far ends of ferries, rivers and stray nodes."""
    features = arrays["styles"][arrays["piece_styles"], 0]
    is_road = ~np.isin(features, (Feature.COAST, Feature.RIVER, Feature.STREAM, Feature.RAIL))
    is_road &= features < FIRST_AREA
    points = arrays["points"]
    if is_road.any():
        points = points[np.repeat(is_road, np.diff(arrays["piece_offsets"]))]
    if not len(points):
        points = arrays["place_points"]
    if not len(points):
        return np.full((2, 2), WORLD // 2, np.int32)
    low = np.quantile(points, 0.01, axis=0, method="higher")
    high = np.quantile(points, 0.99, axis=0, method="lower")
    margin = abs(high - low).max() / 2
    near = points[((points >= low - margin) & (points <= high + margin)).all(axis=1)]
    near = near if len(near) else points
    return np.array((near.min(axis=0), near.max(axis=0)), np.int32)
