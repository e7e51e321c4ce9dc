"""Find words of danger in a complaint. docs/callers-words.md says how they are written."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from rapidfuzz import process
from rapidfuzz.distance import OSA

from . import sentences
from .rulebook import Rulebook
from .schema import Danger
from .sentences import HELPING_VERBS, NOT, Word, sound

Slot = frozenset[str]
"""The words that may stand at one place. One that ends in `*` is the start of a word."""
Phrase = tuple[Slot, ...]
Line = tuple[tuple[Phrase, ...], ...]
"""Parts that must all be said, each in one of several ways."""

# A shorter word is one slip away from too many others.
_SHORTEST_WITH_A_SLIP = 7


class Alarm(NamedTuple):
    danger: Danger
    weak: bool
    """Only its weak words were said."""


def dangers_in(book: Rulebook, text: str) -> list[Danger]:
    """The dangers that the text speaks of, in the rulebook's order."""
    return [alarm.danger for alarm in alarms(book, text)]


def alarms(book: Rulebook, text: str) -> list[Alarm]:
    index = _index(book)
    complaint = _Complaint(index, text)
    found = []
    for danger, strong, weak, harmless in index.dangers:
        masked = {position for line in harmless for position in complaint.explained(line)}
        if any(complaint.says(line, masked) for line in strong):
            found.append(Alarm(danger, weak=False))
        elif any(complaint.says(line, masked) for line in weak):
            found.append(Alarm(danger, weak=True))
    return found


def _lines(by_language: dict[str, tuple[str, ...]]) -> list[Line]:
    return [
        tuple(tuple(filter(None, map(_phrase, part.split("|")))) for part in line.split("+"))
        for lines in by_language.values()
        for line in lines
    ]


def _phrase(written: str) -> Phrase:
    slots: list[Slot] = []
    for place in written.split():
        choices = [_forms(choice) for choice in place.split("/")]
        if len(choices) == 1:
            slots += [frozenset([form]) for form in choices[0]]
        elif slot := frozenset(form for forms in choices for form in forms):
            slots.append(slot)
    # Link words are not read, and a negation by itself would sound the alarm on most calls.
    return tuple(slots) if any(NOT not in slot for slot in slots) else ()


def _forms(written: str) -> list[str]:
    said = [word.text for word in sentences.read(written)]
    if said and written.endswith("*"):
        return [*map(sound, said[:-1]), f"{said[-1]}*"]
    return [sound(word) for word in said]


class _Index:
    def __init__(self, book: Rulebook) -> None:
        self.dangers = [
            (danger, _lines(danger.words), _lines(danger.weak_words), _lines(danger.harmless))
            for danger in book.frame.dangers
        ]
        lines = [line for _, *lists in self.dangers for lines in lists for line in lines]
        phrases = [phrase for line in lines for part in line for phrase in part]
        self.forms = {form for phrase in phrases for slot in phrase for form in slot}
        self.by_initial: dict[str, list[str]] = defaultdict(list)
        for form in self.forms:
            if len(form) >= _SHORTEST_WITH_A_SLIP - 1 and not form.endswith("*"):
                self.by_initial[form[0]].append(form)

    def forms_of(self, typed: str) -> set[str]:
        heard = sound(typed)
        found = self.forms & {heard, *(f"{typed[:n]}*" for n in range(1, len(typed[:30]) + 1))}
        if heard not in found and len(typed) >= _SHORTEST_WITH_A_SLIP:
            alike = self.by_initial.get(heard[0], [])
            close = process.extract(heard, alike, scorer=OSA.distance, score_cutoff=1, limit=None)
            found |= {form for form, _, _ in close}
        return found


_index = lru_cache(maxsize=8)(_Index)


class _Complaint:
    def __init__(self, index: _Index, text: str) -> None:
        self.words = sentences.read(text)
        known = {typed: index.forms_of(typed) for typed in {word.text for word in self.words}}
        self.forms = [known[word.text] for word in self.words]
        self.positions: dict[str, list[int]] = defaultdict(list)
        for position, forms in enumerate(self.forms):
            for form in forms:
                self.positions[form].append(position)
        self.said = frozenset(self.positions)

    def says(self, line: Line, masked: set[int]) -> bool:
        return all(any(map(masked.isdisjoint, self._spans(part))) for part in line)

    def explained(self, line: Line) -> Iterator[int]:
        """The positions that a harmless line sets aside: its first part, if the others follow.

        The order matters: `collapsed, now talking` is over, and `was talking, collapsed` is not.
        """
        for span in self._spans(line[0]):
            if all(any(self._reassures(s, span) for s in self._spans(p)) for p in line[1:]):
                yield from span

    def _reassures(self, later: range, first: range) -> bool:
        return later.start >= first.stop and self.words[later.start - 1].text != NOT

    def _spans(self, phrases: Iterable[Phrase]) -> Iterator[range]:
        for phrase in phrases:
            if not any(map(self.said.isdisjoint, phrase)):
                starts = (start for form in phrase[0] & self.said for start in self.positions[form])
                yield from filter(None, (self._span(phrase, start) for start in starts))

    def _span(self, phrase: Phrase, start: int) -> range | None:
        """Where the phrase stands, if it starts here, stays in its clause and is not denied."""
        matched: list[Word] = []
        for position in range(start, len(self.words)):
            word = self.words[position]
            if word.clause != self.words[start].clause:
                break
            if not phrase[len(matched)].isdisjoint(self.forms[position]):
                matched.append(word)
            elif word.text not in HELPING_VERBS:
                break
            if len(matched) == len(phrase):
                holds = any(w.text == NOT for w in matched) or not any(w.denied for w in matched)
                return range(start, position + 1) if holds else None
        return None
