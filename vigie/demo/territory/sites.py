"""Fits the streets to the stations, hospitals and addresses that the demo's plan already has."""

import re
from cmath import rect
from math import exp, tau
from typing import Any, NamedTuple

from .curves import unit
from .model import Node, Street, Territory, Town

FROM_ROAD = 16
SQUARE_RADIUS = 34
# How far around a site the streets give way, in metres.
PULL_REACH = 150

ADDRESS = re.compile(r"(?:(?P<before>\d+),? )?(?P<street>.*?)(?: (?P<after>\d+))?")


class Site(NamedTuple):
    """A station has no street, and a case may have no number or no position."""

    town: Town
    street: str
    number: int | None
    at: complex | None


def sites_of(territory: Territory, plan: dict[str, Any]) -> list[Site]:
    """Those with a position come first, since they have no choice of street."""
    cases = [case["place"] for case in plan["cases"]]
    sites: list[Site] = []
    for place in (*plan["hospitals"], *cases, *plan["stations"], *territory.region["addresses"]):
        at = territory.point(place["latitude"], place["longitude"]) if "latitude" in place else None
        parts = ADDRESS.fullmatch(place.get("address", ""))
        assert parts
        street, number = parts["street"], parts["before"] or parts["after"]
        if street or (at is not None and all(site.at != at for site in sites)):
            town = territory.towns[place["municipality"]]
            name = street[:1].upper() + street[1:]
            sites.append(Site(town, name, int(number) if number else None, at))
    return sorted(sites, key=lambda site: site.at is None)


def settle(territory: Territory, site: Site) -> Street:
    """Gives the site a street of its name that passes beside it."""
    named = [s for s in territory.streets if site.street and s.name == site.street]
    named = [s for s in named if s.town.municipality is site.town.municipality]
    local = [s for s in territory.streets if s.town is site.town and s.course != "country"]
    free = named or [s for s in local if not (s.name and site.street)]
    if site.at is None:
        street = min(free, key=lambda street: _unsuitability(street, site))
    elif site.street.startswith("Place "):
        street = _add_square(territory, site.town, local, site.at)
    else:
        street, _ = _pull(territory, free, site.at, FROM_ROAD)
    street.name = site.street or street.name
    return street


def _unsuitability(street: Street, site: Site) -> tuple[bool, bool, float]:
    wanted_length = 150 + 30 * (site.number or 0)
    is_misplaced = (street.course == "quay") != site.street.startswith("Quai ")
    return is_misplaced, street.highway != "residential", abs(street.length - wanted_length)


def _pull(
    territory: Territory, streets: list[Street], to: complex, gap: float
) -> tuple[Street, Node]:
    """Bends the nearest street until it passes `gap` metres from a point."""
    street, index = min(
        (
            (street, index)
            for street in streets
            # Every other node of a town's street is a junction.
            for index in range(1, len(street.nodes) - 1, 1 if street.course == "country" else 2)
        ),
        key=lambda pair: abs(pair[0].nodes[pair[1]].at - to),
    )
    before, node, after = street.nodes[index - 1 : index + 2]
    origin, sideways = node.at, unit(after.at - before.at) * 1j * gap
    shift = min(to + sideways - origin, to - sideways - origin, key=abs)
    for other in {node for one in territory.streets for node in one.nodes}:
        if (distance := abs(other.at - origin)) < 3 * PULL_REACH:
            other.at += shift * exp(-((distance / PULL_REACH) ** 2))
    return street, node


def _add_square(territory: Territory, town: Town, streets: list[Street], at: complex) -> Street:
    """A ring around a lawn, with the site on the side where it meets the street."""
    _, entrance = _pull(territory, streets, at, FROM_ROAD)
    inwards = unit(at - entrance.at)
    middle = entrance.at + inwards * SQUARE_RADIUS
    ring = [middle - inwards * rect(SQUARE_RADIUS, tau * step / 14) for step in range(14)]
    square = Street(town, [entrance, *map(Node, ring[1:]), entrance], course="square")
    territory.streets.append(square)
    territory.areas.append(({"leisure": "park"}, ring))
    return square
