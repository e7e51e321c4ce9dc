"""The map's plane: Web Mercator in whole units, of 4 cm at most, from the north-west corner."""

from math import atan, degrees, pi, sinh
from typing import Any

import numpy as np
from numpy.typing import NDArray

from places.geometry import Position

WORLD_BITS = 30
WORLD = 1 << WORLD_BITS
# A tile is 256 pixels wide, so a pixel is one unit at this zoom.
UNIT_ZOOM = WORLD_BITS - 8

Points = NDArray[Any]
"""One row a point, with x and y first."""


def project(longitudes_latitudes: Points) -> NDArray[np.int32]:
    latitudes = np.radians(np.clip(longitudes_latitudes[:, 1], -85, 85))
    points = np.empty((len(latitudes), 2), np.int32)
    points[:, 0] = np.rint((longitudes_latitudes[:, 0] / 360 + 0.5) * WORLD)
    points[:, 1] = np.rint((0.5 - np.arcsinh(np.tan(latitudes)) / (2 * pi)) * WORLD)
    return points


def position_at(x: int, y: int) -> Position:
    return degrees(atan(sinh(pi * (1 - 2 * y / WORLD)))), (x / WORLD - 0.5) * 360


def zoom_where(lengths: NDArray[Any], pixels: float) -> NDArray[np.uint8]:
    """The first zoom at which each length covers so many pixels."""
    zooms = np.ceil(UNIT_ZOOM + np.log2(pixels / np.maximum(lengths, 1e-3)))
    return np.asarray(np.clip(zooms, 0, 255), np.uint8)
