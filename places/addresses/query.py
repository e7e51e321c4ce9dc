"""What was typed, read in every way that the index allows."""

import re

import numpy as np

from .lexicon import Lexicon
from .numbers import MAX_DIGITS, REPEATS, written
from .plane import Column
from .readings import Guess, Reading, read_joined, read_word
from .remarks import find_remarks
from .spelling import Token, has_digit, tokens_of
from .vocabulary import DIRECTIONS, LINKS, MAY_MEAN, PLACE_KINDS, TITLES, TYPES

_HOUSE = re.compile(rf"[0-9]{{1,{MAX_DIGITS}}}(?:[a-z]|{'|'.join(REPEATS)})?")
_CANADIAN_POSTCODE = re.compile("[a-z][0-9][a-z](?:[0-9][a-z][0-9])?")
_SUFFIXES = frozenset([*"abcdefghtq", *REPEATS])
_GENERIC = TYPES | TITLES | PLACE_KINDS
_OFTEN_JOINED = ("l", "d", "la", "le", "de", "du", "rond")


class Query:
    def __init__(self, text: str, lexicon: Lexicon) -> None:
        self.text, self.lexicon = text, lexicon
        self.tokens = _with_postcodes_whole(tokens_of(text))
        self.words = [token.word for token in self.tokens]
        self.remarks = find_remarks(self.tokens, text)
        self.numbers = {index for index, word in enumerate(self.words) if has_digit(word)}
        self.suffixes = {n for n in range(1, len(self.words)) if self._is_suffix(n)}
        self.readings = self._read()
        self._options: dict[str, list[tuple[Reading, Guess]]] = {}

    def options(self, word: str) -> list[tuple[Reading, Guess]]:
        """The readings that may stand for a word of the index, the cheapest first."""
        if word not in self._options:
            found = [(one, guess) for one in self.readings if (guess := one.guess(word))]
            self._options[word] = sorted(found, key=lambda option: option[1].cost)
        return self._options[word]

    @property
    def is_generic(self) -> bool:
        """`rue de la` and `12 avenue` name nothing, but `Voie Promenade` and `Rue A` may."""
        words = [word for word in self.words if word not in LINKS and not word.isdigit()]
        if not words:
            return not any(map(str.isdigit, self.words))
        is_numbered = self.words[-1] == "a" or any(map(str.isdigit, self.words[1:]))
        return len(words) == 1 and words[0] in _GENERIC and not is_numbered

    def is_type(self, index: int) -> bool:
        word = self.words[index]
        return word in TYPES or (len(word) < 3 and not TYPES.isdisjoint(MAY_MEAN.get(word, ())))

    def house_number(self, index: int) -> str:
        """The house number that this token may be, with its suffix."""
        if not _HOUSE.fullmatch(self.words[index]):
            return ""
        typed = self.text[self.tokens[index].start : self.tokens[index].end]
        # `12e` may be house 12E, but `12ème` is no house.
        if self.words[index].endswith("e") and not re.search("[0-9][eE]$", typed):
            return ""
        suffix = self.words[index + 1] if index + 1 in self.suffixes else ""
        return written(f"{self.words[index]} {suffix}")

    def gap_before(self, index: int) -> str:
        return self.text[self.tokens[index - 1].end : self.tokens[index].start] if index else ""

    def verbatim(self, chosen: set[int]) -> str:
        """These tokens as they were typed, with the small words between them."""
        runs: list[list[int]] = []
        for index in sorted(chosen):
            if runs and LINKS.issuperset(self.words[runs[-1][1] + 1 : index]):
                runs[-1][1] = index
            else:
                runs.append([index, index])
        return ", ".join(self.text[self.tokens[a].start : self.tokens[b].end] for a, b in runs)

    def shortlist(self, size: int) -> tuple[Column, Column]:
        """The features that share the most words with the text, and how much each shares."""
        lexicon = self.lexicon
        total = np.zeros(len(lexicon.name_lengths), np.float32)
        named, headed = total.copy(), total.copy()
        remarked = {index for remark in self.remarks for index in remark.tokens}
        for index, word in enumerate(self.words):
            if word in LINKS and index < len(self.words) - 1:
                continue
            in_name, in_head, in_type, in_area = np.zeros((4, len(total)), np.float32)
            uses = (lexicon.others, lexicon.heads, lexicon.types, lexicon.areas)
            for cost, first, stop in self._guesses_for(index):
                for lists, hits in zip(uses, (in_name, in_head, in_type, in_area), strict=True):
                    hits[lists.between(first, stop)] = 1 - cost
            weight = 0.3 if index in remarked or word in LINKS else 1
            if word in DIRECTIONS or word in TITLES:
                weight *= 0.6
            np.maximum(in_name, in_head, out=in_name)
            named += in_name + in_type / 100
            # A word that is the feature's town is seldom its name as well.
            np.maximum(headed, in_head * weight * (1 - in_area / 2), out=headed)
            total += weight * np.maximum(np.maximum(in_name, in_area * 0.9), in_type * 0.4)
        found = np.flatnonzero(named > 0.1)
        scores = (total + headed / 2 - lexicon.name_lengths / 20)[found]
        if len(found) > size:
            best = np.argpartition(-scores, size)[:size]
            found, scores = found[best], scores[best]
        order = np.lexsort((found, -scores))
        return found[order], scores[order]

    def _guesses_for(self, index: int) -> list[tuple[float, int, int]]:
        """Costs and ranges of the lexicon, the dearest first so that cheaper ones overwrite."""
        ranges = []
        for reading in self.readings:
            if reading.first <= index <= reading.last:
                for word, guess in reading.guesses.items():
                    position = self.lexicon.index(word)
                    ranges.append((guess.cost, position, position + 1))
                if reading.as_prefix and (len(reading.text) > 2 or index == len(self.words) - 1):
                    ranges.append((reading.as_prefix, *self.lexicon.starting_with(reading.text)))
        return sorted(ranges, reverse=True)

    def _read(self) -> list[Reading]:
        words, readings = self.words, []
        for index, word in enumerate(words):
            if index in self.suffixes:
                continue
            readings += read_word(self.lexicon, words, index, index == len(words) - 1)
            for last in range(index + 1, min(index + 3, len(words))):
                # A misspelt word may look like a Dutch compound, and have been cut in two.
                unsure = not self.gap_before(last) or word in _OFTEN_JOINED
                unsure |= words[last] == "point"
                with_typos = unsure and last == index + 1 and words[last] not in LINKS
                readings += read_joined(self.lexicon, words, index, last, with_typos)
        return readings

    def _is_suffix(self, index: int) -> bool:
        token = self.tokens[index]
        if token.word not in _SUFFIXES or not self.words[index - 1].isdigit():
            return False
        after = self.words[index + 1] if index + 1 < len(self.words) else ""
        if self.text[token.start] in "àÀ" or self.text[token.end : token.end + 1] in ("'", "’"):
            return False
        if token.word == "d" and after and after not in TYPES and after[0] in "aeiouh":
            return False
        remarked = any(index in remark.tokens for remark in self.remarks)
        return not remarked and not self.gap_before(index).strip(" -")


def _with_postcodes_whole(tokens: list[Token]) -> list[Token]:
    """`H2X 1Y4` becomes one token, whose word is the half that is compared."""
    whole: list[Token] = []
    for token in tokens:
        before = whole[-1].word if whole else ""
        if len(before) == 3 and _CANADIAN_POSTCODE.fullmatch(before + token.word):
            whole[-1] = whole[-1]._replace(end=token.end)
            continue
        is_postcode = _CANADIAN_POSTCODE.fullmatch(token.word)
        whole.append(token._replace(word=token.word[:3]) if is_postcode else token)
    return whole
