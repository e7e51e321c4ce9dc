"""Tell a street's name from its house numbers, even where the name holds a number too."""

import re
from functools import lru_cache

from protocols.engine.search import words

# The words that tell no street from another.
_COMMON = frozenset(
    """a au aux d de des du en l la le les het t van der den the of r rue av ave avenue bd bld boul
    boulevard ch chemin chee chaussee pl place allee impasse route rte quai clos sentier square
    street road st ste saint sainte sint str straat laan steenweg weg plein lei dreef n no nr
    bte bus boite app apt appartement etage bis ter""".split()  # noqa: SIM905
)
_DUTCH_ENDING = re.compile("(?<=...)(straat|str|laan|steenweg|stwg|weg|plein|lei|dreef)$")
_ORDINAL = "(?:e|er|re|ere|eme|ieme|ie|de|ste|st|nd|nde|rd|th)"
_SPELT_OUT = re.compile(
    r"\b(?:(premiere?)|(deuxieme)|(troisieme)|(quatrieme)|(cinquieme)"
    r"|(sixieme)|(septieme)|(huitieme)|(neuvieme)|(dixieme))\b"
)
_MONTHS = "janvier|fevrier|mars|avril|mai|juin|juillet|aout|septembre|octobre|novembre|decembre"
_KINDS = {"ave": "avenue", "av": "avenue", "street": "rue", "st": "rue", "rg": "rang"}
_KINDS |= {"boul": "boulevard", "bd": "boulevard"}
_KIND = "|".join([*_KINDS, *set(_KINDS.values()), "concession", "ligne", "chemin"])
# `5e avenue`, then `1200 avenue 5` and `1200 5 avenue`. `12e rue de la Gare` is house 12E.
_ORDINAL_STREETS = [
    re.compile(rf"\b(?P<number>[0-9]+) ?e (?P<kind>{_KIND})\b(?! d(?:[eu]s?)?\b)"),
    re.compile(rf"(?<=[0-9] )(?P<kind>{_KIND}) (?P<number>[0-9]+)\b(?! (?:{_MONTHS}))"),
    re.compile(rf"(?<=[0-9] )(?P<number>[0-9]+) (?P<kind>{_KIND})$"),
    re.compile(r"\b(?P<kind>rang|rg) (?P<number>[0-9]+)\b"),
]
_DATE = re.compile(rf"\b([0-9]+)e? ({_MONTHS})\b(?: (?:19)?(?:18|4[045]|62)\b)?")
_ROADS = {
    "rn": "route nationale|nationale|rn|n",
    "rd": "route departementale|departementale|rd|cd|d",
    "a": "autoroute a|autoroute|aut|a",
    "e": "autoroute e|e",
    "r": "r",
    "route": "route|rte|highway|hwy",
}
# After one of these, a letter and a number are a flat or a room, and no road.
_NO_ROAD_AFTER = re.compile(
    r"\b(?:rue|av|ave|avenue|bd|boulevard|chemin|chaussee|place|allee|impasse|quai|clos|square"
    r"|bat|batiment|app|apt|appt|appartement|porte|chambre|bte|bus|boite|esc|escalier|bloc)\b"
    r"|(?:straat|laan|plein|lei|dreef)\b|$"
)
_NUMBER_SIGN = re.compile(r"\bn ?[°º]", re.IGNORECASE)


def with_ordinals_alike(text: str) -> str:
    """For plain words: `5eme`, `5th` and `cinquieme` all become `5e`."""
    text = _SPELT_OUT.sub(lambda found: f"{found.lastindex}e", text)
    return re.sub(rf"\b([0-9]+){_ORDINAL}\b", r"\1e", text)


@lru_cache(maxsize=20_000)
def street_of(address: str) -> tuple[str, frozenset[str]]:
    """The telling words of an address, and its house numbers."""
    text = with_ordinals_alike(" ".join(words(_NUMBER_SIGN.sub(" ", address))))
    parts = _with_numbered_names_joined(text).split()
    numbers = frozenset(match[0] for part in parts if (match := re.match("[0-9]+", part)))
    names = [p for p in parts if p not in _COMMON and not p[0].isdigit() and len(p) > 1]
    return " ".join(_DUTCH_ENDING.sub("", name) for name in names), numbers


def _with_numbered_names_joined(text: str) -> str:
    """Each name that holds a number becomes one word, which starts with a letter."""
    for pattern in _ORDINAL_STREETS:
        text = pattern.sub(lambda m: _KINDS.get(m["kind"], m["kind"]) + m["number"], text)
    text = _DATE.sub(r"\2\1", text)
    cut = next(_NO_ROAD_AFTER.finditer(text)).start()
    roads, rest = text[:cut], text[cut:]
    for word, spellings in _ROADS.items():
        roads = re.sub(rf"\b(?:{spellings}) ?([0-9]+)\b(?! (?:k?m|metres)\b)", rf"{word}\1", roads)
    return roads + re.sub(r"\b[a-z]([0-9]+)\b", "", rest)


@lru_cache(maxsize=20_000)
def numbered_names(street: str) -> frozenset[str]:
    """In what `street_of` gives. The 5th and 6th avenues look alike, but are two streets."""
    return frozenset(word for word in street.split() if word[-1].isdigit())
