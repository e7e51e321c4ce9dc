"""Cut a text into words, spelt the same way for the registers and for what is typed."""

import re
from functools import lru_cache
from typing import NamedTuple

from protocols.engine.sentences import words

from .numbers import REPEATS
from .vocabulary import ABBREVIATIONS, DIRECTIONS, ENDINGS, LINKS, ORDINALS, TYPES, UNITS

_WORD = re.compile(r"(?:[^\W_]|[\u0300-\u036f])+")
_ORDINAL = re.compile("([0-9]+)(?:e|er|re|ere|em|eme|ieme|ie|de|ste|st|nd|nde|rd|th)")
_NUMBER_THEN_WORD = re.compile(rf"([0-9]+)(?!(?:{'|'.join(REPEATS)})$)([a-z]{{2,}})")
_WORD_THEN_NUMBER = re.compile("([a-z]{3,}|n[or])([0-9]+[a-z]?)")
_COMPOUND = re.compile(rf"([a-z]{{3,}}?)({'|'.join(sorted(ENDINGS))}|str|stwg|stw)")
_PAIRS = {("rond", "point"): "rondpoint", ("rd", "pt"): "rondpoint", ("lieu", "dit"): "lieudit"}
_ROADS = {"rn": "n", "nationale": "n", "n": "n", "autoroute": "a"}
_ROADS |= {"rd": "d", "cd": "d", "departementale": "d", "d": "d", "a": "a", "e": "e"}
_ROAD = re.compile("(?:r(?=[nd])|c(?=d))?([ndaer][0-9]{1,4}[a-z]?)")
_NUMBER_SIGNS = ("n", "no", "nr", "num", "numero", "nummer")
_SOUNDS = [
    (re.compile(pattern), sound)
    for pattern, sound in (
        ("ph", "f"),
        ("s?ch|sh", "S"),
        ("h", ""),
        ("ij|y", "i"),
        ("w", "v"),
        ("s?c(?=[ei])", "ss"),
        ("c?qu?|ck?", "k"),
        ("ge(?=[ao])|g(?=[ei])", "j"),
        ("gu(?=[aei])", "g"),
        ("(?<=[aeiou])s(?=[aeiou])", "z"),
        ("e?au(?:l(?=[td]$))?|eo", "o"),
        ("oeu", "eu"),
        ("[ae]?i[nm](?![aeioumn])", "I"),
        ("[ae][nm](?![aeioumn])", "A"),
        ("om(?=[bp])", "on"),
        ("[ae]i", "e"),
        (r"(.)\1", r"\1"),
        ("(?<=...)(?:er|[dt]?[sxz]|[dt])$", ""),
        ("(?<=..)e+$", ""),
        ("z", "s"),
    )
]


class Token(NamedTuple):
    word: str
    # Where it stands in the text.
    start: int
    end: int


def tokens_of(text: str) -> list[Token]:
    """`Kerkstr.` gives `kerk` and `straat`, `5ème` gives `5e`, and `RN 4` gives `n4`."""
    tokens = []
    for found in _WORD.finditer(text):
        start, end = found.span()
        parts = _parts(found[0])
        for index, (word, length) in enumerate(parts, 1):
            stop = end if index == len(parts) else min(end, start + length)
            tokens.append(Token(word, start, stop))
            start = stop
    return _with_pairs_joined(tokens, text)


@lru_cache(maxsize=10_000)
def name_words(name: str) -> tuple[str, ...]:
    """The words by which a name is compared, without its articles and prepositions."""
    every = [token.word for token in tokens_of(name)]
    telling = [word for word in every if word not in LINKS]
    # `Rue A` and `Rue du Sous` are named by nothing else.
    if every and every[-1] in LINKS and TYPES.issuperset(telling):
        telling.append(every[-1])
    return tuple(telling)


def sound(word: str) -> str:
    """Alike for words that sound alike in French, such as `Rimbaud` and `Rainbo`."""
    for pattern, replacement in _SOUNDS:
        word = pattern.sub(replacement, word)
    return word


def has_digit(word: str) -> bool:
    return any(map(str.isdigit, word))


@lru_cache(maxsize=10_000)
def _parts(written: str) -> tuple[tuple[str, int], ...]:
    """The words in a run of letters and digits, each with its length as written."""
    word = "".join(words(written))
    if ordinal := _ORDINAL.fullmatch(word):
        return ((f"{ordinal[1]}e", len(word)),)
    if road := _ROAD.fullmatch(word):
        return ((road[1], len(word)),)
    for pattern in (_NUMBER_THEN_WORD, _WORD_THEN_NUMBER, _COMPOUND):
        if word not in TYPES and (halves := pattern.fullmatch(word)):
            return _parts(halves[1]) + _parts(halves[2])
    return ((ABBREVIATIONS.get(word) or ORDINALS.get(word, word), len(word)),) if word else ()


def _with_pairs_joined(tokens: list[Token], text: str) -> list[Token]:
    joined: list[Token] = []
    for index, token in enumerate(tokens):
        last = joined[-1].word if joined else ""
        before = joined[-2].word if len(joined) > 1 else ""
        after = tokens[index + 1].word if index + 1 < len(tokens) else ""
        if token.word == "saint" and after in DIRECTIONS and last:
            # `Sherbrooke St West`
            joined.append(token._replace(word="street"))
            continue
        if (last, token.word) in _PAIRS:
            word = _PAIRS[last, token.word]
        elif last.isdigit() and token.word in ("eme", "ieme", "er", "ere"):
            word = f"{last}e"
        elif last in ("route", "autoroute") and _ROAD.fullmatch(token.word):
            word = token.word
        elif last in _ROADS and _is_road(joined, token, after, text):
            word = _ROADS[last] + token.word
            if before in ("route", "autoroute"):
                joined.pop()
        elif last in _NUMBER_SIGNS and token.word[0].isdigit():
            word = token.word
        else:
            joined.append(token)
            continue
        joined[-1] = Token(word, joined[-1].start, token.end)
    return joined


def _is_road(before: list[Token], number: Token, after: str, text: str) -> bool:
    """`Rue Nationale 4`, `n° 4`, `n 4 rue Haute` and `bat A 4` are not."""
    if not re.fullmatch("[0-9]{1,4}[a-d]?", number.word) or after in TYPES:
        return False
    if not re.fullmatch("[A-Za-zÉé]+[ .-]*", text[before[-1].start : number.start]):
        return False
    return all(token.word == "route" or token.word not in TYPES | UNITS for token in before)
