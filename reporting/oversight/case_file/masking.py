"""Take other people's names and dates of birth out of a text."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from django.utils import timezone
from rapidfuzz.distance import OSA

from dispatch import birth_dates
from dispatch.identity import real_name
from protocols.engine.search import words

MASK = "[…]"
# The most words that one name is looked for in.
LONGEST_NAME = 8
# From this length on, a name with one typo is still taken to be that name.
TYPO_FROM = 6
# These are masked as part of a name, and never alone.
_PARTICLES = frozenset({"van", "von", "den", "der", "des", "les", "del", "ten", "ter", "the"})
_WORD = re.compile(r"[^\W_]+")
_WITHIN_A_NAME = re.compile(r"[^\w.,;:!?()\n]*")


class Person(NamedTuple):
    given_name: str
    family_name: str
    birth_date: date | None


def squeezed(text: str) -> str:
    """Without case, accents, spaces, hyphens or apostrophes."""
    return "".join(words(text))


def _whole_names(person: Person) -> set[str]:
    given, family = names = person[:2]
    if not any(map(real_name, names)):
        return set()
    alone = {squeezed(name) for name in names if real_name(name)}
    return alone | {squeezed(given + family), squeezed(family + given)}


def _parts(person: Person) -> set[str]:
    parts = {word for name in person[:2] for word in real_name(name).split()}
    return {word for word in parts if len(word) > 2} - _PARTICLES


class Mask:
    """Call it on a text. A name that the patient shares, as twins do, stays where it is alone."""

    def __init__(self, patient: Person, others: Iterable[Person]) -> None:
        others = list(others)
        self._own, self._own_parts = _whole_names(patient), _parts(patient)
        self._names = {name for other in others for name in _whole_names(other) | _parts(other)}
        self._names -= self._own
        self._long_names = [name for name in self._names if len(name) >= TYPO_FROM]
        self._days = {other.birth_date for other in others} - {patient.birth_date, None}
        self._today = timezone.localdate()

    @property
    def hides_something(self) -> bool:
        return bool(self._names or self._days)

    def __call__(self, text: str) -> str:
        normal = unicodedata.normalize("NFC", text)
        spans = list(self._spans(normal)) if self.hides_something else []
        for start, end in reversed(spans):
            normal = normal[:start] + MASK + normal[end:]
        return normal if spans else text

    def _spans(self, text: str) -> Iterator[tuple[int, int]]:
        found = list(_WORD.finditer(text))
        keys = [squeezed(word[0]) for word in found]
        place = 0
        while place < len(found):
            ahead = slice(place, place + LONGEST_NAME)
            length, is_anothers = self._read(text, found[ahead], keys[ahead])
            if is_anothers:
                yield found[place].start(), found[place + length - 1].end()
            place += length

    def _read(self, text: str, found: list[re.Match[str]], keys: list[str]) -> tuple[int, bool]:
        """How many of these words go together, and whether they are to be masked.

        The longest name wins, which tells `Jean` from `Jean-Pierre` whichever is the patient.
        """
        gaps = (text[a.end() : b.start()] for a, b in pairwise(found))
        joined = next((n for n, gap in enumerate(gaps, 1) if not _WITHIN_A_NAME.fullmatch(gap)), 0)
        for length in range(joined or len(keys), 0, -1):
            name = "".join(keys[:length])
            if name in self._own or name in self._names:
                return length, name in self._names
        if self._days and keys[0][:1].isdecimal():
            for length in (3, 1):
                if self._is_birthday(" ".join(keys[:length])):
                    return min(length, len(keys)), True
        return 1, self._is_misspelt(keys[0])

    def _is_birthday(self, text: str) -> bool:
        try:
            return birth_dates.read(text, self._today) in self._days
        except (ValueError, OverflowError):
            return False

    def _is_misspelt(self, word: str) -> bool:
        return word not in self._own_parts and any(
            OSA.distance(word, name, score_cutoff=1) <= 1 for name in self._long_names
        )
