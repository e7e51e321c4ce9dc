from typing import NamedTuple

from .geometry import Position


class Marker(NamedTuple):
    """Something that a page shows on its map. One with no position is left out."""

    key: str
    # A class of places/map.css.
    kind: str
    position: Position | None
    text: str
    title: str
    # CSS variables, as for `data-style`.
    style: str = ""
    # In metres.
    radius: int | None = None
