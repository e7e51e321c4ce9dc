"""What a territory is made of. A point is a complex number: metres east, and metres north."""

from cmath import rect
from dataclasses import dataclass, field
from itertools import pairwise
from math import cos, radians
from random import Random
from typing import Any

from places.geometry import Position

from .curves import River

METRES_A_DEGREE = 111_195

Tags = dict[str, str]


@dataclass(eq=False)
class Node:
    """Streets meet where they share a node."""

    at: complex


@dataclass(eq=False)
class Town:
    name: str
    centre: complex
    radii: tuple[float, float]
    angle: float
    postcode: str
    code: str = ""
    dutch: str = ""
    former_code: str = ""
    part_of: "Town | None" = None
    # The ends of its two main streets, where the roads to other towns start.
    gates: list[Node] = field(default_factory=list)

    @property
    def municipality(self) -> "Town":
        return self.part_of or self

    def point(self, local: complex) -> complex:
        """From metres along and across the high street."""
        return self.centre + local * rect(1, radians(self.angle))


@dataclass(eq=False)
class Street:
    town: Town
    nodes: list[Node]
    highway: str = "residential"
    # One of "along" or "across" the high street, "quay", "square" or "country".
    course: str = "along"
    name: str = ""
    dutch: str = ""
    ref: str = ""
    one_way: bool = False

    @property
    def length(self) -> float:
        return sum(abs(b.at - a.at) for a, b in pairwise(self.nodes))


@dataclass
class House:
    street: Street
    number: int
    at: complex
    suffix: str = ""


@dataclass
class Territory:
    # Its part of territory.yaml.
    region: dict[str, Any]
    random: Random
    river: River
    railway: list[complex]
    towns: dict[str, Town] = field(default_factory=dict)
    streets: list[Street] = field(default_factory=list)
    houses: list[House] = field(default_factory=list)
    areas: list[tuple[Tags, list[complex]]] = field(default_factory=list)
    landmarks: list[tuple[Tags, complex]] = field(default_factory=list)

    def point(self, latitude: float, longitude: float) -> complex:
        south, west = self.region["origin"]
        return complex((longitude - west) * cos(radians(south)), latitude - south) * METRES_A_DEGREE

    def position(self, point: complex) -> Position:
        south, west = self.region["origin"]
        degrees = point / METRES_A_DEGREE
        return round(south + degrees.imag, 6), round(west + degrees.real / cos(radians(south)), 6)
