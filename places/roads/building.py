"""Turn the surveyed roads into the arrays of a network."""

from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components

from ..arrays import Arrays
from . import hubs
from .driving import Driving, Trait
from .links import Links
from .shapes import MISSING, Array, Nodes, metres_between, ranges, run_starts
from .snapping import index_segments
from .survey import Survey

# Roads that touch no others are an island's network if their public streets are this long.
ISLAND_METRES = 1000
# Roads behind a barrier or a one-way street are a stub, unless their streets are this long.
REGION_METRES = 20_000
BOTH_WAYS = int(Trait.FORWARD | Trait.BACKWARD)


class Lines(NamedTuple):
    """The points of the drivable roads. Where `joined`, a segment runs to the next point."""

    road: Array
    node: Array
    joined: Array


def drivable_lines(survey: Survey, nodes: Nodes) -> Lines:
    road, node = survey.road_shapes.points(nodes)
    driven = np.array([each.driving is not None for each in survey.roads], bool)
    kept = driven[road] & run_starts(road, node)
    road, node = road[kept], node[kept]
    # A way is cut where a node is missing, since nobody knows where it runs there.
    known = nodes.y[node] != MISSING
    joined = np.zeros(len(node), bool)
    joined[:-1] = (road[1:] == road[:-1]) & known[1:] & known[:-1]
    used = joined | np.roll(joined, 1)
    return Lines(road[used], node[used], joined[used])


def build_network(survey: Survey, nodes: Nodes, lines: Lines) -> Arrays | None:
    """None if no road can be both reached and left."""
    y, x = nodes.y[lines.node], nodes.x[lines.node]
    delays = _delays(survey, nodes)
    first, last = _stretches(lines, delays)
    links, metres = _timed(survey, lines, y, x, first, last)
    links, node_of = _with_barriers(links, delays)

    part = _usable_parts(links, metres, len(node_of))
    usable = (part[links.tail] >= 0) & (part[links.tail] == part[links.head])
    usable &= np.isfinite(links.seconds)
    links = links.only(usable)
    # The links through barriers come last, and have no shape.
    drawn = usable[: len(first)]
    first, last, metres = first[drawn], last[drawn], metres[drawn]
    on_land = links.traits[: len(first)] & Trait.FERRY.value == 0
    if not on_land.any():
        return None

    # Junctions that are close on the ground are numbered together, which speeds up a search.
    junctions = np.flatnonzero(part >= 0)
    junctions = junctions[np.argsort(hubs.area_of(*_at(nodes, node_of[junctions])), kind="stable")]
    number = np.zeros(len(part), np.int32)
    number[junctions] = np.arange(len(junctions))
    links = links._replace(tail=number[links.tail], head=number[links.head])

    network = {
        "junctions": np.array([len(junctions)]),
        **links._asdict(),
        "y": y,
        "x": x,
        "first_point": first,
        "link_segments": (last - first).astype(np.min_scalar_type((last - first).max())),
        **index_segments(y, x, ranges(first[on_land], (last - first)[on_land]).astype(np.int32)),
    }
    if len(junctions) > hubs.EXACT_JUNCTIONS:
        network |= hubs.build_hubs(links, metres, part[junctions], *_at(nodes, node_of[junctions]))
    return network


def _at(nodes: Nodes, index: Array) -> tuple[Array, Array]:
    return nodes.y[index], nodes.x[index]


def _delays(survey: Survey, nodes: Nodes) -> Array:
    """The seconds lost at each node."""
    ids, seconds = np.array(list(survey.barriers), np.int64), list(survey.barriers.values())
    index = np.searchsorted(nodes.ids, ids).clip(max=len(nodes.ids) - 1)
    on_road = nodes.ids[index] == ids
    delays = np.zeros(len(nodes.ids), np.float32)
    delays[index[on_road]] = np.array(seconds)[on_road]
    return delays


def _stretches(lines: Lines, delays: Array) -> tuple[Array, Array]:
    """The first and last point of each link. Nodes that only shape a road are passed over."""
    arrived = np.roll(lines.joined, 1)
    is_junction = (np.bincount(lines.node, minlength=len(delays)) > 1) | (delays > 0)
    stops = is_junction[lines.node] | ~lines.joined | ~arrived
    first, last = np.flatnonzero(stops & lines.joined), np.flatnonzero(stops & arrived)
    return first.astype(np.int32), last.astype(np.int32)


def _timed(
    survey: Survey, lines: Lines, y: Array, x: Array, first: Array, last: Array
) -> tuple[Links, Array]:
    """Links between nodes, and their lengths in metres."""
    steps = metres_between(y[:-1], x[:-1], y[1:], x[1:]) * lines.joined[:-1]
    metres = np.add.reduceat(steps, first).clip(min=0.01)
    road = lines.road[first]
    speed, traits, fixed = np.array([each.driving or Driving(0, 0) for each in survey.roads]).T
    seconds = metres * 3.6 / speed[road] + fixed[road] * metres / np.bincount(road, metres)[road]
    links = Links(
        lines.node[first],
        lines.node[last],
        seconds.astype(np.float32),
        traits.astype(np.uint8)[road],
    )
    return links, metres.astype(np.float32)


def _with_barriers(links: Links, delays: Array) -> tuple[Links, Array]:
    """Number the junctions, and give the node of each.

    A road ends at a barrier in a junction of its own, with a slow link from there to the barrier.
    A case just before a gate is thus reached without the time of opening it.
    """
    ends = np.concatenate([links.tail, links.head])
    is_end = np.zeros(len(delays), bool)
    is_end[ends] = True
    junction = (np.cumsum(is_end, dtype=np.int32) - 1)[ends]
    barred = np.flatnonzero(delays[ends])
    barrier = junction[barred]
    junction[barred] = is_end.sum() + np.arange(len(barred))
    tail, head = np.split(junction, 2)
    links = Links(
        np.concatenate([tail, junction[barred]]),
        np.concatenate([head, barrier]),
        np.concatenate([links.seconds, delays[ends[barred]] / 2]),
        np.concatenate([links.traits, np.full(len(barred), BOTH_WAYS, np.uint8)]),
    )
    return links, np.concatenate([np.flatnonzero(is_end), ends[barred]], dtype=np.int32)


def _usable_parts(links: Links, metres: Array, junctions: int) -> Array:
    """For each junction, the part within which all can reach each other, or -1 in a stub."""
    passable = links.only(np.isfinite(links.seconds)).graph(junctions)
    # scipy's search for strong components expects each arc only once.
    passable.sum_duplicates()
    count, part = connected_components(passable, connection="strong")
    del passable
    _, touching = connected_components(links.graph(junctions), connection="weak")

    tail, head, _, traits = (column[: len(metres)] for column in links)
    inner = metres * (part[tail] == part[head])
    streets = np.bincount(part[tail], inner * (traits & Trait.STREET.value > 0), count)
    roads = np.bincount(part[tail], inner * (traits & Trait.FERRY.value == 0), count)
    group = np.zeros(count, np.int32)
    group[part] = touching
    ranked = np.lexsort((-roads, -streets))
    leaders = ranked[np.unique(group[ranked], return_index=True)[1]]

    usable = streets >= REGION_METRES
    usable[leaders] |= streets[leaders] >= ISLAND_METRES
    usable[ranked[0]] = True
    return np.where(usable[part], part, -1)
