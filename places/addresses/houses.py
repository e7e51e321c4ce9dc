"""The points of each street: find a number, the point nearest a position, or a crossroads."""

from math import cos, radians
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from places.arrays import Arrays
from places.geometry import Position

from .merging import Rows
from .numbers import shortened, value_of
from .plane import METRES_PER_MILLIONTH, MILLIONTHS, Column, combined, flatten
from .records import Lists, pack_records

# All in metres.
_NEAREST_WITHIN = 2_000
_NEXT_DOOR = 200
_CORNER_HOUSES = 60
# An address is named rather than a street or a place, unless it is this much farther.
_ADDRESS_PREFERRED = 250

# A house on the same side is taken, unless one opposite is closer by this many numbers.
_SAME_SIDE_PREFERRED = 20
_OUTLIERS = 0.001
# The points are also sorted by strips of latitude, of about 200 m, and then by longitude.
_STRIP = 2_000


class House(NamedTuple):
    feature: int
    # Blank for a point of a street or a place that has no number.
    number: str
    postcode: str
    locality: str
    latitude: int
    longitude: int


def pack_houses(rows: Rows, feature: Column, locality: Column, features: int) -> Arrays:
    # The register's rows come first, so its position wins for a number that both have.
    keep = rows.number == 0
    keep[np.unique(combined(feature, rows.number), return_index=True)[1]] = True
    kept = np.flatnonzero(keep & (rows.kinds < 2)) if len(keep) else np.flatnonzero(keep)
    values = np.array([value_of(number) for number in rows.numbers], np.int32)
    kept = kept[np.lexsort((values[rows.number[kept]], feature[kept]))]
    latitude, longitude = rows.latitude[kept], rows.longitude[kept]
    starts = np.searchsorted(feature[kept], np.arange(features + 1))

    boxes = np.zeros((features, 4), np.int32)
    filled = np.flatnonzero(np.diff(starts))
    for side, column in enumerate((latitude, longitude) if len(kept) else ()):
        boxes[filled, side] = np.minimum.reduceat(column, starts[filled])
        boxes[filled, side + 2] = np.maximum.reduceat(column, starts[filled])
    pairs = np.sort(feature[rows.crossroads], axis=1).astype(np.int64)
    for streets in pairs.T:
        np.minimum.at(boxes[:, :2], streets, rows.crossroads_at)
        np.maximum.at(boxes[:, 2:], streets, rows.crossroads_at)

    keys = pairs[:, 0] * features + pairs[:, 1]
    order = np.argsort(keys, kind="stable")
    by_strip = np.lexsort((longitude, latitude // _STRIP))
    strips, strip_starts = np.unique(latitude[by_strip] // _STRIP, return_index=True)
    return {
        "house_starts": starts,
        "house_number": _narrow(rows.number[kept]),
        "house_postcode": _narrow(rows.postcode[kept]),
        "house_locality": _narrow(locality[kept]),
        "house_latitude": latitude,
        "house_longitude": longitude,
        "number_values": values,
        "boxes": boxes,
        "by_strip": by_strip.astype(np.int32),
        "strips": strips,
        "strip_starts": np.append(strip_starts, len(kept)),
        "crossroads": keys[order],
        "crossroads_at": rows.crossroads_at[order],
        "bounds": _bounds(rows.latitude, rows.longitude),
        **pack_records("numbers", rows.numbers),
        **pack_records("postcodes", rows.postcodes),
    }


def _narrow(column: Column) -> Column:
    return column.astype(np.min_scalar_type(column.max(initial=0)))


def _bounds(latitude: Column, longitude: Column) -> Column:
    """Around the points, leaving out the few that lie far from all the others."""
    points: Column = np.column_stack([latitude, longitude]) / MILLIONTHS
    if not len(points):
        return points
    ordered = np.sort(points, axis=0)
    few = max(int(len(points) * _OUTLIERS), 1 if len(points) >= 5 else 0)
    low, high = ordered[few], ordered[-1 - few]
    margin = (high - low) / 2 + 0.05
    near = points[((points >= low - margin) & (points <= high + margin)).all(axis=1)]
    return np.array([near.min(axis=0), near.max(axis=0)])


class Houses:
    def __init__(self, arrays: Arrays) -> None:
        self._arrays = arrays
        self._starts = arrays["house_starts"]
        self._number = arrays["house_number"]
        self._latitude, self._longitude = arrays["house_latitude"], arrays["house_longitude"]
        self._numbers, self._postcodes = Lists(arrays, "numbers"), Lists(arrays, "postcodes")
        self._localities = Lists(arrays, "localities")

    def find(self, street: int, number: str) -> tuple[House | None, bool]:
        """The house with that number and True, or else its closest neighbour and False."""
        first, stop = self._starts[street : street + 2]
        values = self._arrays["number_values"][self._number[first:stop]]
        wanted = value_of(number)
        same = [self._house(first + index) for index in np.flatnonzero(values == wanted)[:50]]
        for spell in (str, shortened):
            for house in same:
                if spell(house.number) == spell(number):
                    return house, True
        if same and wanted:
            return min(same, key=lambda house: len(house.number)), False
        numbered = np.flatnonzero(values)
        if not len(numbered):
            return None, False
        gaps = np.abs(values[numbered] - wanted)
        return self._house(
            first + numbered[(gaps + gaps % 2 * _SAME_SIDE_PREFERRED).argmin()]
        ), False

    def nearest(self, position: Position) -> House | None:
        for reach in (_NEXT_DOOR, _NEAREST_WITHIN):
            found, distances = self._within(position, reach + _ADDRESS_PREFERRED)
            costs = distances + (self._number[found] == 0) * _ADDRESS_PREFERRED
            costs[distances > _NEAREST_WITHIN] = np.inf
            if len(found) and costs.min() <= reach + _ADDRESS_PREFERRED:
                return self._house(found[costs.argmin()])
        return None

    def may_meet(self, these: Column, those: Column) -> Column:
        """For each pair of features, whether their bounding boxes come close."""
        boxes = self._arrays["boxes"]
        margin = round(2 * _CORNER_HOUSES / METRES_PER_MILLIONTH)
        close: Column = these[:, None] != those
        for low, high in ((0, 2), (1, 3)):
            close &= boxes[these, low][:, None] <= boxes[those, high] + margin
            close &= boxes[these, high][:, None] >= boxes[those, low] - margin
        return close

    def crossroads(self, street: int, other: int) -> list[tuple[int, int]]:
        """Where two streets meet on the map, or else between their two closest houses."""
        key = min(street, other) * (len(self._starts) - 1) + max(street, other)
        first, stop = np.searchsorted(self._arrays["crossroads"], [key, key + 1])
        if stop > first:
            return [
                (north, east) for north, east in self._arrays["crossroads_at"][first:stop].tolist()
            ]
        these, those = (np.arange(*self._starts[one : one + 2]) for one in (street, other))
        these, those = these[self._number[these] > 0], those[self._number[those] > 0]
        if not len(these) or not len(those):
            return []
        around = self._latitude[these[0]]
        here, there = (
            flatten(self._latitude[n], self._longitude[n], around) for n in (these, those)
        )
        distances, closest = KDTree(there).query(here)
        if distances.min() > _CORNER_HOUSES:
            return []
        pair = [these[distances.argmin()], those[closest[distances.argmin()]]]
        return [(int(self._latitude[pair].mean()), int(self._longitude[pair].mean()))]

    def _within(self, position: Position, metres: float) -> tuple[Column, Column]:
        """The points in a square around a position, and their distances."""
        north, east = (degrees * MILLIONTHS for degrees in position)
        narrowing = max(cos(radians(position[0])), 0.01)
        reach = metres / METRES_PER_MILLIONTH
        limits = [(north - reach) // _STRIP, (north + reach) // _STRIP + 1]
        first, stop = self._arrays["strip_starts"][np.searchsorted(self._arrays["strips"], limits)]
        found = self._arrays["by_strip"][first:stop]
        found = found[np.abs(self._longitude[found] - east) <= reach / narrowing]
        offsets = self._latitude[found] - north, (self._longitude[found] - east) * narrowing
        return found, np.hypot(*offsets) * METRES_PER_MILLIONTH

    def _house(self, index: int) -> House:
        return House(
            feature=int(self._starts.searchsorted(index, "right")) - 1,
            number=self._numbers.record(int(self._number[index])),
            postcode=self._postcodes.record(int(self._arrays["house_postcode"][index])),
            locality=self._localities.record(int(self._arrays["house_locality"][index])),
            latitude=int(self._latitude[index]),
            longitude=int(self._longitude[index]),
        )
