"""A call as far as it has gone, and the questions that can be put next."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from .answers import Answers
from .gaps import Gap
from .rulebook import Node, Rulebook
from .schema import Asked, Text
from .telling import covered_by, telling_values
from .triage import Proposal, evaluate


class Question(NamedTuple):
    gap: Gap
    text: Text
    rank: int
    """The position of the most urgent level that its answer could bring."""


def asked(book: Rulebook, gap: Gap) -> Asked:
    return book.facts[gap.key] if gap.kind == "fact" else book.nodes[gap.key].row


class CallSoFar:
    def __init__(self, book: Rulebook, answers: Answers) -> None:
        self.book = book
        self.answers = answers
        self.proposal = evaluate(book, answers)
        self.gaps = self.proposal.gaps(answers)
        self.rank = book.rank(self.proposal.level)
        self.chosen = [book.protocols[number] for number in answers.protocols]
        self.applied = book.applied(answers.protocols)

    def question(self, gap: Gap, rank: int) -> Question:
        entry = asked(self.book, gap)
        text = self.at_once.get(gap.key) or entry.question or entry.label
        return Question(gap, text, rank)

    def facts(self, keys: Iterable[str], rank: int) -> Iterator[Question]:
        for key in keys:
            if key not in self.answers.facts and key not in self.answers.unknown:
                yield self.question(Gap("fact", key), rank)

    def for_row(self, node: Node) -> list[Question]:
        gaps = self.gaps.unasked(self.gaps.of_row(node))
        if gaps:
            gaps = self.gaps.unasked(self.gaps.assumed_above(node)) + gaps
        return [self.question(gap, node.rank) for gap in gaps[:1]]

    def outcomes_if(self, key: str) -> list[Proposal]:
        """The proposal for each way in which this fact could be answered."""
        return [
            evaluate(self.book, replace(self.answers, facts={**self.answers.facts, key: value}))
            for value in telling_values(self.book, key)
        ]

    @cached_property
    def nodes(self) -> list[Node]:
        """The rows that count, those of the chosen protocols first."""
        numbers = list(self.answers.protocols)
        if not self.proposal.sets_general_aside:
            numbers += [number for number in self.applied if self.book.always_applies(number)]
        return [node for number in numbers for node in self.book.trees[number]]

    @cached_property
    def at_once(self) -> dict[str, Text]:
        """By fact, the instruction that calls for it now, which has its own words."""
        return {
            key: prompt.text
            for number in self.applied
            for prompt in self.book.protocols[number].instructions
            if prompt.when and prompt.facts and self.proposal.shows(prompt)
            for key in prompt.facts
            if not self.book.facts[key].sum_of
        }

    @cached_property
    def floor(self) -> int:
        """A row is worth asking only if it is more urgent than the level at this position.

        A level that rests on "cannot say" alone has no reason yet, so its own rows are asked too.
        """
        if self.proposal.doubts and all(node.rank > self.rank for node in self.proposal.reasons):
            return self.rank + 1
        fallbacks = [row for protocol in self.chosen for row in protocol.rows if row.otherwise]
        waiting = [row for row in fallbacks if self.proposal.status(row.key) is None]
        return min([self.rank, *(self.book.rank(row.level) for row in waiting)])

    @cached_property
    def denied(self) -> list[Node]:
        """The rows that were answered no or "cannot say"."""
        rows, unknown = self.answers.rows, self.answers.unknown
        return [node for node in self.nodes if rows.get(node.key) is False or node.key in unknown]

    @cached_property
    def covered(self) -> frozenset[str]:
        """The facts that those rows have asked about."""
        return frozenset().union(*(covered_by(self.book, node.key) for node in self.denied))

    def fact_keys(self, gaps: list[Gap]) -> list[str]:
        return [gap.key for gap in self.gaps.unasked(gaps) if gap.kind == "fact"]
