"""Match a typed word to the words that a rulebook knows, through slips, endings and synonyms."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable
from itertools import takewhile

from rapidfuzz import process
from rapidfuzz.distance import OSA

from .sentences import EVERYDAY, sound, words

Meanings = dict[str, float]
"""The known words that a typed one may stand for, each with a likeness up to 1."""

_ENDING = re.compile(r"(?<=\w{4})(?:ement|aient|ait|ais|ant|ent|ing|ed|en|er|ez|de|te|e|t|d)$")
_SHORTEST_PART = 4


def _stem(word: str) -> str:
    return _ENDING.sub("", sound(word))


class Lexicon:
    def __init__(self, known: Iterable[str], synonyms: Iterable[str]) -> None:
        groups = [group for line in synonyms if (group := words(line))]
        self.meaning = {word: word for word in known}
        """Synonyms all go by the first word of their line."""
        self.meaning |= {word: group[0] for group in groups for word in group}
        self._sorted = sorted(self.meaning)
        self._by_sound: dict[str, set[str]] = defaultdict(set)
        self._by_stem: dict[str, set[str]] = defaultdict(set)
        self._by_initial: dict[str, list[str]] = defaultdict(list)
        for word, meaning in self.meaning.items():
            self._by_sound[sound(word)].add(meaning)
            self._by_stem[_stem(word)].add(meaning)
        for heard in self._by_sound:
            self._by_initial[heard[0]].append(heard)

    def meanings(self, typed: str, unfinished: bool) -> Meanings:
        if typed.isdigit() or (typed in EVERYDAY and not unfinished):
            return {self.meaning[typed]: 1} if typed in self.meaning else {}
        alike = dict.fromkeys(self._by_sound.get(sound(typed), ()), 0.9)
        related = dict.fromkeys(self._by_stem.get(_stem(typed), ()), 0.75)
        if typed in self.meaning:
            # A word that is known as it stands is seldom meant for another.
            others = (self._completions(typed) if unfinished else {}) | related | alike
            weakened = {word: likeness**2 * 0.8 for word, likeness in others.items()}
            return weakened | {self.meaning[typed]: 1}
        completions = self._completions(typed) if unfinished or len(typed) > 4 else {}
        if alike or related or (unfinished and completions):
            return completions | related | alike
        return self._parts(typed) | self._slips(typed) | completions

    def _completions(self, typed: str) -> Meanings:
        if len(typed) < 2:
            return {}
        after = (
            self._sorted[n] for n in range(bisect_left(self._sorted, typed), len(self._sorted))
        )
        longer = sorted(takewhile(lambda word: word.startswith(typed), after), key=len)
        return {self.meaning[word]: 0.5 + 0.4 * len(typed) / len(word) for word in longer[::-1]}

    def _slips(self, typed: str) -> Meanings:
        heard = sound(typed)
        allowed = 0 if len(heard) < 5 else 1 if len(heard) < 9 else 2
        alike = self._by_initial.get(heard[0], [])
        close = process.extract(heard, alike, scorer=OSA.distance, score_cutoff=allowed)
        return {
            meaning: 0.95 - 1.5 * slips / len(typed)
            for word, slips, _ in reversed(close)
            for meaning in self._by_sound[word]
        }

    def _parts(self, typed: str) -> Meanings:
        """Dutch joins its words: `enkelbreuk` is `enkel` and `breuk`."""
        lengths = range(min(len(typed) - 3, 30), _SHORTEST_PART - 1, -1)
        first = next((typed[:n] for n in lengths if typed[:n] in self.meaning), "")
        last = next((typed[-n:] for n in lengths if typed[-n:] in self.meaning), "")
        likeness = 0.85 if first and last else 0.55
        return {self.meaning[part]: likeness for part in (first, last) if part}
