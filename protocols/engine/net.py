"""The safety net: one table for a whole rulebook, read after the protocols and on top of them."""

from collections import defaultdict
from collections.abc import Callable
from functools import lru_cache, reduce
from operator import or_

from .answers import Answers
from .conditions import Compare, Holds, Joined, OneOf, Test, walk
from .rulebook import Node, Rulebook
from .table import Table

Status = Callable[[str], bool | None]
"""Whether a row of another protocol holds, is ruled out, or is unknown."""


class NetTable(Table):
    def __init__(self, book: Rulebook, number: str) -> None:
        super().__init__(book, [number])
        tests = [test for node in book.trees[number] for test in (node.when, node.also_when)]
        tests += [book.test(prompt.when) for prompt in book.protocols[number].prompts]
        named = {part.row for test in tests for part in walk(test) if isinstance(part, Holds)}
        self.borrowed = named - book.flags.keys()
        """The rows of the general assessment that it tests."""
        self.implied = [
            (source, fact.key) for fact in book.frame.facts for source in fact.implied_by
        ]
        self.signs: dict[int, int] = {}
        """By a flag's bit, the bits of which any one makes it worth asking about."""
        self.asked_under: dict[str, int] = defaultdict(int)
        """By protocol, the bits of the flags that it asks."""
        for key, flag in book.flags.items():
            for row in flag.path:
                if signs := self._signs_in(book.nodes[row.key].when):
                    self.signs[self.holds[key]] = self.signs.get(self.holds[key], 0) | signs
                for asker in row.asked_under:
                    self.asked_under[asker] |= self.holds[key]

    def _signs_in(self, test: Test | None) -> int:
        """An age or a length of time is no sign: every patient has one. Nor is a proviso."""
        match test:
            case Holds(row):
                return self.holds[row]
            case Joined(_, parts):
                return reduce(or_, map(self._signs_in, parts))
            case OneOf(fact) | Compare(fact) if self.book.facts[fact].type != "duration":
                return self._atom(test)[0]
        return 0


@lru_cache(maxsize=16)
def _table(book: Rulebook, number: str) -> NetTable:
    return NetTable(book, number)


class Net:
    """What the red flags make of one patient's answers."""

    def __init__(self, book: Rulebook, number: str, answers: Answers, status: Status) -> None:
        self.table = table = _table(book, number)
        self._applied = book.applied(answers.protocols)
        # A protocol that was only just chosen implies nothing: an untouched form has no proposal.
        chosen = self._applied if answers.facts or answers.rows else ()
        implied = {key: True for source, key in table.implied if source in chosen or status(source)}
        self.implied = implied.keys()
        known = table.cannot_say(answers.unknown)
        for key in table.borrowed:
            if (holds := status(key)) is not None:
                known |= table.holds[key] if holds else table.out[key]
        rows = {key: tick for key, tick in answers.rows.items() if key in table.own}
        self.state = table.run({**implied, **answers.facts}, rows, known)
        self.matched = table.nodes_in(self.state & table.outcomes & ~table.general)

    def open(self, level: str | None) -> list[Node]:
        """The unanswered flags more urgent than this level, where they are relevant."""
        table, state = self.table, self.state
        relevant = sum(flag for flag, signs in table.signs.items() if state & signs)
        for number in self._applied:
            relevant |= table.asked_under.get(number, 0)
        return table.nodes_in(table.unanswered(state, level) & relevant)
