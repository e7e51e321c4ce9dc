"""Builds a territory from a demo plan and its region in territory.yaml."""

from collections import defaultdict
from functools import cache
from pathlib import Path
from random import Random
from typing import Any

import yaml

from .curves import River, curve, from_kilometres
from .houses import add_houses
from .landmarks import add_landmarks, add_woods
from .model import Territory, Town
from .naming import name_streets
from .roads import add_one_way_streets, add_road, drop_unreachable
from .sites import settle, sites_of
from .towns import Layout

VILLAGE_RADII = (0.43, 0.2)


@cache
def _description() -> Any:
    text = Path(__file__).with_name("territory.yaml").read_text(encoding="utf-8")
    return yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))


def build_territory(plan: dict[str, Any]) -> Territory:
    country = plan["centre"]["rulebook"]
    region = _description()["regions"][country]
    river = curve([from_kilometres(point) for point in region["river"]["through"]], 170, sway=130)
    railway = curve([from_kilometres(point) for point in region["railway"]], 300)
    territory = Territory(region, Random(country), River(river), railway)

    for described in region["towns"]:
        town = territory.towns[described["name"]] = _town(described, territory.towns)
        Layout(territory, town).add_to_territory()
    for road in region["roads"]:
        add_road(territory, road)
    drop_unreachable(territory)

    sites_on = defaultdict(list)
    for site in sites_of(territory, plan):
        street = settle(territory, site)
        if site.street:
            sites_on[street].append(site)
    name_streets(territory, _description())
    for street in territory.streets:
        add_houses(territory, street, sites_on[street])
    for town in territory.towns.values():
        if not town.part_of:
            add_one_way_streets(territory, town)
    add_landmarks(territory, plan)
    add_woods(territory)
    return territory


def _town(described: dict[str, Any], towns: dict[str, Town]) -> Town:
    along, across = described.get("radii", VILLAGE_RADII)
    return Town(
        name=described["name"],
        centre=from_kilometres(described["at"]),
        radii=(1000 * along, 1000 * across),
        angle=described["angle"],
        postcode=described["postcode"],
        code=described.get("code", ""),
        dutch=described.get("dutch", ""),
        former_code=described.get("former_code", ""),
        part_of=towns[described["part_of"]] if "part_of" in described else None,
    )
