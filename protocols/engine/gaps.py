"""What is missing before a row is known to hold or to be ruled out."""

from collections.abc import Callable, Iterator
from typing import Literal, NamedTuple

from .answers import Answers
from .conditions import Compare, Holds, Joined, OneOf, Test, Unless, facts_in
from .rulebook import Node, Rulebook


class Gap(NamedTuple):
    """One answer that nobody has given, or that the caller could not give."""

    kind: Literal["fact", "row"]
    key: str


class Gaps(NamedTuple):
    book: Rulebook
    answers: Answers
    status: Callable[[str], bool | None]
    truth: Callable[[Node, Test], bool | None]

    def gate(self, node: Node) -> Node | None:
        """The first row on the way down to this one that is not settled."""
        for row in node.path:
            status = self.status(row.key)
            if status is None and not row.otherwise:
                return self.book.nodes[row.key]
            if not status:
                break
        return None

    def of_row(self, node: Node) -> list[Gap]:
        """A row is asked by its own question. With none, the facts of its condition are."""
        gate = self.gate(node)
        if gate is None:
            return []
        in_condition = self.of_test(gate, gate.when)
        if gate.when and not gate.row.question and gate.key not in self.answers.unknown:
            return in_condition
        first = [gap for gap in self.unasked(in_condition) if self.is_asked_itself(gap)]
        return [*first, Gap("row", gate.key)]

    def of_test(self, node: Node, test: Test | None) -> list[Gap]:
        """What could still make one of this row's tests true."""
        if test is None or self.truth(node, test) is not None:
            return []
        match test:
            case Holds(row):
                return self.of_row(self.book.nodes[row])
            case Joined(_, parts):
                return [gap for part in parts for gap in self.of_test(node, part)]
            case OneOf(fact) | Compare(fact):
                keys = self.book.facts[fact].sum_of or (fact,)
                return [Gap("fact", key) for key in keys if key not in self.answers.facts]
        return []

    def provisos(self, node: Node, test: Test | None) -> Iterator[Gap]:
        """What could still make a true test false, because it rests on an `unless`."""
        if test is None or not self.truth(node, test):
            return
        if isinstance(test, Unless):
            yield from self.of_test(node, test.part)
        elif isinstance(test, Joined):
            for part in test.parts:
                yield from self.provisos(node, part)

    def assumed_above(self, node: Node) -> list[Gap]:
        """A group may hold before anything is known of it. Its yes-or-no facts then come first."""
        groups = [self.book.nodes[row.key] for row in node.above]
        assumed = [g for g in groups if self.answers.facts.keys().isdisjoint(facts_in(g.when))]
        gaps = [gap for group in assumed for gap in self.provisos(group, group.when)]
        return [g for g in gaps if g.kind == "fact" and self.book.facts[g.key].type == "boolean"]

    def unasked(self, gaps: list[Gap]) -> list[Gap]:
        return [gap for gap in gaps if gap.key not in self.answers.unknown]

    def is_asked_itself(self, gap: Gap) -> bool:
        return gap.kind == "fact" and self.book.facts[gap.key].asked_itself

    def is_in_doubt(self, node: Node) -> bool:
        """Whether all that could settle this row was asked, and the caller could not say."""
        gaps = self.of_row(node)
        return bool(gaps) and not self.unasked(gaps)
