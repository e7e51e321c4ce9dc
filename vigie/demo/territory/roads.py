"""Joins the towns by road, and makes sure that every street can be reached and left."""

from collections import defaultdict, deque
from itertools import pairwise
from typing import Any

from .curves import curve, from_kilometres, unit
from .model import Node, Street, Territory, Town


def add_road(territory: Territory, road: dict[str, Any]) -> None:
    first, *stops = road["through"]
    town = territory.towns[first]
    last = territory.towns[stops.pop()] if isinstance(stops[-1], str) else None
    points = [from_kilometres(stop) for stop in stops]
    start, leaving = _gate(town, points[0])
    end = Node(points[-1])
    if last:
        end, arriving = _gate(last, points[-1])
        points += [arriving, end.at]
    line = curve([start.at, leaving, *points], step=220, sway=70)
    nodes = [start, *map(Node, line[1:-1]), end]
    territory.streets.append(
        Street(town, nodes, road["highway"], "country", road["name"], ref=road.get("ref", ""))
    )


def _gate(town: Town, towards: complex) -> tuple[Node, complex]:
    """Where a road leaves the town, and a point that takes it clear of the last houses."""
    gate = min(town.gates, key=lambda node: abs(node.at - towards))
    return gate, gate.at + unit(gate.at - town.centre) * 220


def drop_unreachable(territory: Territory) -> None:
    reached = _reach(_exits(territory.streets), territory.streets[-1].nodes[0])
    territory.streets = [street for street in territory.streets if street.nodes[0] in reached]


def add_one_way_streets(territory: Territory, town: Town) -> None:
    """Only where other streets lead back from the end to the start, so nobody is trapped."""
    local = [street for street in territory.streets if street.town is town]
    small = [s for s in local if s.highway == "residential" and s.course in ("along", "across")]
    small.sort(key=lambda street: abs(street.nodes[len(street.nodes) // 2].at - town.centre))
    for street in small[: len(small) // 8 + 1]:
        if territory.random.random() < 0.5:
            street.nodes.reverse()
        street.one_way = True
        street.one_way = street.nodes[0] in _reach(_exits(local), street.nodes[-1])


def _exits(streets: list[Street]) -> dict[Node, list[Node]]:
    exits = defaultdict(list)
    for street in streets:
        for one, other in pairwise(street.nodes):
            exits[one].append(other)
            if not street.one_way:
                exits[other].append(one)
    return exits


def _reach(exits: dict[Node, list[Node]], start: Node) -> set[Node]:
    reached, waiting = {start}, deque([start])
    while waiting:
        for node in exits[waiting.popleft()]:
            if node not in reached:
                reached.add(node)
                waiting.append(node)
    return reached
