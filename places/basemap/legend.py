"""What the map shows, from which zoom, and the OpenStreetMap tags that stand for it."""

from enum import IntEnum, IntFlag
from typing import NamedTuple

from osmium.osm import TagList

MIN_ZOOM, MAX_ZOOM = 6, 19
LONGEST_NAME = 60


class Feature(IntEnum):
    """Lines, then areas. A tile that is too full loses the last of each first."""

    COAST = 0
    MOTORWAY = 1
    PRIMARY = 2
    RIVER = 3
    SECONDARY = 4
    TERTIARY = 5
    STREET = 6
    RAIL = 7
    PEDESTRIAN = 8
    SERVICE = 9
    STREAM = 10
    TRACK = 11
    PATH = 12
    WATER = 13
    WOOD = 14
    PARK = 15
    BUILT = 16
    BUILDING = 17


class Mark(IntFlag):
    ONE_WAY = 1
    BRIDGE = 2
    TUNNEL = 4


class Style(NamedTuple):
    """All that is known of a shape, apart from where it is."""

    feature: Feature
    marks: int = 0
    name: str = ""
    ref: str = ""


FIRST_AREA = Feature.WATER
FIRST_ZOOM = {
    Feature.COAST: 6,
    Feature.MOTORWAY: 6,
    Feature.PRIMARY: 7,
    Feature.RIVER: 8,
    Feature.SECONDARY: 9,
    Feature.TERTIARY: 10,
    Feature.STREET: 13,
    Feature.RAIL: 11,
    Feature.PEDESTRIAN: 14,
    Feature.SERVICE: 15,
    Feature.STREAM: 14,
    Feature.TRACK: 14,
    Feature.PATH: 16,
    Feature.WATER: 6,
    Feature.WOOD: 8,
    Feature.PARK: 12,
    Feature.BUILT: 9,
    Feature.BUILDING: 16,
}

# The first and last zoom at which each kind of place is named, the most important first.
PLACE_ZOOMS = {
    "city": (6, 14),
    "town": (8, 14),
    "village": (10, 15),
    "suburb": (13, 15),
    "hamlet": (13, 16),
    "station": (15, 19),
}

LINES = {
    "highway": {
        "motorway": Feature.MOTORWAY,
        "trunk": Feature.MOTORWAY,
        "primary": Feature.PRIMARY,
        "secondary": Feature.SECONDARY,
        "tertiary": Feature.TERTIARY,
        # Slip roads would be blots if they were as wide as the roads that they join.
        **dict.fromkeys(
            ("motorway_link", "trunk_link", "primary_link", "secondary_link", "tertiary_link"),
            Feature.TERTIARY,
        ),
        **dict.fromkeys(("residential", "unclassified", "living_street", "road"), Feature.STREET),
        "pedestrian": Feature.PEDESTRIAN,
        **dict.fromkeys(("service", "busway"), Feature.SERVICE),
        "track": Feature.TRACK,
        **dict.fromkeys(("path", "footway", "cycleway", "bridleway", "steps"), Feature.PATH),
    },
    "railway": dict.fromkeys(("rail", "light_rail", "narrow_gauge", "tram"), Feature.RAIL),
    "waterway": {"river": Feature.RIVER, "canal": Feature.RIVER, "stream": Feature.STREAM},
    "natural": {"coastline": Feature.COAST},
}
AREAS = {
    "natural": {"water": Feature.WATER, "wood": Feature.WOOD},
    "waterway": {"riverbank": Feature.WATER, "dock": Feature.WATER},
    "leisure": dict.fromkeys(("park", "garden", "pitch", "stadium", "golf_course"), Feature.PARK),
    "landuse": {
        **dict.fromkeys(("reservoir", "basin"), Feature.WATER),
        "forest": Feature.WOOD,
        **dict.fromkeys(("cemetery", "recreation_ground", "village_green"), Feature.PARK),
        **dict.fromkeys(("residential", "commercial", "retail", "industrial"), Feature.BUILT),
    },
}
KEYS = (*LINES, *AREAS)


def line_style(tags: TagList, language: str) -> Style | None:
    feature = _look_up(LINES, tags)
    if feature is None or tags.get("area") == "yes":
        return None
    # Pavements and crossings only repeat the street beside them.
    if feature is Feature.PATH and tags.get("footway") in ("sidewalk", "crossing"):
        return None
    marks = 0
    if tags.get("bridge", "no") != "no":
        marks |= Mark.BRIDGE.value
    if tags.get("tunnel", "no") not in ("no", "building_passage"):
        marks |= Mark.TUNNEL.value
    if "highway" not in tags:
        if marks & Mark.TUNNEL.value:
            return None
        is_water = feature in (Feature.RIVER, Feature.STREAM)
        return Style(feature, marks, name_in(tags, language) if is_water else "")
    if feature is not Feature.PATH and _is_one_way(tags):
        marks |= Mark.ONE_WAY.value
    ref = (tags.get("ref") or "").partition(";")[0][:10] if feature <= Feature.TERTIARY else ""
    return Style(feature, marks, name_in(tags, language), ref)


def area_style(tags: TagList) -> Style | None:
    feature = _look_up(AREAS, tags)
    return None if feature is None else Style(feature)


def place_kind(tags: TagList) -> str | None:
    if tags.get("railway") in ("station", "halt"):
        return "station"
    kind = tags.get("place")
    return kind if kind in PLACE_ZOOMS else None


def name_in(tags: TagList, language: str) -> str:
    name = tags.get(f"name:{language.partition('-')[0]}") or tags.get("name") or ""
    return name if len(name) <= LONGEST_NAME else name[: LONGEST_NAME - 1] + "…"


def _look_up(table: dict[str, dict[str, Feature]], tags: TagList) -> Feature | None:
    for key, features in table.items():
        if (value := tags.get(key)) in features:
            return features[value]
    return None


def _is_one_way(tags: TagList) -> bool:
    if (one_way := tags.get("oneway")) is not None:
        return one_way in ("yes", "true", "1", "-1")
    return tags.get("junction") in ("roundabout", "circular") or tags.get("highway") == "motorway"
