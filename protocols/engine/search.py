"""Find protocols from a keyword or a caller's own words, in any language of the rulebook."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import cachetools.func

from . import durations, sentences
from .danger import alarms
from .lexicon import Lexicon, Meanings
from .rulebook import Rulebook
from .schema import Protocol
from .sentences import EVERYDAY, NOT, Word, words
from .stated_age import age_in

__all__ = ["MAX_WORDS", "is_a_complaint", "search", "words"]

MAX_WORDS = 20
"""Of a query for a case or a code. A complaint is read whole."""

# What an entry is worth by the list that it is in. A source's keywords name any related symptom.
_KEYWORD, _PHRASE, _TITLE, _KEY_PHRASE = 0.45, 1.0, 1.2, 1.8
# What a word counts for: without the rest of its entry, denied, or part of a longer entry.
_STRAY, _DENIED, _ECLIPSED = 0.3, 0.1, 0.5
# What a protocol for children counts for, by the patient's age.
_RIGHT_AGE, _NO_AGE, _WRONG_AGE = 1.4, 0.5, 0.15
# Danger words add at least this much to a protocol, and at least this share of the best score.
_LEAST_LIFT, _LIFT_SHARE = 1.0, 0.5
_LISTED_FROM = 0.03
"""The share of the best score that a protocol needs."""

_OF_SOMEONE = frozenset(
    """il elle je jai mon ma mes sa papa maman mari femme homme monsieur madame fils fille bebe
    enfant patient patiente personne hij zij ik mijn niet kind he she my""".split()  # noqa: SIM905
)

Terms = tuple[str, ...]


class _Entry(NamedTuple):
    terms: Terms
    needs: frozenset[str]
    worth: dict[str, float]
    """By protocol."""
    names: frozenset[str]
    """The protocols for which it is more than a hint."""


class _Match(NamedTuple):
    entry: _Entry
    positions: list[int]
    quality: float
    unbroken: bool

    @property
    def sure(self) -> bool:
        return self.unbroken and self.quality > 0.6


def search(book: Rulebook, query: str, age: float | None = None) -> list[Protocol]:
    """The protocols that match, best first. A number finds its protocol.

    `age` is in seconds. With none, it is taken from the query if that says or suggests one.
    """
    index = _index(book)
    complaint = _Complaint(index, query)
    scores = complaint.scores()
    if age is None:
        age = age_in(query, index.typical_ages, max(index.age_limits.values(), default=0))
    for number, limit in index.age_limits.items():
        scores[number] *= _NO_AGE if age is None else _RIGHT_AGE if age < limit else _WRONG_AGE

    urgent: list[str] = []
    lift = _lift(scores, complaint.named())
    for danger, weak in alarms(book, query):
        for number in danger.protocols:
            scores[number] += lift
        urgent += () if weak else danger.protocols

    floor = max(scores.values(), default=0) * _LISTED_FROM
    ranked = sorted((n for n in scores if scores[n] > floor), key=lambda n: (-scores[n], n))
    wanted = query.strip().casefold().lstrip("0")
    numbered = [n for n in book.protocols if wanted and n.casefold().lstrip("0") == wanted]
    found = dict.fromkeys(numbered + urgent + ranked)
    return [book.protocols[n] for n in found if n in book.protocols and not book.always_applies(n)]


def is_a_complaint(book: Rulebook, text: str) -> bool:
    """Whether it speaks of someone, or is mostly the rulebook's own phrases, with no slip.

    `Jemeppe-sur-Meuse` names a river, but nobody is drowning in it.
    """
    if not _OF_SOMEONE.isdisjoint(words(text)):
        return True
    complaint = _Complaint(_index(book), text)
    exact = (match for match in complaint.matches if match.quality == 1 and match.entry.names)
    covered = {position for match in exact for position in match.positions}
    telling = {n for n, word in enumerate(complaint.words) if word.text not in EVERYDAY}
    return len(covered) > len(telling - covered)


def _lift(scores: dict[str, float], named: set[str]) -> float:
    """What danger words add to a protocol: enough to pass any that is only hinted at."""
    hinted = max((score for number, score in scores.items() if number not in named), default=0)
    return max(_LEAST_LIFT, max(scores.values(), default=0) * _LIFT_SHARE, hinted * 1.01)


def _texts(protocol: Protocol) -> Iterator[tuple[str, float]]:
    for title in protocol.title.values():
        # What stands in brackets may be what the protocol is not about.
        name = title.partition("(")[0]
        yield from ((part, _TITLE) for part in (name, *re.split("[,–]| - ", name)))
    for lists, weight in (
        (protocol.keywords, _KEYWORD),
        (protocol.weak_phrases, _KEYWORD),
        (protocol.phrases, _PHRASE),
        (protocol.key_phrases, _KEY_PHRASE),
    ):
        yield from ((text, weight) for texts in lists.values() for text in texts)


class _Index:
    def __init__(self, book: Rulebook) -> None:
        protocols = [book.protocols[number] for number in book.choosable]
        self.age_limits = {
            p.number: limit for p in protocols if (limit := _seconds(p.under_age)) is not None
        }
        self.typical_ages = {
            " ".join(words(text)): age
            for group in book.frame.age_groups
            if (age := _seconds(group.typical_age)) is not None
            for texts in group.words.values()
            for text in texts
        }
        written = [
            (protocol.number, sentences.texts(text), weight)
            for protocol in protocols
            for text, weight in _texts(protocol)
        ]
        known = {word for _, said, _ in written for word in said}
        self.lexicon = Lexicon(known.union(*map(str.split, self.typical_ages)), book.frame.synonyms)

        entries: dict[Terms, dict[str, float]] = defaultdict(dict)
        for number, said, weight in written:
            terms = tuple(dict.fromkeys(self.lexicon.meaning[word] for word in said))
            # Only a negation makes the order matter.
            weights = entries[terms if NOT in terms else tuple(sorted(terms))]
            weights[number] = max(weights.get(number, 0), weight)

        self.strays = self._strays(entries)
        self.entries: dict[str, list[_Entry]] = defaultdict(list)
        """Each under its rarest term."""
        counts = Counter(term for terms in entries for term in terms)
        for terms, weights in entries.items():
            if set(terms) - {NOT}:
                rarest = min(terms, key=counts.__getitem__)
                names = frozenset(n for n, weight in weights.items() if weight > _KEYWORD)
                entry = _Entry(terms, frozenset(terms), _shared(weights), names)
                self.entries[rarest].append(entry)

    def _strays(self, entries: dict[Terms, dict[str, float]]) -> dict[str, dict[str, float]]:
        """What each term says for a protocol when the rest of its entry is missing."""
        found: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
        for terms, weights in entries.items():
            for term in set(terms) - {NOT} - EVERYDAY - self.typical_ages.keys():
                for number, weight in weights.items():
                    found[term][number] += weight / len(terms)
        return {
            term: {n: _STRAY * share for n, share in _shared(weights, most=1).items()}
            for term, weights in found.items()
        }


def _shared(weights: dict[str, float], most: float = math.inf) -> dict[str, float]:
    """Words that several protocols claim say less for each of them."""
    total = sum(weights.values())
    return {n: min(weight, most) * (weight / total) ** 0.4 for n, weight in weights.items()}


def _seconds(iso: str | None) -> float | None:
    """A draft may hold a faulty age, which the checker reports."""
    try:
        return durations.seconds(iso) if iso else None
    except ValueError:
        return None


# Each key typed is a request. With this cache they wait for one index, instead of each building it.
_index = cachetools.func.lru_cache(maxsize=8)(_Index)


class _Complaint:
    def __init__(self, index: _Index, text: str) -> None:
        self.index = index
        self.words = _without_lengths_of_time(sentences.read(text))
        last = self.words[-1].text if self.words and text[-1].isalpha() else None
        self.meanings: dict[str, Meanings] = {
            typed: index.lexicon.meanings(typed, unfinished=typed == last)
            for typed in dict.fromkeys(word.text for word in self.words)
        }
        self.places: dict[str, dict[int, float]] = defaultdict(dict)
        """Where each term is said, and how surely."""
        for position, word in enumerate(self.words):
            for term, likeness in self.meanings[word.text].items():
                self.places[term][position] = likeness
        said = set(self.places)
        entries = (e for term in self.places for e in index.entries.get(term, ()))
        self.matches = [match for e in entries if e.needs <= said and (match := self._match(e))]

    def named(self) -> set[str]:
        """The protocols that have more than hints for them."""
        return {n for match in self.matches if match.sure for n in match.entry.names}

    def scores(self) -> dict[str, float]:
        """Each typed word counts once for a protocol, through the entry that makes most of it."""
        gains: dict[str, dict[str, float]] = defaultdict(dict)
        for typed, worth, factor in self._evidence():
            by_protocol = gains[typed]
            for number, value in worth.items():
                if value * factor > by_protocol.get(number, 0):
                    by_protocol[number] = value * factor
        scores: dict[str, float] = defaultdict(float)
        for by_protocol in gains.values():
            for number, gain in by_protocol.items():
                scores[number] += gain
        return scores

    def _evidence(self) -> Iterator[tuple[str, dict[str, float], float]]:
        longest: dict[int, int] = defaultdict(int)
        for match in self.matches:
            if match.sure:
                for position in match.positions:
                    longest[position] = max(longest[position], len(match.entry.terms))

        for entry, positions, quality, _ in self.matches:
            length = len(entry.terms)
            counted = {p for p in positions if self.words[p].text != NOT}
            # A longer entry says more, but not in proportion.
            share = quality * (1 + 0.35 * (length - 1)) / len(counted)
            for position in counted:
                # In `tombé dans les pommes`, nobody has had a fall.
                factor = _ECLIPSED if longest[position] > length else 1
                yield self.words[position].text, entry.worth, share * factor
        for typed, denied in dict.fromkeys((word.text, word.denied) for word in self.words):
            for term, likeness in self.meanings[typed].items():
                factor = _DENIED if denied else 1
                yield typed, self.index.strays.get(term, {}), likeness**2 * factor

    def _match(self, entry: _Entry) -> _Match | None:
        """The entry where its words stand closest together."""
        anchor = min(entry.terms, key=lambda term: len(self.places[term]))
        tried = (self._match_near(entry, start) for start in list(self.places[anchor])[:3])
        return max(filter(None, tried), key=lambda match: match.quality, default=None)

    def _match_near(self, entry: _Entry, start: int) -> _Match | None:
        positions = [min(self.places[term], key=lambda p: abs(p - start)) for term in entry.terms]
        placed = list(zip(entry.terms, positions, strict=True))
        quality = math.prod(self.places[term][position] for term, position in placed) ** 1.5
        if NOT in entry.needs:
            steps = (b - a for (one, a), (other, b) in pairwise(placed) if NOT in (one, other))
            if 1 not in steps:
                return None
        elif any(self.words[position].denied for position in positions):
            quality *= _DENIED
        first, last = min(positions), max(positions)
        # Words count for less as they drift apart, and the end of a clause is as two words.
        between = max(last - first + 1 - len(positions), 0)
        between += 2 * (self.words[first].clause != self.words[last].clause)
        return _Match(entry, positions, quality * max(0.92**between, 0.4), between == 0)


def _without_lengths_of_time(said: list[Word]) -> list[Word]:
    """`39` may be a temperature, but not in `39 ans`."""
    timed = {n for n, (_, after) in enumerate(pairwise(said)) if durations.unit_of(after.text)}
    return [word for n, word in enumerate(said) if not (n in timed and word.text.isdigit())]
