"""Find what was typed about the flat, the floor or the surroundings.

These words occur in names too, so they are only marked: a name may still claim them.
"""

import re
from itertools import pairwise
from typing import NamedTuple

from .spelling import Token
from .vocabulary import FLOORS, HONORIFICS, LINKS, POSITIONS, REMARKS, TYPES, UNITS

_IDENTIFIER = re.compile("[a-z]|[a-z]{0,2}[0-9][a-z0-9]*")
_ORDINAL = re.compile("[0-9]+e|dernier")
_LEADING = ("en", "a", "au", "sous")
_NEED_A_LINK = ("face", "cote", "pres", "proche", "hauteur", "niveau")
_LANDMARKS = REMARKS - UNITS - {"chez"}


class Remark(NamedTuple):
    keyword: int
    tokens: range
    # The words that follow, which are more of the remark or else a town.
    sequel: range = range(0)
    # In `devant la gare`, the remark itself may be what to look for.
    is_landmark: bool = False


def find_remarks(tokens: list[Token], text: str) -> list[Remark]:
    words = [token.word for token in tokens]
    # Whether a comma or a bracket comes before each token. The end of the text counts as one.
    breaks = [
        True,
        *(bool(re.search("[,;()]| - ", text[a.end : b.start])) for a, b in pairwise(tokens)),
        True,
    ]
    remarks: list[Remark] = []
    free = 0
    for index in range(len(words)):
        if index < free or _follows_type(words, breaks, index):
            continue
        if remark := _unit(words, breaks, index, free) or _phrase(words, breaks, index):
            first = remark.tokens.start
            if first > free and words[first - 1] in _LEADING and not _is_suffix(words, first - 1):
                remark = remark._replace(tokens=range(first - 1, remark.tokens.stop))
            if remarks and remark.tokens.start in (sequel := remarks[-1].sequel):
                remarks[-1] = remarks[-1]._replace(sequel=range(sequel.start, remark.tokens.start))
            remarks.append(remark)
            free = remark.tokens.stop
    return remarks


def _is_suffix(words: list[str], index: int) -> bool:
    """The `A` of `12 A bus 3`."""
    return words[index] == "a" and words[index - 1].isdigit() and words[index + 1] != "cote"


def _follows_type(words: list[str], breaks: list[bool], index: int) -> bool:
    """`Rue de la Porte 12` has no door number."""
    before = index - 1
    while before > 0 and words[before] in ("de", "du", "des", "la", "l"):
        before -= 1
    return before < index - 1 and words[before] in TYPES and not breaks[index]


def _unit(words: list[str], breaks: list[bool], index: int, free: int) -> Remark | None:
    word = words[index]
    before = words[index - 1] if index > free and not breaks[index] else ""
    after = "" if breaks[index + 1] else words[index + 1]
    if words[index : index + 3] == ["rez", "de", "chaussee"]:
        return Remark(index, range(index, index + 3))
    if word == "au" and _ORDINAL.fullmatch(after) and TYPES.isdisjoint(words[index + 2 :][:1]):
        is_floor = not FLOORS.isdisjoint(words[index + 2 :][:1])
        return Remark(index + 1, range(index, index + 2 + is_floor))
    if word in FLOORS | POSITIONS | {"porte"} and _ORDINAL.fullmatch(before):
        return Remark(index, range(index - 1, index + 1))
    if word in UNITS | FLOORS and _IDENTIFIER.fullmatch(after) and after not in ("l", "s"):
        return Remark(index, range(index, index + 2))
    if word in FLOORS and before.isdigit() and any(map(str.isdigit, words[: index - 1])):
        return Remark(index, range(index - 1, index + 1))
    if word in FLOORS | POSITIONS or (before, word) == ("sous", "sol") or word == "porte":
        return Remark(index, range(index, index + 1))
    return None


def _phrase(words: list[str], breaks: list[bool], index: int) -> Remark | None:
    if words[index] not in REMARKS:
        return None
    if words[index] in _NEED_A_LINK and LINKS.isdisjoint(words[max(0, index - 1) : index + 2]):
        return None
    end = index + 1
    while not (breaks[end] or words[end] in TYPES or words[end][0].isdigit()):
        end += 1
    subject = next((n for n in range(index + 1, end) if words[n] not in LINKS | HONORIFICS), end)
    stop = min(subject + 1, end)
    # Of `devant le 12`, only `devant` is a remark.
    while words[index] in _LANDMARKS and words[stop - 1] in LINKS:
        stop -= 1
    return Remark(index, range(index, stop), range(stop, end), words[index] in _LANDMARKS)
