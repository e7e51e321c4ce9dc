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
# Each rewrites a name that holds a number as one word that starts with a letter.
_NUMBERED = [
    (re.compile(pattern), word)
    for pattern, word in (
        (r"\b([0-9]+) ?e (?:avenue|ave|av)\b(?! (?:d[eu]s?|d|l[ae])\b)", r"avenue\1"),
        (r"\b([0-9]+) ?e (?:rue|street|st)\b(?! (?:d[eu]s?|d|l[ae])\b)", r"rue\1"),
        (r"\b([0-9]+) ?e rang\b", r"rang\1"),
        (r"\b(?:rang|rg) ([0-9]+)\b", r"rang\1"),
        (r"\b(?:route nationale|nationale|rn|n) ?([0-9]+)\b", r"rn\1"),
        (r"\b(?:route departementale|departementale|rd|cd|d) ?([0-9]+)\b", r"rd\1"),
        (r"\b(?:autoroute a|autoroute|aut|a) ?([0-9]+)\b", r"a\1"),
        (r"\b(?:autoroute )?([er]) ?([0-9]+)\b", r"\1\2"),
        (r"\b(?:route|rte|highway|hwy) ([0-9]+)\b", r"route\1"),
        (rf"\b([0-9]+)e? ({_MONTHS})\b(?: (?:19)?(?:18|4[045]|62)\b)?", r"\2\1"),
    )
]
# Where a flat or a house number only looks like a road's.
_NOT_A_ROAD = re.compile(
    r"\b(?:bat|batiment|app|apt|appt|appartement|porte|bte|bus|boite|esc|escalier|bloc) "
    r"[a-z] ?[0-9]*\b"
)
_NUMBER_SIGN = re.compile(r"\bn ?[°º]", re.IGNORECASE)


def with_ordinals_alike(text: str) -> str:
    """For plain words: `5eme`, `5th` and `cinquieme` all become `5e`."""
    text = _SPELT_OUT.sub(lambda found: f"{found.lastindex}e", text)
    return re.sub(rf"\b([0-9]+){_ORDINAL}\b", r"\1e", text)


@lru_cache(maxsize=20_000)
def street_of(address: str) -> tuple[str, frozenset[str]]:
    """The telling words of an address, and its house numbers."""
    text = _NOT_A_ROAD.sub("", " ".join(words(_NUMBER_SIGN.sub(" ", address))))
    text = with_ordinals_alike(text)
    for pattern, word in _NUMBERED:
        text = pattern.sub(word, text)
    parts = text.split()
    numbers = frozenset(match[0] for part in parts if (match := re.match("[0-9]+", part)))
    names = [p for p in parts if p not in _COMMON and not p[0].isdigit() and len(p) > 1]
    return " ".join(_DUTCH_ENDING.sub("", name) for name in names), numbers


def numbered_names(street: str) -> set[str]:
    """In what `street_of` gives. The 5th and 6th avenues look alike, but are two streets."""
    return {word for word in street.split() if word[-1].isdigit()}
