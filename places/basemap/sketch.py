"""What has been read from the extracts so far."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from .legend import Style
from .outlines import Line


class Place(NamedTuple):
    kind: str
    name: str
    longitude: float
    latitude: float
    population: int


Shapes = defaultdict[Style, dict[Line, None]]
"""Each inner dict is an ordered set, so that what two extracts share is drawn once."""


@dataclass
class Sketch:
    lines: Shapes = field(default_factory=lambda: defaultdict(dict))
    rings: Shapes = field(default_factory=lambda: defaultdict(dict))
    holes: Shapes = field(default_factory=lambda: defaultdict(dict))
    places: set[Place] = field(default_factory=set)
    # None once there are too many to keep.
    buildings: dict[Line, None] | None = field(default_factory=dict)
