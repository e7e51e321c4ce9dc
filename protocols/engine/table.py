"""Compile the general assessment and the chosen protocols into one flat decision table.

Everything that can be known is a bit of one integer, the state: a row holds, a row is ruled out,
a test on a fact is met, or failed. With neither bit of a pair set, the answer is unknown. A rule
sets a bit when some bits are set and others are not, and one pass over the rules is enough.
"""

from collections.abc import Hashable, Iterable, Mapping
from functools import lru_cache, reduce
from itertools import product
from operator import or_
from typing import NamedTuple

from .conditions import Compare, Holds, Joined, OneOf, Test, Unless
from .errors import RulebookError
from .readers import Reader, reader, score_reader
from .rulebook import Node, Rulebook
from .schema import Row
from .values import Value

MAX_TERMS = 1000


class Term(NamedTuple):
    present: int = 0
    absent: int = 0


Terms = list[Term]
"""Alternatives: true if any one of them is."""

Rule = tuple[int, int, int]
"""(bits looked at, those of them that must be set, bits to set)"""


class Table:
    def __init__(self, book: Rulebook, numbers: list[str]) -> None:
        """The rules of these protocols. The general assessment's rows have their bits anyway."""
        self.book = book
        self.numbers = numbers
        with_bits = dict.fromkeys([book.frame.general, *numbers])
        nodes = [node for number in with_bits for node in book.trees.get(number, ())]
        self.own = {node.key for node in nodes if node.protocol in numbers}
        # The rows take the lowest bits, by urgency: the lowest bit that holds gives the level.
        self.nodes = sorted(nodes, key=lambda node: node.rank)
        self._bits: dict[Hashable, int] = {}
        self.holds = {node.key: self._bit("holds", node.key) for node in self.nodes}
        self.out = {node.key: self._bit("out", node.key) for node in self.nodes}
        self.outcomes = self._mask(node for node in nodes if node.row.has_outcome)
        self.general = self._mask(node for node in nodes if node.protocol == book.frame.general)
        self._exceptions = {
            n.protocol: self._bit("aside", n.protocol) for n in nodes if n.row.exception
        }
        self.set_aside = sum(self._exceptions.values())
        questions = [node for node in nodes if node.above or not node.row.otherwise]
        self.more_urgent = [
            self._mask(node for node in questions if node.rank < rank)
            for rank in range(len(book.levels) + 1)
        ]
        self.ticks = {node.key: self._tick(node) for node in nodes}
        # A "no" rules an outcome out with no rule to run. If it holds all the same, that counts.
        self.noes = {n.key: self._bit("no" if n.row.rows else "out", n.key) for n in nodes}
        self.start = self._mask(n for n in nodes if all(row.heading for row in n.path))

        self._atoms: dict[str, dict[OneOf | Compare, tuple[int, int]]] = {}
        self._unknown: dict[str, int] = {}
        self._terms: dict[Test, tuple[Terms, Terms]] = {}
        self.rules: list[Rule] = []
        for number in self.numbers:
            self._add_rows(book.protocols[number].rows)
        self.prompts = {
            id(prompt): self._met(test, self._exceptions.get(number, 0))
            for number in self.numbers
            for prompt in book.protocols[number].prompts
            if (test := book.test(prompt.when))
        }
        self.offers = {
            resource.key: self._met(test)
            for resource in book.frame.resources
            if (test := book.test(resource.offer_when))
        }
        self.cards = {
            card.key: self._met(test) for card in book.frame.cards if (test := book.test(card.when))
        }

        self.readers: dict[str, Reader] = {}
        self.scores = []
        for key, atoms in self._atoms.items():
            if book.facts[key].type == "score":
                self.scores.append(score_reader(book, book.facts[key], atoms))
            else:
                self.readers[key] = reader(book.facts[key], atoms)

    def run(self, facts: Mapping[str, Value], rows: Mapping[str, bool], known: int = 0) -> int:
        """The state that these answers lead to."""
        state, readers = self.start | known, self.readers
        for key, value in facts.items():
            if key in readers:
                state |= readers[key](value)
        for read_score in self.scores:
            state |= read_score(facts)
        for key, ticked in rows.items():
            state |= (self.ticks if ticked else self.noes).get(key, 0)
        for looked_at, required, sets in self.rules:
            if state & looked_at == required:
                state |= sets
        return state

    def cannot_say(self, keys: Iterable[str]) -> int:
        """The bits to start from, for the rows that hold in doubt."""
        return sum(self._unknown.get(key, 0) for key in keys)

    def truth(self, state: int, test: Test) -> bool | None:
        """Whether a row's condition, or a part of it, is true, false or still unknown."""
        if test not in self._terms:
            self._terms[test] = (self._met(test), self._failed(test, 0))
        met, failed = self._terms[test]
        if is_true(met, state):
            return True
        return False if is_true(failed, state) else None

    def nodes_in(self, mask: int) -> list[Node]:
        """The rows of a mask, most urgent first."""
        nodes = []
        while mask:
            lowest = mask & -mask
            nodes.append(self.nodes[lowest.bit_length() - 1])
            mask ^= lowest
        return nodes

    def unanswered(self, state: int, level: str | None) -> int:
        """The questions more urgent than this level that neither hold nor are ruled out."""
        ruled_out = state >> len(self.nodes)
        return self.more_urgent[self.book.rank(level)] & ~state & ~ruled_out

    def status(self, state: int, key: str) -> bool | None:
        if state & self.holds.get(key, 0):
            return True
        return False if state & self.out.get(key, 0) else None

    def _bit(self, *name: Hashable) -> int:
        return self._bits.setdefault(name, 1 << len(self._bits))

    def _mask(self, nodes: Iterable[Node | Row]) -> int:
        return sum(self.holds[node.key] for node in nodes)

    def _confirms(self, node: Node) -> int:
        return self._exceptions[node.protocol] if node.row.exception else 0

    def _tick(self, node: Node) -> int:
        """A tick implies the rows above and their signs, but confirms only its own exception."""
        signs = [self.book.nodes[row.implies].path for row in node.path if row.implies]
        return reduce(or_, map(self._mask, (node.path, *signs)), self._confirms(node))

    def _rule(self, terms: Terms, sets: int) -> None:
        self.rules += [(p | a, p, sets) for p, a in terms if not p & a]

    def _add_rows(self, rows: tuple[Row, ...]) -> None:
        """Exceptions go first and `otherwise` last, as each depends on what comes before it."""
        for row in sorted(rows, key=lambda row: (row.otherwise, not row.exception)):
            node = self.book.nodes[row.key]
            if row.otherwise:
                self._add_otherwise(node, rows)
            elif not self.start & self.holds[row.key]:
                self._add_row(node)
            self._add_rows(row.rows)

    def _add_row(self, node: Node) -> None:
        parent = self.holds[node.above[-1].key] if node.above else 0
        exception = 0 if node.path[0].exception else self._exceptions.get(node.protocol, 0)
        met = [Term()] if node.row.heading else []
        for test in filter(None, (node.when, node.also_when)):
            met += self._met(test, exception, node.row.holds_in_doubt)
        # The parent may only be implied by a tick, so a condition beneath it confirms nothing.
        confirms = 0 if node.above else self._confirms(node)
        self._rule(_both(met, [Term(parent)]), self.holds[node.key] | confirms)
        self._rule_out(node, self._failed(node.when, exception) if node.when else [])

    def _add_otherwise(self, node: Node, siblings: tuple[Row, ...]) -> None:
        beside = outcomes(row for row in siblings if row is not node.row)
        if node.above:
            needs = self.holds[node.above[-1].key]
        else:
            rank = max(self.book.rank(row.level) for row in outcomes([node.row]))
            # An untouched form proposes nothing, even where no row is more urgent than this one.
            urgent = [row for row in beside if self.book.rank(row.level) < rank] or beside
            needs = sum(self.out[row.key] for row in urgent)
        self._rule([Term(needs, self._mask(beside))], self.holds[node.key])
        self._rule_out(node, [Term(self.holds[row.key]) for row in beside if node.above])

    def _rule_out(self, node: Node, causes: Terms) -> None:
        """A group that does not hold takes all that is beneath it out with it."""
        if node.row.rows:
            causes = [*causes, Term(self.noes[node.key])]
        beneath = sum(self.out[row.key] for row in _subtree([node.row]))
        self._rule(_both(causes, [Term(absent=self.holds[node.key])]), beneath)

    def _atom(self, test: OneOf | Compare) -> tuple[int, int]:
        bits = (self._bit("met", test), self._bit("failed", test))
        return self._atoms.setdefault(test.fact, {}).setdefault(test, bits)

    def _met(self, test: Test, exception: int = 0, in_doubt: bool = False) -> Terms:
        """When the test is known to be true. `exception` silences the general assessment."""
        match test:
            case Holds(row):
                return [Term(self.holds[row], exception if self.holds[row] & self.general else 0)]
            case Unless(part):
                return _negate(self._met(part, exception))
            case Joined(by, parts):
                return _join(by == "all", [self._met(part, exception, in_doubt) for part in parts])
        met = [Term(self._atom(test)[0])]
        if in_doubt:
            met.append(Term(self._unknown.setdefault(test.fact, self._bit("unknown", test.fact))))
        return met

    def _failed(self, test: Test, exception: int) -> Terms:
        """When the test is known to be false."""
        match test:
            case Holds(row):
                ruled_out = Term(self.out[row], absent=self.holds[row])
                return [ruled_out, Term(exception)] if exception else [ruled_out]
            case Unless(part):
                return self._met(part, exception)
            case Joined(by, parts):
                return _join(by == "any", [self._failed(part, exception) for part in parts])
        return [Term(self._atom(test)[1])]


@lru_cache(maxsize=512)
def table_for(book: Rulebook, protocols: tuple[str, ...]) -> Table:
    wanted = {book.frame.general, *protocols} - {book.frame.safety_net}
    return Table(book, [number for number in book.protocols if number in wanted])


def is_true(terms: Terms, state: int) -> bool:
    return any(state & (p | a) == p for p, a in terms if not p & a)


def _subtree(rows: Iterable[Row]) -> list[Row]:
    return [part for row in rows for part in (row, *_subtree(row.rows))]


def outcomes(rows: Iterable[Row]) -> list[Row]:
    return [row for row in _subtree(rows) if row.has_outcome]


def _both(first: Terms, second: Terms) -> Terms:
    if len(first) * len(second) > MAX_TERMS:
        raise RulebookError(f"a condition has more than {MAX_TERMS} combinations: split its row")
    return [Term(a.present | b.present, a.absent | b.absent) for a, b in product(first, second)]


def _join(every: bool, parts: list[Terms]) -> Terms:
    if not every:
        return [term for part in parts for term in part]
    terms = [Term()]
    for part in parts:
        terms = _both(terms, part)
    return terms


def _negate(terms: Terms) -> Terms:
    def single_bits(mask: int) -> list[int]:
        return [1 << n for n in range(mask.bit_length()) if mask >> n & 1]

    broken = [
        [Term(absent=bit) for bit in single_bits(term.present)]
        + [Term(present=bit) for bit in single_bits(term.absent)]
        for term in terms
    ]
    return _join(True, broken)
