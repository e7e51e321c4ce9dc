"""Writes a territory as an OpenStreetMap extract."""

from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import osmium
from osmium.osm import mutable

from .curves import River, unit
from .model import Node, Street, Tags, Territory

HALF_BRIDGE = 48
SPEEDS = {"primary": "90", "secondary": "70", "tertiary": "70", "unclassified": "50"}

Way = tuple[Tags, list[Node]]


def write_extract(territory: Territory, path: Path) -> None:
    ways = list(_ways(territory))
    tags_of = {Node(point): tags for tags, point in territory.landmarks}
    nodes = dict.fromkeys([*(node for _, way in ways for node in way), *tags_of])
    # Each region has ids of its own, so that the three can be imported together.
    first_id = territory.region["first_id"]
    ids = {node: number for number, node in enumerate(nodes, start=first_id)}
    with osmium.SimpleWriter(path, overwrite=True) as writer:
        for node, number in ids.items():
            latitude, longitude = territory.position(node.at)
            writer.add_node(
                mutable.Node(id=number, location=(longitude, latitude), tags=tags_of.get(node))
            )
        for number, (tags, way) in enumerate(ways, start=first_id):
            writer.add_way(mutable.Way(id=number, nodes=[ids[node] for node in way], tags=tags))


def _ways(territory: Territory) -> Iterator[Way]:
    river = territory.river
    for street in territory.streets:
        if street.highway == "residential":
            yield _street_tags(street), street.nodes
        else:
            yield from _with_bridges(river, _street_tags(street), street.nodes)
    yield from _with_bridges(river, {"railway": "rail"}, list(map(Node, territory.railway)))
    name = territory.region["river"]["name"]
    yield {"waterway": "river", "name": name}, list(map(Node, river.points))
    water = {"natural": "water", "water": "river"}, river.outline()
    for tags, outline in (water, *territory.areas):
        ring = list(map(Node, outline))
        yield tags, [*ring, ring[0]]


def _street_tags(street: Street) -> Tags:
    tags = {"highway": street.highway, "name": street.name}
    if street.dutch:
        tags |= {"name:fr": street.name, "name:nl": street.dutch}
    if street.ref:
        tags["ref"] = street.ref
    if street.one_way:
        tags["oneway"] = "yes"
    if street.course == "country":
        tags["maxspeed"] = SPEEDS[street.highway]
    else:
        tags["maxspeed"] = "30" if street.highway == "residential" else "50"
    return tags


def _with_bridges(river: River, tags: Tags, nodes: list[Node]) -> Iterator[Way]:
    """A bridge is a way of its own."""
    run = [nodes[0]]
    for start, end in pairwise(nodes):
        if (middle := river.crossing(start.at, end.at)) is None:
            run.append(end)
            continue
        half = unit(end.at - start.at) * HALF_BRIDGE
        near = Node(middle - half) if abs(middle - start.at) > HALF_BRIDGE + 15 else start
        far = Node(middle + half) if abs(middle - end.at) > HALF_BRIDGE + 15 else end
        if len(approach := run if near is start else [*run, near]) > 1:
            yield tags, approach
        yield {**tags, "bridge": "yes", "layer": "1"}, [near, far]
        run = [end] if far is end else [far, end]
    if len(run) > 1:
        yield tags, run
