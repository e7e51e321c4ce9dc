"""House numbers, such as 12, 12 bis and 12A."""

import re

from protocols.engine.sentences import words
from protocols.engine.spoken import whole_number

from .vocabulary import ABBREVIATIONS, TYPES

MAX_DIGITS = 6
REPEATS = ("bis", "ter", "quater", "quinquies")

_PARTS = re.compile(rf"0*([0-9]{{1,{MAX_DIGITS}}})(?![0-9])(.*)", re.DOTALL)


def with_figures(text: str) -> str:
    """`douze rue Haute` becomes `12 rue Haute`. But `un chemin` is not its first house."""
    for found in re.finditer(r"\w+", text):
        word = "".join(words(found[0]))
        if word in REPEATS or ABBREVIATIONS.get(word, word) in TYPES:
            number = whole_number(text[: found.start()].lower().strip(" ,"))
            return text if number in (None, "1") else f"{number} {text[found.start() :]}"
    return text


def written(number: str) -> str:
    """One spelling for each number: `12BIS` becomes `12 bis`, and `12 a` becomes `12A`."""
    number = " ".join(number.split())
    parts = _PARTS.fullmatch(number)
    if not parts:
        return number
    digits, suffix = parts[1], parts[2].strip()
    if suffix.lower() in REPEATS:
        return f"{digits} {suffix.lower()}"
    return digits + (suffix.upper() if len(suffix) == 1 else parts[2])


def value_of(number: str) -> int:
    """The number without its suffix, or 0 if it does not start with a digit."""
    parts = _PARTS.fullmatch(number)
    return int(parts[1]) if parts else 0


def shortened(number: str) -> str:
    """People write `12B` for `12 bis`, and `12T` for `12 ter`."""
    return re.sub(" (?:(b)is|(t)er|(q)uater)$", lambda found: found[0][1].upper(), number)
