"""The safety net: one table for a whole rulebook, read after the protocols and on top of them."""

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
        self.signs = {
            key: reduce(or_, (self._signs_in(book.nodes[row.key].when) for row in flag.path))
            for key, flag in book.flags.items()
        }
        """By flag, the bits of which any one makes it worth asking about."""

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
        unanswered = self.table.unanswered(self.state, level) & ~self.table.general
        return [flag for flag in self.table.nodes_in(unanswered) if self._is_relevant(flag)]

    def _is_relevant(self, flag: Node) -> bool:
        is_named = any(number in self._applied for row in flag.path for number in row.asked_under)
        return is_named or bool(self.state & self.table.signs[flag.key])
