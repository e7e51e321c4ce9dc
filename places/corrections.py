"""An address that is corrected without being erased: `12 rue Haute, non au 16 rue Basse`."""

import re
from enum import Enum, auto
from typing import NamedTuple

from .addresses.spelling import has_digit, tokens_of
from .addresses.vocabulary import TYPES

_SIGN = re.compile(
    r"\b(?:non|pardon|plut[oô]t|erreur|en fait|finalement|correction|nee|toch|sorry)\b\W*"
    r"(?:(?:c['’ ]?est|au|à|a|op|in|het is|le(?= [0-9]))\b\W*)*",
    re.IGNORECASE,
)
_HOUSE_NUMBER = re.compile("[0-9]+(?: ?(?:bis|ter|[a-d]))?", re.IGNORECASE)
# `non éclairé`, `non accessible`, `non voyant`.
_ADJECTIVE = re.compile(r"\w+(?:ée?s?|[ai]bles?)\b|voyant|fumeur|francophone|conscient", re.I)


class Part(Enum):
    NUMBER = auto()
    STREET = auto()
    # Or other words: only the map can tell.
    TOWN = auto()


class Correction(NamedTuple):
    before: str
    after: str
    part: Part


def correction_in(address: str) -> Correction | None:
    """None for `rue du Grand Pardon 12`, `non voyant`, or a door code that is corrected."""
    for sign in reversed(list(_SIGN.finditer(address))):
        before, after = address[: sign.start()], address[sign.end() :].strip()
        if not (after and (has_digit(before) or "," in before)):
            continue
        before = before.strip(" ,;")
        if any(token.word in TYPES for token in tokens_of(after)[:3]):
            return Correction(before, after, Part.STREET)
        # After a detail, it is the detail that is corrected.
        if "," in before:
            continue
        if _HOUSE_NUMBER.fullmatch(after):
            return Correction(before, after, Part.NUMBER)
        if not (has_digit(after) or _ADJECTIVE.match(after)):
            return Correction(before, after, Part.TOWN)
    return None
