"""The words of the index that a typed word may stand for, and what each guess costs."""

import re
from typing import NamedTuple

from rapidfuzz.distance import OSA

from .lexicon import Lexicon
from .spelling import has_digit
from .vocabulary import CARDINALS, DIRECTIONS, ENDINGS, LINKS, MAY_MEAN, MONTHS, ROMAN, TYPES

# A rival within this cost of the best match makes it uncertain. One typo is just enough to lose.
CLEAR_LEAD = 0.24
_RESPACED = 0.04
_SOUNDS_ALIKE = 0.2
_TYPO = 0.25
_TYPO_IN_TYPE = 0.1
_BEING_TYPED = 0.26
_CUT_SHORT = 0.35

_SPELT_OUT = {digits: word for word, digits in CARDINALS.items()}
_IN_ROMAN = {digits: numeral for numeral, digits in ROMAN.items()}
_LINK_JOINED = (
    *("l", "d", "de", "du", "des", "la", "le", "les", "dela", "del"),
    *("van", "vande", "vander", "vanden"),
)
_MAX_WORD_LENGTH = 40


class Guess(NamedTuple):
    cost: float
    edits: int = 0


class Reading(NamedTuple):
    """A typed word, half of one, or several run together."""

    text: str
    # Two bits for each token, so that each half of a token may match a word of its own.
    slots: int
    first: int
    last: int
    guesses: dict[str, Guess]
    # What it costs to take it for the start of a longer word, if that is allowed.
    as_prefix: float | None = None

    def guess(self, word: str) -> Guess | None:
        guess = self.guesses.get(word)
        if self.as_prefix is None or (guess and guess.cost <= self.as_prefix):
            return guess
        # `Léopold II` is not the start of `Léopold III`.
        if self.text in ROMAN and word in ROMAN:
            return guess
        return Guess(self.as_prefix) if word.startswith(self.text) and word.isalpha() else guess


def slots_of(first: int, last: int) -> int:
    return (1 << 2 * (last + 1)) - (1 << 2 * first)


def read_word(lexicon: Lexicon, words: list[str], index: int, is_last: bool) -> list[Reading]:
    word = words[index]
    slots = slots_of(index, index)
    before = words[index - 1] if index else ""
    numerals = _exact(lexicon, _numerals(word, before), _RESPACED)
    if has_digit(word):
        guesses = numerals | _exact(lexicon, _number_spellings(word, before), 0)
        return [Reading(word, slots, index, index, guesses)]
    guesses = {} if word in LINKS else _misspelt(lexicon, word)
    unlinked = [word.removeprefix(link) for link in _LINK_JOINED if len(word) > len(link) + 2]
    for bare in set(unlinked) - {word}:
        if word not in lexicon and len(bare) > 4:
            guesses = _misspelt(lexicon, bare, _RESPACED) | guesses
        guesses |= _exact(lexicon, [bare], _RESPACED)
    guesses |= numerals
    guesses |= _exact(lexicon, [word, *MAY_MEAN.get(word, ()), CARDINALS.get(word, word)], 0)
    as_prefix = None
    if is_last:
        as_prefix = _BEING_TYPED
    elif word not in LINKS and word not in TYPES and word not in DIRECTIONS:
        as_prefix = _CUT_SHORT if len(word) > 1 else _RESPACED
    whole = Reading(word, slots, index, index, guesses, as_prefix)
    return [whole, *_halves(lexicon, word, index, is_last)]


def read_joined(
    lexicon: Lexicon, words: list[str], first: int, last: int, with_typos: bool
) -> list[Reading]:
    """`la fontaine` may be `Lafontaine`, and `dix huit` may be `18`."""
    text = "".join(words[first : last + 1])
    if has_digit(text):
        return []
    guesses = _misspelt(lexicon, text, _RESPACED) if with_typos else {}
    guesses |= _exact(lexicon, [text, CARDINALS.get(text, text)], _RESPACED)
    return [Reading(text, slots_of(first, last), first, last, guesses)] if guesses else []


def _exact(lexicon: Lexicon, words: list[str], cost: float) -> dict[str, Guess]:
    return {word: Guess(cost) for word in words if word in lexicon}


def _number_spellings(word: str, before: str) -> list[str]:
    if not re.fullmatch("[0-9]+e?", word):
        return [word]
    digits = word.removesuffix("e").lstrip("0")
    year = [f"19{word}"] if before in MONTHS and len(word) == 2 else []
    return [word, digits, f"{digits}e", _SPELT_OUT.get(digits, word), *year]


def _numerals(word: str, before: str) -> list[str]:
    """After a name, `2` and `deux` may be `II`, and `II` may be either."""
    if not before.isalpha() or before in TYPES or before in LINKS:
        return []
    if digits := ROMAN.get(word):
        return [digits, f"{digits}e", _SPELT_OUT.get(digits, digits)]
    numeral = _IN_ROMAN.get("1" if word == "1e" else CARDINALS.get(word, word))
    return [numeral] if numeral else []


def _misspelt(lexicon: Lexicon, word: str, extra: float = 0) -> dict[str, Guess]:
    if not 2 <= len(word) <= _MAX_WORD_LENGTH:
        return {}
    guesses = {
        other: Guess(extra + (_TYPO_IN_TYPE if other in TYPES else _TYPO) * edits, edits)
        for other, edits in lexicon.spelt_like(word, 1 if len(word) < 7 else 2)
        if edits and len(other) >= (3 if edits == 1 else 7)
    }
    # Cedillas are gone by now, so `co` may sound like `sso`.
    for heard in {
        word,
        re.sub("c(?=[aou])", "ss", word),
        re.sub("(?:ss|(?<=n)s)(?=[aou])", "c", word),
    }:
        for other in lexicon.sounding_like(heard):
            if other != word and not (other in TYPES and other in guesses):
                guesses[other] = Guess(extra + _SOUNDS_ALIKE, 1)
    # One direction, month, numeral or street type is never a typo for another.
    other_months = {month for month in MONTHS if month == word or month[:3] != word[:3]}
    for closed in (DIRECTIONS, other_months, ROMAN, TYPES):
        if word in closed:
            return {other: guess for other, guess in guesses.items() if other not in closed}
    return guesses


def _halves(lexicon: Lexicon, word: str, index: int, is_last: bool) -> list[Reading]:
    """`victorhugo`, `ruedelapaix`, `kerkstaat` and the unfinished `kerkstra` are two words."""
    readings = []
    for cut in range(2, min(len(word), _MAX_WORD_LENGTH)):
        left, right = word[:cut], word[cut:]
        lefts = _exact(lexicon, ["saint", "sint"] if left == "st" else [left], _RESPACED)
        if not lefts:
            continue
        unlinked = [right.removeprefix(link) for link in ("", *_LINK_JOINED)]
        rights = _exact(lexicon, [one for one in unlinked if len(one) > 2], 0)
        for ending in ENDINGS if len(right) > 2 else ():
            if OSA.distance(right, ending) == 1 and ending in lexicon:
                rights.setdefault(ending, Guess(_TYPO))
        for ending in ENDINGS if is_last else ():
            if ending.startswith(right) and ending in lexicon:
                rights.setdefault(ending, Guess(_BEING_TYPED))
        if rights:
            readings.append(Reading(left, 1 << 2 * index, index, index, lefts))
            readings.append(Reading(right, 2 << 2 * index, index, index, rights))
    return readings
