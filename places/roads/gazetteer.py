"""The entries of an extract, made as they are asked for."""

from collections.abc import Iterator

import numpy as np

from ..entries import Defibrillator, Entry, Kind
from .crossroads import are_one_road, find_crossroads
from .shapes import DEGREE, MISSING, Array, Nodes, Points, run_starts
from .survey import Survey
from .towns import Towns


class Gazetteer:
    def __init__(self, survey: Survey, nodes: Nodes) -> None:
        self._survey, self._nodes = survey, nodes
        outlines = _located(survey.outlines.points(nodes), nodes)
        self._y, self._x = _centres(outlines, nodes, len(survey.outlines))

    def __iter__(self) -> Iterator[Entry]:
        towns = Towns(self._survey, self._nodes, self._y, self._x)
        yield from self._features(towns)
        points = _located(self._survey.road_shapes.points(self._nodes), self._nodes)
        yield from self._streets(points, towns)
        yield from self._crossroads(points, towns)

    def defibrillators(self) -> list[Defibrillator]:
        return [
            Defibrillator(*_degrees(self._y[outline], self._x[outline]), description, hours)
            for outline, description, hours in self._survey.defibrillators
            if self._y[outline] != MISSING
        ]

    def _features(self, towns: Towns) -> Iterator[Entry]:
        features = [each for each in self._survey.features if self._y[each.outline] != MISSING]
        outlines = np.array([each.outline for each in features], int)
        ys, xs = self._y[outlines], self._x[outlines]
        # Outside any known boundary, a town is in itself, whatever addresses lie near.
        cities = [each.names if each.is_municipality else each.city for each in features]
        for each, y, x, town in zip(features, ys, xs, towns.of(ys, xs, cities), strict=True):
            names = each.names
            if each.kind is Kind.ADDRESS:
                names = self._survey.bilingual.get(names[0], names)
            yield Entry(each.kind, names, *_degrees(y, x), each.number, town, each.postcode)

    def _streets(self, points: Points, towns: Towns) -> Iterator[Entry]:
        shapes, ys, xs = _middles(points, self._nodes)
        for shape, y, x, town in zip(shapes, ys, xs, towns.of(ys, xs), strict=True):
            if names := self._survey.roads[shape].names:
                yield Entry(Kind.STREET, names, *_degrees(y, x), towns=town)

    def _crossroads(self, points: Points, towns: Towns) -> Iterator[Entry]:
        names, ones, others, ys, xs = find_crossroads(self._survey.roads, points, self._nodes)
        for one, other, y, x, town in zip(ones, others, ys, xs, towns.of(ys, xs), strict=True):
            if not are_one_road(names[one], names[other]):
                yield Entry(
                    Kind.CROSSROADS, names[one], *_degrees(y, x), towns=town, crossing=names[other]
                )


def _degrees(y: int, x: int) -> tuple[float, float]:
    return int(y) / DEGREE, int(x) / DEGREE


def _located(points: Points, nodes: Nodes) -> Points:
    known = nodes.y[points.node] != MISSING
    return Points(points.shape[known], points.node[known])


def _centres(points: Points, nodes: Nodes, count: int) -> Array:
    """The middle of the box around each outline, as a row of y and a row of x."""
    centres = np.full((2, count), MISSING, np.int32)
    starts = np.flatnonzero(run_starts(points.shape))
    for centre, axis in zip(centres, (nodes.y, nodes.x), strict=True):
        values = axis[points.node]
        low, high = np.minimum.reduceat(values, starts), np.maximum.reduceat(values, starts)
        centre[points.shape[starts]] = (low.astype(np.int64) + high) // 2
    return centres


def _middles(points: Points, nodes: Nodes) -> tuple[Array, Array, Array]:
    """Each road, and a point that lies on it: the centre of a bend would not."""
    starts = np.flatnonzero(run_starts(points.shape))
    ends = np.append(starts[1:], len(points.shape)) - 1
    before, after = points.node[(starts + ends) // 2], points.node[(starts + ends + 1) // 2]
    y, x = ((axis[before].astype(np.int64) + axis[after]) // 2 for axis in (nodes.y, nodes.x))
    return points.shape[starts], y, x
