"""The part that each word plays in a name."""

from enum import Enum, auto
from functools import lru_cache

from .spelling import has_digit, name_words
from .vocabulary import DIRECTIONS, MONTHS, PLACE_KINDS, PLACE_SYNONYMS, TITLES, TYPES

Words = tuple[str, ...]


class Role(Enum):
    TYPE = auto()
    # The last telling word, which callers keep when they shorten a name: `Guesde`.
    HEAD = auto()
    # A first name, or any other word before the head.
    WORD = auto()
    TITLE = auto()
    NUMBER = auto()
    YEAR = auto()
    DIRECTION = auto()


@lru_cache(maxsize=10_000)
def roles_of(words: Words) -> tuple[Role, ...]:
    roles = [_role(word, before) for before, word in zip(("", *words), words, strict=False)]
    types = [index for index, word in enumerate(words) if word in TYPES]
    if types and len(words) > 1:
        roles[types[0] if types[0] == 0 else types[-1]] = Role.TYPE
    for role in (Role.WORD, Role.NUMBER, Role.DIRECTION, Role.TITLE):
        if role in roles:
            if role is not Role.NUMBER:
                roles[len(roles) - 1 - roles[::-1].index(role)] = Role.HEAD
            break
    return tuple(roles)


def _role(word: str, before: str) -> Role:
    if has_digit(word):
        return Role.YEAR if before in MONTHS and len(word) == 4 else Role.NUMBER
    if word in DIRECTIONS:
        return Role.DIRECTION
    return Role.TITLE if word in TITLES or word in PLACE_KINDS else Role.WORD


def with_synonyms(words: Words) -> list[Words]:
    """A place's name, then the same with each other word for its kind."""
    text = f" {' '.join(words)} "
    for group in PLACE_SYNONYMS:
        spellings = [f" {' '.join(name_words(name))} " for name in group]
        if used := next((one for one in spellings if one in text), None):
            others = [text.replace(used, other) for other in spellings if other != used]
            return [words, *(tuple(other.split()) for other in others)]
    return [words]
