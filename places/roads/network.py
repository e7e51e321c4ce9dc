"""Travel times by road."""

from collections.abc import Sequence
from functools import partial
from math import inf
from threading import Lock

import numpy as np
from cachetools import LRUCache, cached

from ..arrays import Arrays
from ..geometry import Position, metres
from .driving import Trait
from .hubs import HubSearch, HubTimes
from .links import Links, spread
from .shapes import Array
from .snapping import Spot, snap

# Between a position and its road: a drive, a yard or a track that the map does not have.
OFF_ROAD_METRES_A_SECOND = 15 / 3.6
CACHED_SEARCH_BYTES = 12_000_000
CACHED_POSITIONS = 4096
FORWARD, BACKWARD = Trait.FORWARD.value, Trait.BACKWARD.value

# Seconds, by junction.
Times = Array | HubTimes


class Network:
    """One search from the case gives the times of all units. Threads may share an instance."""

    def __init__(self, arrays: Arrays) -> None:
        self._links = Links(*(arrays[name] for name in Links._fields))
        self._hubs = HubSearch(arrays) if "hubs" in arrays else None
        self._graphs = {
            outward: self._links.graph(int(arrays["junctions"][0]), outward=outward)
            for outward in (() if self._hubs else (True, False))
        }
        self._snap = cached(LRUCache(CACHED_POSITIONS), lock=Lock())(partial(snap, arrays))
        self._searches: LRUCache[tuple[Position, bool], Times] = LRUCache(
            CACHED_SEARCH_BYTES, getsizeof=lambda times: times.nbytes + 1000
        )
        # Held during a search too, so that only one thread at a time has working copies.
        self._lock = Lock()

    def seconds_to(self, target: Position, origins: Sequence[Position]) -> list[int | None]:
        """From each origin. None if a point is far from any road, or no road links the two."""
        return self._seconds(target, origins, outward=False)

    def seconds_from(self, origin: Position, targets: Sequence[Position]) -> list[int | None]:
        """To each target. None if a point is far from any road, or no road links the two."""
        return self._seconds(origin, targets, outward=True)

    def reaches(self, position: Position) -> bool:
        """Whether a road is near enough for a route to start or end there."""
        return self._snap(_plain(position)) is not None

    def _seconds(
        self, centre: Position, others: Sequence[Position], outward: bool
    ) -> list[int | None]:
        centre = _plain(centre)
        here = self._snap(centre)
        if here is None or not others:
            return [0 if _plain(other) == centre else None for other in others]
        times = self._times(centre, here, outward)

        def seconds(other: Position) -> int | None:
            if (there := self._snap(other)) is None:
                return None
            ends = self._ends(there, leaving=not outward)
            on_road = min(float(times[junction]) + rest for junction, rest in ends)
            off_road = here.metres_off_road + there.metres_off_road
            if here.link == there.link:
                start, end = (here, there) if outward else (there, here)
                on_road = min(on_road, self._along(here.link, start.share, end.share))
                # Two points in one field or yard: there is no need to go back to the road.
                if (direct := metres(centre, other)) <= off_road:
                    on_road, off_road = 0, direct
            return None if on_road == inf else round(on_road + off_road / OFF_ROAD_METRES_A_SECOND)

        return [seconds(_plain(other)) for other in others]

    def _times(self, centre: Position, spot: Spot, outward: bool) -> Times:
        with self._lock:
            times = self._searches.get((centre, outward))
            if times is None:
                seeds, seconds = map(np.array, zip(*self._ends(spot, outward), strict=True))
                if self._hubs:
                    times = self._hubs.search(centre, seeds, seconds, outward)
                else:
                    times = spread(self._graphs[outward], seeds, seconds)
                self._searches[centre, outward] = times
            return times

    def _ends(self, spot: Spot, leaving: bool) -> list[tuple[int, float]]:
        """The junctions by which a spot is left or reached, and the seconds between."""
        ends = []
        for junctions, end in ((self._links.tail, 0), (self._links.head, 1)):
            shares = (spot.share, end) if leaving else (end, spot.share)
            if (seconds := self._along(spot.link, *shares)) < inf:
                ends.append((int(junctions[spot.link]), seconds))
        return ends

    def _along(self, link: int, start: float, end: float) -> float:
        direction = FORWARD if end > start else BACKWARD
        if start != end and not int(self._links.traits[link]) & direction:
            return inf
        return abs(end - start) * float(self._links.seconds[link])


def _plain(position: Position) -> Position:
    """Positions that come from JSON or a database may be lists, or hold decimals."""
    return float(position[0]), float(position[1])
