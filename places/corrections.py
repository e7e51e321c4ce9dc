"""An address that is corrected without being erased: `12 rue Haute, non au 16 rue Basse`."""

import re
from typing import NamedTuple

from .addresses.spelling import has_digit, tokens_of
from .addresses.vocabulary import TYPES

_SIGN = re.compile(
    r"\b(?:non|pardon|plut[oô]t|erreur|en fait|finalement|correction|nee|toch|sorry)\b\W*"
    r"(?:(?:c['’ ]?est|au|le|à|a|op|het is)\b\W*)*",
    re.IGNORECASE,
)
_HOUSE_NUMBER = re.compile("[0-9]+(?: ?(?:bis|ter|[a-d]))?", re.IGNORECASE)


class Correction(NamedTuple):
    before: str
    after: str
    # Otherwise it gives another street.
    is_number: bool


def correction_in(address: str) -> Correction | None:
    """None for `rue du Grand Pardon 12`, `non voyant`, or a door code that is corrected."""
    for sign in reversed(list(_SIGN.finditer(address))):
        before, after = address[: sign.start()], address[sign.end() :].strip()
        if not (has_digit(before) or "," in before):
            continue
        before = before.strip(" ,;")
        if _HOUSE_NUMBER.fullmatch(after) and "," not in before:
            return Correction(before, after, is_number=True)
        if any(token.word in TYPES for token in tokens_of(after)[:3]):
            return Correction(before, after, is_number=False)
    return None
