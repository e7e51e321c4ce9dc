"""Every word of the index, and the features whose name or town has it."""

from bisect import bisect_left
from collections import defaultdict

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import OSA

from places.arrays import Arrays, pack, unpack

from .features import Feature
from .names import Role, Words, roles_of
from .records import Lists, pack_lists
from .spelling import has_digit, sound

_USES = ("head", "type", "word", "area")


def pack_lexicon(features: list[Feature]) -> Arrays:
    uses: dict[str, dict[str, list[int]]] = {use: defaultdict(list) for use in _USES}
    for index, feature in enumerate(features):
        found = {
            ({Role.HEAD: "head", Role.TYPE: "type"}.get(role, "word"), word)
            for name in feature.names
            for word, role in zip(name, roles_of(name), strict=True)
        }
        found |= {("area", word) for area in (*feature.areas, feature.postcodes) for word in area}
        for use, word in found:
            uses[use][word].append(index)
    words = sorted({word for by_word in uses.values() for word in by_word})
    sounds = sorted((sound(word), n) for n, word in enumerate(words) if not has_digit(word))
    arrays: Arrays = {
        "words": pack(words),
        "word_letters": np.array([_letters(word) for word in words], np.uint32),
        "sounds": pack([heard for heard, _ in sounds]),
        "sound_words": np.array([index for _, index in sounds], np.int32),
        "towns": pack(sorted({"".join(area) for one in features for area in one.areas})),
        "name_lengths": np.array(
            [min(map(len, one.names), default=0) for one in features], np.float32
        ),
    }
    for use, by_word in uses.items():
        arrays |= pack_lists(f"with_{use}", [by_word.get(word, ()) for word in words])
    return arrays


class Lexicon:
    def __init__(self, arrays: Arrays) -> None:
        self._words: list[str] = unpack(arrays["words"])
        self._letters = arrays["word_letters"]
        self._sounds: list[str] = unpack(arrays["sounds"])
        self._sound_words = arrays["sound_words"]
        self._towns: list[str] = unpack(arrays["towns"])
        self.name_lengths = arrays["name_lengths"]
        self.heads, self.types, self.others, self.areas = (
            Lists(arrays, f"with_{use}") for use in _USES
        )

    def __contains__(self, word: str) -> bool:
        return _holds(self._words, word)

    def is_town(self, words: Words) -> bool:
        return _holds(self._towns, "".join(words))

    def index(self, word: str) -> int:
        return bisect_left(self._words, word)

    def starting_with(self, prefix: str) -> tuple[int, int]:
        """The index of the first such word, and the one after the last."""
        return self.index(prefix), self.index(f"{prefix}\U0010ffff")

    def spelt_like(self, word: str, edits: int) -> list[tuple[str, int]]:
        # An edit adds one letter and removes one at most, which rules out most words at once.
        letters = np.uint32(_letters(word))
        is_close = np.bitwise_count(self._letters & ~letters) <= edits
        is_close &= np.bitwise_count(~self._letters & letters) <= edits
        close = [self._words[index] for index in np.flatnonzero(is_close).tolist()]
        found = process.extract(word, close, scorer=OSA.distance, score_cutoff=edits, limit=None)
        return [(other, int(distance)) for other, distance, _ in found if not has_digit(other)]

    def sounding_like(self, word: str) -> list[str]:
        heard = sound(word)
        first, stop = bisect_left(self._sounds, heard), bisect_left(self._sounds, f"{heard} ")
        return [self._words[index] for index in self._sound_words[first:stop]]


def _letters(word: str) -> int:
    """A bit for each letter that the word has."""
    return sum({1 << ord(letter) % 32 for letter in word})


def _holds(ordered: list[str], text: str) -> bool:
    index = bisect_left(ordered, text)
    return ordered[index : index + 1] == [text]
