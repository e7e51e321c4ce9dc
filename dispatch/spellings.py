"""The other ways in which a name or an address may be typed in a search."""

import re
from collections.abc import Iterable
from string import ascii_lowercase

from protocols.engine.search import words

from .streets import numbered_names, street_of, with_ordinals_alike

MAX_WORD = 100
# The most words that are joined into one, as in `van de la Rue`.
MOST_JOINED = 4
_SAINTS = ({"st", "saint", "sint"}, {"ste", "sainte"})


def of_record(names: Iterable[str], address: str) -> set[str]:
    """The words to store for a case. A migration calls this.

    A name's last words are also joined, so `ndiaye` finds N'Diaye. In an address only those that a
    hyphen or an apostrophe links are joined: `dupont` must not find every rue du Pont.
    """
    found = set(numbered_names(street_of(address)[0]))
    found.update(with_ordinals_alike(" ".join(words(address))).split())
    for text in (*names, *address.split()):
        parts = words(text)
        found.update(parts)
        found.update("".join(parts[start : start + MOST_JOINED]) for start in range(len(parts)))
    return found


def as_vector(stored: Iterable[str]) -> str:
    """These words hold only letters and digits, so none needs more quoting than this."""
    return " ".join(f"'{word[:MAX_WORD]}'" for word in stored)


def of_query(typed: list[str], place: int) -> tuple[set[str], set[str]]:
    """What may stand for one of the typed words: the starts of words, and whole words."""
    word = typed[place]
    starts = {
        "".join(typed[first:end])
        for first in range(max(place - MOST_JOINED + 1, 0), place + 1)
        for end in range(place + 1, min(first + MOST_JOINED, len(typed)) + 1)
    }
    # Two numbers that follow each other are not one number.
    starts = {word} | {start for start in starts if not start[0].isdigit()}
    starts |= {f"saint{word[2:]}"} if word.startswith("st") and len(word) > 4 else set()
    whole = {with_ordinals_alike(word), *numbered_names(street_of(word)[0])}
    whole.update(*(saints for saints in _SAINTS if word in saints))
    return starts, whole - starts


def with_one_typo(word: str) -> set[str]:
    """Every word that has one letter more, less, changed, or swapped with the next."""
    if not re.fullmatch("[a-z]{4,25}", word):
        return set()
    cuts = [(word[:place], word[place:]) for place in range(len(word) + 1)]
    found = {start + end[1:] for start, end in cuts}
    found |= {start + end[1:2] + end[:1] + end[2:] for start, end in cuts}
    for letter in ascii_lowercase:
        found |= {start + letter + rest for start, end in cuts for rest in (end, end[1:])}
    return found - {word}
