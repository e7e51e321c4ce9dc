"""Where an ambulance may drive and how fast, according to the tags of a way or a barrier."""

import re
from collections.abc import Mapping
from enum import IntFlag
from math import inf
from typing import NamedTuple

Tags = Mapping[str, str]

# Average km/h over a journey, where no speed limit lowers it.
SPEEDS = {
    "motorway": 110,
    "motorway_link": 60,
    "trunk": 85,
    "trunk_link": 50,
    "primary": 70,
    "primary_link": 45,
    "secondary": 60,
    "secondary_link": 40,
    "tertiary": 50,
    "tertiary_link": 35,
    "unclassified": 40,
    "busway": 35,
    "residential": 25,
    "road": 25,
    "service": 15,
    "living_street": 12,
    "track": 12,
    "pedestrian": 8,
}
PATHS = {"footway", "cycleway", "path", "bridleway"}
PATH_SPEED = 8
PRIVATE_SPEED = 20
FERRY_SPEED = 15
FERRY_WAIT_SECONDS = 600
TOWN_LIMIT = 50
# Junctions, lights and traffic keep the average in town well under the limit.
TOWN_SHARE = 0.7
ZONE_LIMITS = {"urban": 50, "rural": 80, "living_street": 20, "walk": 7, "bicycle_road": 30}

FIXED_BARRIERS = {
    "block",
    "bollard",
    "cycle_barrier",
    "debris",
    "ditch",
    "fence",
    "full-height_turnstile",
    "guard_rail",
    "hedge",
    "jersey_barrier",
    "kissing_gate",
    "log",
    "motorcycle_barrier",
    "planter",
    "stile",
    "turnstile",
    "wall",
}
GATES = {"chain", "gate", "lift_gate", "sliding_gate", "swing_gate"}
GATE_SECONDS = 30
LOCK_SECONDS = 60

YES = {"yes", "true", "1"}
NO = {"no", "false", "0"}
ALLOWED = {"yes", "designated", "permissive", "destination", "official"}


class Trait(IntFlag):
    FORWARD = 1
    BACKWARD = 2
    # No house opens onto it.
    MOTORWAY = 4
    TUNNEL = 8
    FERRY = 16
    # A public street, as opposed to a track, a yard or a car park.
    STREET = 32


class Driving(NamedTuple):
    """How one way is driven."""

    speed: float
    traits: int
    # Spent on the whole way, whatever its length.
    fixed_seconds: float = 0


def driving(tags: Tags) -> Driving | None:
    """None where an ambulance cannot go."""
    if tags.get("route") == "ferry":
        return _ferry(tags)
    speed, directions = _speed(tags), _directions(tags)
    if not speed or not directions:
        return None
    highway = tags["highway"]
    traits = directions
    if highway in ("motorway", "motorway_link") or tags.get("motorroad") == "yes":
        traits |= Trait.MOTORWAY
    if tags.get("tunnel", "no") not in ("no", "building_passage"):
        traits |= Trait.TUNNEL
    if highway not in ("service", "track", "pedestrian") and highway not in PATHS:
        traits |= Trait.STREET
    return Driving(speed, int(traits))


def barrier_seconds(tags: Tags) -> float:
    """The time lost at a node, which is infinite if it cannot be passed."""
    barrier = tags.get("barrier")
    if barrier in GATES:
        return LOCK_SECONDS if tags.get("locked") == "yes" else GATE_SECONDS
    if barrier not in FIXED_BARRIERS:
        return 0
    if _for_ambulances(tags) or _for_buses(tags) or _car_access(tags) in (*ALLOWED, "private"):
        return GATE_SECONDS
    return LOCK_SECONDS if tags.get("bollard") in ("removable", "foldable", "rising") else inf


def _for_ambulances(tags: Tags) -> bool:
    return tags.get("emergency") in ALLOWED or tags.get("service") == "emergency_access"


def _for_buses(tags: Tags) -> bool:
    return tags.get("psv") in ALLOWED or tags.get("bus") in ALLOWED


def _car_access(tags: Tags) -> str:
    keys = ("motorcar", "motor_vehicle", "vehicle", "access")
    return next((tags[key] for key in keys if key in tags), "")


def _speed(tags: Tags) -> float:
    highway = tags.get("highway", "")
    if highway in PATHS:
        return PATH_SPEED if _for_ambulances(tags) else 0
    if highway not in SPEEDS or tags.get("emergency") == "no":
        return 0
    if tags.get("smoothness") == "impassable":
        return 0
    speed: float = SPEEDS[highway]
    if limit := _limit(tags):
        speed = min(speed, limit * TOWN_SHARE if limit <= TOWN_LIMIT else limit)
    if _for_ambulances(tags) or _for_buses(tags) or highway in ("busway", "pedestrian"):
        return speed
    access = _car_access(tags)
    if access == "no" and tags.get("access") == "no":
        return 0
    # A sign that bans cars does not stop an ambulance, but such a road is no short cut.
    return min(speed, PRIVATE_SPEED) if access in ("no", "private") else speed


def _limit(tags: Tags) -> float | None:
    for key in ("maxspeed", "maxspeed:forward", "maxspeed:type", "zone:maxspeed", "zone:traffic"):
        if key in tags and (limit := _read_limit(tags[key])):
            return limit
    in_town = tags.get("lit") == "yes" or tags.get("sidewalk") in ("both", "left", "right")
    # Belgium lights its motorways.
    return TOWN_LIMIT if in_town and not tags["highway"].startswith(("motorway", "trunk")) else None


def _read_limit(value: str) -> float | None:
    """In km/h, from `50`, `30 mph`, `50;70`, `FR:urban` or `BE:zone30`."""
    if found := re.search(r"(\d+(?:\.\d+)?)\s*(mph)?", value):
        limit = float(found[1]) * (1.609 if found[2] else 1)
        return limit if limit >= 5 else None
    return ZONE_LIMITS.get(value.rpartition(":")[2].strip().lower())


def _directions(tags: Tags) -> Trait:
    both = Trait.FORWARD | Trait.BACKWARD
    oneway = tags.get("oneway:emergency")
    if oneway is None:
        if _has_contraflow_bus_lane(tags):
            return both
        oneway = tags.get("oneway", "")
    oneway = oneway.strip().lower()
    if oneway in YES:
        return Trait.FORWARD
    if oneway in ("-1", "reverse"):
        return Trait.BACKWARD
    if oneway in NO or oneway == "alternating":
        return both
    if oneway == "reversible":
        # It changes with the hour, so neither direction can be counted on.
        return Trait(0)
    implied = is_roundabout(tags) or tags.get("highway") in ("motorway", "motorway_link")
    return Trait.FORWARD if implied else both


def _has_contraflow_bus_lane(tags: Tags) -> bool:
    return "no" in (tags.get("oneway:bus"), tags.get("oneway:psv")) or any(
        tags.get(key) == "opposite_lane" for key in ("busway", "busway:left", "busway:right")
    )


def is_roundabout(tags: Tags) -> bool:
    return tags.get("junction") in ("roundabout", "circular")


def _ferry(tags: Tags) -> Driving | None:
    access = _car_access(tags)
    for_walkers = not access and ("foot" in tags or "bicycle" in tags)
    if (access == "no" or for_walkers) and not _for_ambulances(tags):
        return None
    traits = int(_directions(tags) | Trait.FERRY)
    if found := re.fullmatch(r"(?:(\d{1,2}):)?(\d{1,3})(?::\d\d)?", tags.get("duration", "")):
        crossing = 3600 * int(found[1] or 0) + 60 * int(found[2])
        return Driving(inf, traits, FERRY_WAIT_SECONDS + crossing)
    return Driving(FERRY_SPEED, traits, FERRY_WAIT_SECONDS)
