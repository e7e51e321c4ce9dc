"""Positions, as latitude and longitude in degrees, and the distances between them."""

from math import asin, cos, radians, sin, sqrt

EARTH_DIAMETER_KM = 12_742

Position = tuple[float, float]


def is_no_fix(latitude: object, longitude: object) -> bool:
    """A phone that does not know where it is reports 0, 0."""
    return all(isinstance(n, int | float) and abs(n) < 0.01 for n in (latitude, longitude))


def position_of(latitude: float | None, longitude: float | None) -> Position | None:
    if latitude is None or longitude is None or is_no_fix(latitude, longitude):
        return None
    return latitude, longitude


def metres(one: Position, other: Position) -> float:
    """In a straight line."""
    lat1, lon1, lat2, lon2 = map(radians, (*one, *other))
    half = sin((lat2 - lat1) / 2) ** 2 + cos(lat1) * cos(lat2) * sin((lon2 - lon1) / 2) ** 2
    return 1000 * EARTH_DIAMETER_KM * asin(min(sqrt(half), 1))


def kilometres(one: Position | None, other: Position | None) -> float | None:
    """In a straight line, where both are known."""
    return None if one is None or other is None else metres(one, other) / 1000
