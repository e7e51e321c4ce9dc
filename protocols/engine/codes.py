"""Find the rows that a code stands for. A code is never guessed from its neighbours."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal

from . import determinants
from .conditions import Joined, OneOf, Test
from .rulebook import Node, Rulebook
from .search import MAX_WORDS, words
from .values import Value


@dataclass(frozen=True)
class Match:
    code: str
    node: Node


@dataclass(frozen=True)
class Status:
    code: str
    state: Literal["found", "needs_suffix", "not_in_grid"]
    node: Node | None = None
    """The most urgent row that tests the code, if it was found."""
    suffixes: Mapping[str, Match] | None = None
    """The suffixes that the grid has for it, if it needs one."""


class Index:
    """The rows that test one fact of type `code`."""

    def __init__(self, book: Rulebook, fact: str) -> None:
        self._book = book
        self.fact = fact
        self.codes: dict[str, tuple[str, ...]] = {}
        """By row key."""
        self.nodes: dict[str, list[Node]] = {}
        """By code, most urgent first."""
        for node in sorted(book.nodes.values(), key=lambda node: node.rank):
            if codes := (*_tested(node.when, fact), *_tested(node.also_when, fact)):
                self.codes[node.key] = codes
                for code in codes:
                    self.nodes.setdefault(code, []).append(node)

    def protocols(self, facts: Mapping[str, Value]) -> list[str]:
        """The protocols that test the code which these facts give."""
        return [node.protocol for node in self.nodes.get(str(facts.get(self.fact)), ())]

    @cached_property
    def matches(self) -> list[tuple[determinants.Determinant, Match]]:
        found = [(determinants.read(c), Match(c, nodes[0])) for c, nodes in self.nodes.items()]
        return sorted(found, key=lambda pair: pair[0].order)

    @cached_property
    def suffixes(self) -> dict[str, dict[str, Match]]:
        by_bare_code: dict[str, dict[str, Match]] = defaultdict(dict)
        for code, match in self.matches:
            if code.suffix:
                by_bare_code[str(code.bare)][code.suffix] = match
        return dict(by_bare_code)

    @cached_property
    def wording(self) -> list[tuple[str, str, Match]]:
        """Each row's own words, and those with its protocol's, every word after a space."""
        titles = {
            number: _spaced(*p.title.values(), *(k for ks in p.keywords.values() for k in ks))
            for number, p in self._book.protocols.items()
        }
        found = []
        for _, match in self.matches:
            own = _spaced(*(text for row in match.node.path for text in row.label.values()))
            found.append((own, own + titles[match.node.protocol], match))
        return found


@lru_cache(maxsize=32)
def indexes(book: Rulebook) -> tuple[Index, ...]:
    """One for each fact of type `code`. Most rulebooks have none."""
    return tuple(Index(book, fact.key) for fact in book.frame.facts if fact.type == "code")


def index(book: Rulebook, fact: str) -> Index:
    return {index.fact: index for index in indexes(book)}[fact]


def status(book: Rulebook, fact: str, typed: str) -> Status:
    """What the grid says of a code, however it is spelt. A malformed one raises AnswerError."""
    known = index(book, fact)
    code = str(determinants.read(typed, f"facts.{fact}"))
    if code in known.nodes:
        return Status(code, "found", known.nodes[code][0])
    if code in known.suffixes:
        return Status(code, "needs_suffix", suffixes=known.suffixes[code])
    return Status(code, "not_in_grid")


def search(book: Rulebook, fact: str, query: str) -> list[Match]:
    """Rows by the start of their code, or else by the starts of words, in the grid's order."""
    known = index(book, fact)
    typed = [part.lstrip("0") or "0" for part in determinants.parts(query)]
    if typed and typed[0].isdigit():
        # `02-D-0` is on its way to `02-D-01`.
        start = "".join(typed[:-1] if len(typed) == 3 and typed[2] == "0" else typed)
        found = [match for _, match in known.matches if match.code.startswith(start)]
        # Digits with a separator between them are two numbers, which no code has.
        if found and not "".join(typed[1:2]).isdigit():
            return found
    wanted = [f" {word}" for word in words(query)[:MAX_WORDS]]
    hits = [(own, m) for own, every, m in known.wording if all(word in every for word in wanted)]
    hits.sort(key=lambda hit: not all(word in hit[0] for word in wanted))
    return [match for _, match in hits] if wanted else []


def _tested(test: Test | None, fact: str) -> Iterator[str]:
    """The codes that help a test to be true, so none from an `unless`."""
    if isinstance(test, OneOf) and test.fact == fact:
        yield from map(str, test.values)
    elif isinstance(test, Joined):
        for part in test.parts:
            yield from _tested(part, fact)


def _spaced(*texts: str) -> str:
    return "".join(f" {word}" for text in dict.fromkeys(texts) for word in words(text))
