"""Times on a network too large to search whole.

The junctions around the case are searched exactly. Beyond them, a route goes from hub to hub:
these are the junctions of the fastest roads, and one more in each small area. Every time is that
of a route that exists, so it may be too long but is never too short.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import connected_components, dijkstra

from ..arrays import Arrays
from ..geometry import Position
from .driving import Trait
from .links import Links, spread
from .shapes import DEGREE, Array, distinct, metres_between, ranges, run_starts

# Up to here, a search of the whole network is quick enough.
EXACT_JUNCTIONS = 120_000
NEAR_JUNCTIONS = 50_000
FAST_HUBS = 35_000
SCATTERED_HUBS = 15_000
# The side of an area, about 550 m from north to south.
AREA = DEGREE // 200
# Times to and from a hub are kept in whole seconds, to halve their size.
LONGEST_ACCESS = np.iinfo(np.uint16).max


def area_of(y: Array, x: Array, side: float = AREA) -> Array:
    return np.asarray((y // side).astype(np.int64) * 2**32 + (x // side).astype(np.int64))


def build_hubs(links: Links, metres: Array, part: Array, y: Array, x: Array) -> Arrays:
    """`part`, `y` and `x` describe the junctions, which are sorted by area."""
    hubs = _choose(links, metres, part, y, x)
    while True:
        leaving, arriving = (_nearest(links, len(part), hubs, outward) for outward in (True, False))
        between = _between(links, len(hubs), leaving, arriving)
        # One-way streets can leave a hub cut off from the others. Do without it, and try again.
        connected = _connected(between, part[hubs])
        if connected.all():
            break
        hubs = hubs[connected]
    starts = np.flatnonzero(run_starts(area_of(y, x)))
    arrays = {
        "hubs": hubs,
        **{f"hub_{name}": column for name, column in between._asdict().items()},
        "area_starts": np.append(starts, len(y)),
        "area_y": y[starts],
        "area_x": x[starts],
    }
    for name, (hub, seconds) in (("from", leaving), ("to", arriving)):
        arrays[f"{name}_hub"] = hub.astype(np.min_scalar_type(len(hubs)))
        arrays[f"{name}_hub_seconds"] = np.ceil(seconds).clip(max=LONGEST_ACCESS).astype(np.uint16)
    return arrays


def _choose(links: Links, metres: Array, part: Array, y: Array, x: Array) -> Array:
    drawn = links.only(np.arange(len(metres)))
    speeds = np.rint(3.6 * metres / drawn.seconds).astype(np.float32)
    speed = np.zeros(len(part), np.float32)
    np.maximum.at(speed, drawn.tail, speeds)
    np.maximum.at(speed, drawn.head, speeds)
    fastest_first = np.argsort(-speed, kind="stable")
    # Whole classes of road only: part of one would be all in the south.
    fast = np.flatnonzero(speed > speed[fastest_first[min(FAST_HUBS, len(part) - 1)]])

    side = AREA / 2
    while len(distinct(area_of(y, x, side))) > max(SCATTERED_HUBS, 4):
        side *= 1.2
    one_each = [
        fastest_first[np.unique(groups[fastest_first], return_index=True)[1]]
        for groups in (area_of(y, x, side), part)
    ]
    return distinct(np.concatenate([fast, *one_each])).astype(np.int32)


def _nearest(links: Links, junctions: int, hubs: Array, outward: bool) -> tuple[Array, Array]:
    """For each junction, the hub that reaches it soonest, or that it reaches, and the time."""
    graph = links.graph(junctions, outward=outward)
    seconds, _, hub = dijkstra(graph, indices=hubs, min_only=True, return_predecessors=True)
    return np.searchsorted(hubs, hub).astype(np.int32), seconds.astype(np.float32)


def _between(
    links: Links, hubs: int, leaving: tuple[Array, Array], arriving: tuple[Array, Array]
) -> Links:
    """Link the hub that is nearest before each arc to the hub that is nearest after it."""
    start, end, seconds = links.arcs()
    crossing = leaving[0][start] != arriving[0][end]
    start, end, seconds = start[crossing], end[crossing], seconds[crossing]
    tail, head = leaving[0][start], arriving[0][end]
    seconds += leaving[1][start] + arriving[1][end]
    order = np.lexsort((seconds, tail.astype(np.int64) * hubs + head))
    best = order[run_starts(tail[order], head[order])]
    return Links(tail[best], head[best], seconds[best], np.full(len(best), Trait.FORWARD, np.uint8))


def _connected(between: Links, part: Array) -> Array:
    """A mask of the largest group of hubs that reach each other, in each part of the network."""
    _, group = connected_components(between.graph(len(part)), connection="strong")
    largest_first = np.argsort(-np.bincount(group)[group], kind="stable")
    leaders = largest_first[np.unique(part[largest_first], return_index=True)[1]]
    return np.isin(group, group[leaders])


@dataclass(frozen=True)
class HubTimes:
    """The result of one search."""

    near: Array
    near_seconds: Array
    hub_seconds: Array
    # Of every junction. These belong to the network.
    hub: Array
    access_seconds: Array

    @property
    def nbytes(self) -> int:
        return self.near.nbytes + self.near_seconds.nbytes + self.hub_seconds.nbytes

    def __getitem__(self, junction: int) -> float:
        seconds = float(self.hub_seconds[self.hub[junction]]) + int(self.access_seconds[junction])
        index = self.near.searchsorted(np.int32(junction))
        if index < len(self.near) and self.near[index] == junction:
            return min(seconds, float(self.near_seconds[index]))
        return seconds


class HubSearch:
    def __init__(self, network: Arrays) -> None:
        self._network = network
        self._links = Links(*(network[name] for name in Links._fields))
        between = Links(*(network[f"hub_{name}"] for name in Links._fields))
        hubs = len(network["hubs"])
        self._graphs = {outward: between.graph(hubs, outward=outward) for outward in (True, False)}

    def search(self, position: Position, seeds: Array, seconds: Array, outward: bool) -> HubTimes:
        network = self._network
        near = distinct(np.concatenate([self._junctions_near(position), seeds], dtype=np.int32))
        graph = self._links_within(near).graph(len(near), outward=outward)
        near_seconds = spread(graph, near.searchsorted(seeds), seconds)

        # Go on from the hubs that were reached, and from the seeds' own in case none was.
        entry, end = ("to", "from") if outward else ("from", "to")
        _, hubs, index = np.intersect1d(network["hubs"], near, True, return_indices=True)
        hub_seconds = spread(
            self._graphs[outward],
            np.concatenate([hubs, network[f"{entry}_hub"][seeds]], dtype=np.int64),
            np.concatenate([near_seconds[index], seconds + network[f"{entry}_hub_seconds"][seeds]]),
        )
        return HubTimes(
            near, near_seconds, hub_seconds, network[f"{end}_hub"], network[f"{end}_hub_seconds"]
        )

    def _junctions_near(self, position: Position) -> Array:
        network = self._network
        y, x = np.array(position)[:, None] * DEGREE
        order = np.argsort(metres_between(y, x, network["area_y"], network["area_x"]))
        sizes = np.diff(network["area_starts"])[order]
        count = np.cumsum(sizes).searchsorted(NEAR_JUNCTIONS) + 1
        return ranges(network["area_starts"][order[:count]], sizes[:count])

    def _links_within(self, junctions: Array) -> Links:
        """The links among sorted junctions, which are numbered again from 0."""
        inside = np.zeros(self._network["junctions"][0], bool)
        inside[junctions] = True
        links = self._links.only(np.flatnonzero(inside[self._links.tail]))
        links = links.only(inside[links.head])
        number = np.empty(len(inside), np.int32)
        number[junctions] = np.arange(len(junctions))
        return links._replace(tail=number[links.tail], head=number[links.head])
