"""What a caller may call a thing, and which things are worth naming."""

import re
from collections.abc import Iterable

from ..entries import Kind
from .driving import Tags

Names = tuple[str, ...]

LANGUAGES = ("fr", "nl", "de")
OTHER_NAMES = ("alt_name", "old_name", "short_name", "official_name", "loc_name")
OTHER_KEYS = [key + end for key in OTHER_NAMES for end in ("", ":fr", ":nl", ":de")]
EXIT = {"fr": "Sortie", "nl": "Afrit"}

MUNICIPALITIES = {"city", "town", "village"}
TOWNS = MUNICIPALITIES | {"hamlet", "suburb", "locality", "quarter", "neighbourhood"}
NOT_STREETS = {"proposed", "abandoned", "razed", "no", "elevator", "corridor"}
# A named thing with one of these keys is a place, whatever the value.
PLACE_KEYS = {
    "amenity",
    "building",
    "craft",
    "healthcare",
    "historic",
    "landuse",
    "leisure",
    "office",
    "place",
    "shop",
    "tourism",
}
PLACE_VALUES = {
    "aeroway": {"aerodrome", "helipad", "heliport", "terminal"},
    "highway": {"bus_stop", "motorway_junction", "platform", "rest_area", "services"},
    "junction": {"yes"},
    "man_made": {"bridge", "lighthouse", "pier", "tower", "water_tower", "windmill", "works"},
    "natural": {"beach", "cave_entrance", "peak", "water", "wood"},
    "public_transport": {"platform", "station"},
    "railway": {"halt", "level_crossing", "station", "subway_entrance", "tram_stop"},
    "waterway": {"dam", "lock_gate", "weir"},
}


def names_of(tags: Tags, language: str, key: str = "name") -> Names:
    """The name under `key` in all its languages, with the one to show first."""
    name = _tidy(tags.get(key, ""))
    translated = {code: _tidy(tags.get(f"{key}:{code}", "")) for code in LANGUAGES}
    halves = re.split(r" [-–/] ", name)
    # Antwerpen has a French name too, but only a bilingual place has both in its `name`.
    bilingual = len(set(halves) & set(translated.values())) > 1
    preferred = translated.get(language, "")
    first = preferred if not name or (bilingual and preferred in halves) else name
    others = _listed(tags, OTHER_KEYS) if key == "name" else []
    return _distinct([first, name, *translated.values(), *halves, *others])


def street_names(tags: Tags, language: str) -> Names:
    return _distinct([*names_of(tags, language), *_listed(tags, ["ref"])])


def exit_names(tags: Tags, language: str) -> Names:
    numbers = _listed(tags, ["ref"])
    spoken = [f"{EXIT.get(language, 'Exit')} {number}" for number in numbers]
    return _distinct([*names_of(tags, language), *spoken, *numbers])


def is_street(tags: Tags) -> bool:
    highway = tags.get("highway", "no")
    return highway not in NOT_STREETS and highway not in PLACE_VALUES["highway"]


def kind_of_place(tags: Tags) -> Kind | None:
    if tags.get("place") in TOWNS:
        return Kind.TOWN
    # Signposts and notice boards bear the name of somewhere else.
    if tags.get("tourism") == "information" and tags.get("information") != "office":
        return None
    if not PLACE_KEYS.isdisjoint(tags):
        return Kind.PLACE
    listed = any(tags.get(key) in values for key, values in PLACE_VALUES.items())
    return Kind.PLACE if listed else None


def house_numbers(tags: Tags) -> Names:
    """One building may bear several: `12;14` or `12, 14`."""
    return _distinct(map(_tidy, re.split("[;,]", tags.get("addr:housenumber", ""))))


def describe_defibrillator(tags: Tags, language: str) -> str:
    def text(key: str) -> str:
        return _tidy(tags.get(f"{key}:{language}") or tags.get(key, ""))

    # The description is stored as it is, so it is worded here in the centre's language.
    level, indoors = {"fr": ("niveau", "à l’intérieur"), "nl": ("verdieping", "binnen")}.get(
        language, ("level", "indoors")
    )
    parts = [
        text("name") or text("operator"),
        text("defibrillator:location") or text("description"),
        indoors if tags.get("indoor") == "yes" else "",
        f"{level} {text('level')}" if text("level") else "",
    ]
    return ", ".join(_distinct(parts))


def _listed(tags: Tags, keys: Iterable[str]) -> list[str]:
    values = (_tidy(part) for key in keys if key in tags for part in tags[key].split(";"))
    return [value for value in values if value]


def _tidy(text: str) -> str:
    return " ".join(text.split())


def _distinct(names: Iterable[str]) -> Names:
    return tuple(dict.fromkeys(filter(None, names)))
