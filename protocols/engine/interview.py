"""The interview: what to ask next, from the rulebook and the answers alone."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Literal, NamedTuple

from .answers import Answers
from .conditions import OneOf, facts_in
from .gaps import Gap
from .logic import trigger
from .rulebook import AGE, Node, Rulebook
from .schema import Asked, Text
from .telling import covered_by, telling_values
from .triage import Proposal, evaluate

MAX_ROWS = 5

Stage = Literal["danger", "opening", "complaint", "raising", "refining", "crew"]


class Question(NamedTuple):
    gap: Gap
    text: Text
    rank: int
    """The position of the most urgent level that its answer could bring."""


class Step(NamedTuple):
    """One fact, or up to five rows."""

    stage: Stage
    questions: list[Question]


def next_step(book: Rulebook, answers: Answers, first: Sequence[str] = ()) -> Step | None:
    """None once the interview is over. `first` holds facts and rows to ask before all others."""
    return _Interview(book, answers).step(first)


def listed(step: Step | None) -> list[dict[str, object]]:
    """As `vigie triage` and the API give it."""
    return [{q.gap.kind: q.gap.key, "text": q.text} for q in step.questions] if step else []


def asked(book: Rulebook, gap: Gap) -> Asked:
    return book.facts[gap.key] if gap.kind == "fact" else book.nodes[gap.key].row


class _Interview:
    def __init__(self, book: Rulebook, answers: Answers) -> None:
        self.book = book
        self.answers = answers
        self.proposal = evaluate(book, answers)
        self.gaps = self.proposal.gaps(answers)
        self.rank = book.rank(self.proposal.level)
        self.chosen = [book.protocols[number] for number in answers.protocols]
        self.applied = book.applied(answers.protocols)

    def step(self, first: Sequence[str]) -> Step | None:
        stages: list[tuple[Stage, Callable[[], Iterable[Question]]]] = [
            ("danger", partial(self._brought_forward, first)),
            ("opening", self._opening),
            ("complaint", self._complaint),
            ("raising", self._raising),
            ("refining", self._refining),
            ("raising", self._until_there_is_a_level),
            ("crew", self._for_the_crew),
        ]
        for stage, questions in stages:
            if together := self._together(questions()):
                return Step(stage, together)
        return None

    def _together(self, questions: Iterable[Question]) -> list[Question]:
        """The first fact alone, or else the rows that come before it."""
        rows: list[Question] = []
        for question in questions:
            if question.gap.kind == "fact":
                return rows or [question]
            if all(question.text != row.text for row in rows) and self._yes_worries(question):
                rows.append(question)
            if len(rows) == MAX_ROWS:
                break
        return rows

    def _yes_worries(self, question: Question) -> bool:
        ticked = replace(self.answers, rows={**self.answers.rows, question.gap.key: True})
        return self.book.rank(evaluate(self.book, ticked).level) <= self.rank

    def _question(self, gap: Gap, rank: int) -> Question:
        entry = asked(self.book, gap)
        text = self._at_once.get(gap.key) or entry.question or entry.label
        return Question(gap, text, rank)

    def _facts(self, keys: Iterable[str], rank: int) -> Iterator[Question]:
        for key in keys:
            if key not in self.answers.facts and key not in self.answers.unknown:
                yield self._question(Gap("fact", key), rank)

    def _for_row(self, node: Node) -> list[Question]:
        gaps = self.gaps.unasked(self.gaps.of_row(node))
        if gaps:
            gaps = self.gaps.unasked(self.gaps.assumed_above(node)) + gaps
        return [self._question(gap, node.rank) for gap in gaps[:1]]

    def _outcomes_if(self, key: str) -> list[Proposal]:
        """The proposal for each way in which this fact could be answered."""
        return [
            evaluate(self.book, replace(self.answers, facts={**self.answers.facts, key: value}))
            for value in telling_values(self.book, key)
        ]

    @cached_property
    def _nodes(self) -> list[Node]:
        """The rows that count, those of the chosen protocols first."""
        numbers = list(self.answers.protocols)
        if not self.proposal.sets_general_aside:
            numbers += [number for number in self.applied if self.book.always_applies(number)]
        return [node for number in numbers for node in self.book.trees[number]]

    # The start of the call

    def _brought_forward(self, keys: Sequence[str]) -> Iterator[Question]:
        for key in keys:
            if key in self.book.facts:
                yield from (q for q in self._facts([key], 0) if self._is_worth_opening_with(key))
                continue
            node = self.book.nodes[key]
            if node.rank >= self.rank or self.proposal.sets_general_aside:
                continue
            yield from self._for_row(node)
            if key in self.answers.unknown:
                # The caller may still manage its parts, such as asking the patient to smile.
                yield from self._facts(
                    self._fact_keys(self.gaps.of_test(node, node.when)), node.rank
                )

    def _opening(self) -> Iterator[Question]:
        for question in self._facts(self.book.opening, 0):
            if self._is_worth_opening_with(question.gap.key):
                yield question
        yield from self._facts(self._at_once, 0)

    def _is_worth_opening_with(self, key: str) -> bool:
        """At the top level only an action is left to gain. The crew always needs the age."""
        if self.rank > 0 or key == AGE:
            return True
        return any(set(p.actions) - set(self.proposal.actions) for p in self._outcomes_if(key))

    @cached_property
    def _at_once(self) -> dict[str, Text]:
        """By fact, the instruction that calls for it now, which has its own words."""
        return {
            key: prompt.text
            for number in self.applied
            for prompt in self.book.protocols[number].instructions
            if prompt.when and prompt.facts and self.proposal.shows(prompt)
            for key in prompt.facts
            if not self.book.facts[key].sum_of
        }

    def _complaint(self) -> Iterator[Question]:
        if self.book.frame.complaint and not self.chosen and not self._first_aid_is_due:
            yield from self._facts([self.book.frame.complaint], 0)

    @property
    def _first_aid_is_due(self) -> bool:
        return any(self.book.actions[key].card for key in self.proposal.actions)

    # Whatever could raise the level or add an action

    def _raising(self) -> list[Question]:
        found: list[Question] = []
        for node in [*self._worth_asking(), *self._adding_something()]:
            is_shared = self.book.always_applies(node.protocol)
            found += [q for q in self._for_row(node) if not (is_shared and self._repeats(q, found))]
        found = [question for question in found if question.text not in self._denied_texts]
        found += self._asked_themselves()
        if all(question.rank > self.book.unclear_rank for question in found):
            found += self._signs_for_the_net(found)
        # Rows go before a fact of the same urgency, since several of them fit in one step.
        return sorted(found, key=lambda question: (question.rank, question.gap.kind == "fact"))

    @cached_property
    def _floor(self) -> int:
        """The least urgent level that the call can still end in."""
        fallbacks = [row for protocol in self.chosen for row in protocol.rows if row.otherwise]
        waiting = [row for row in fallbacks if self.proposal.status(row.key) is None]
        return min([self.rank, *(self.book.rank(row.level) for row in waiting)])

    def _worth_asking(self) -> list[Node]:
        nodes = [node for node in self.proposal.open if node.rank < self._floor]
        return sorted(nodes, key=lambda node: self.book.always_applies(node.protocol))

    def _adding_something(self) -> Iterator[Node]:
        """Rows that cannot raise the level, but bring an action or another protocol."""
        open_flags = {node.key for node in self.proposal.flags_to_ask}
        for node in self._nodes:
            row = node.row
            if node.rank < self._floor or row.no_queue:
                continue
            if node.key in self.book.flags and node.key not in open_flags:
                continue
            adds = set(row.actions) - set(self.proposal.actions)
            refers = row.refer and not row.level and row.refer not in self.answers.protocols
            # At the top level the call is kept short: only what the complaint itself calls for.
            is_extra = refers or self.book.always_applies(node.protocol)
            if (adds or refers) and not (self.rank == 0 and is_extra):
                yield node

    def _repeats(self, question: Question, earlier: list[Question]) -> bool:
        """Whether a row that is or was asked already covers all that this question would."""
        pending = [other.gap.key for other in earlier if other.gap.kind == "row"]
        covered = self._covered.union(*(covered_by(self.book, key) for key in pending))
        if question.gap.kind == "fact":
            return question.gap.key in covered and not self.gaps.is_asked_itself(question.gap)
        when = self.book.nodes[question.gap.key].when
        return isinstance(when, OneOf) and when.values == (True,) and when.fact in covered

    @cached_property
    def _denied(self) -> list[Node]:
        """The rows that were answered no or "cannot say"."""
        rows, unknown = self.answers.rows, self.answers.unknown
        return [n for n in self._nodes if rows.get(n.key) is False or n.key in unknown]

    @cached_property
    def _denied_texts(self) -> list[Text]:
        """Two protocols may share a question. It is asked once."""
        return [node.row.question for node in self._denied if node.row.question]

    @cached_property
    def _covered(self) -> frozenset[str]:
        return frozenset().union(*(covered_by(self.book, node.key) for node in self._denied))

    def _asked_themselves(self) -> Iterator[Question]:
        """No row's question stands for such a fact, so a "no" to the row does not settle it."""
        prompts = [p for number in self.applied for p in self.book.protocols[number].questions]
        rows = [node for protocol in self.chosen for node in self.book.trees[protocol.number]]
        named = [key for prompt in prompts for key in prompt.facts] + facts_in(*map(trigger, rows))
        keys = [key for key in dict.fromkeys(named) if self.book.facts[key].asked_itself]
        for question in self._facts(keys, 0):
            if (rank := self._could_reach(question.gap.key)) < self._floor:
                yield question._replace(rank=rank)

    def _signs_for_the_net(self, pending: list[Question]) -> list[Question]:
        """Facts in a chosen protocol's own questions that no row of it has called for."""
        prompts = [p for protocol in self.chosen for p in protocol.questions]
        keys = [key for p in prompts if self.proposal.shows(p) for key in self._fitting(p.facts)]
        # A row that would imply the fact has asked about it, or is about to.
        rows = {node.key for node in self._denied} | {question.gap.key for question in pending}
        keys = [key for key in keys if rows.isdisjoint(self.book.facts[key].implied_by)]
        return [
            question._replace(rank=rank)
            for question in self._facts(dict.fromkeys(keys), 0)
            if not self._repeats(question, pending)
            and (rank := self._could_reach(question.gap.key)) < self._floor
        ]

    def _fitting(self, keys: Sequence[str]) -> Iterator[str]:
        """A figure that follows a yes-or-no fact, as weeks follow a pregnancy, waits for a yes."""
        applies = True
        for fact in (self.book.facts[key] for key in keys):
            is_implied = fact.key in self.proposal.implied
            if fact.type == "boolean":
                applies = bool(self.answers.facts.get(fact.key, is_implied))
            if not is_implied and not fact.sum_of and (applies or fact.type == "boolean"):
                yield fact.key

    def _could_reach(self, key: str) -> int:
        """The most urgent level that an answer would give, or would make worth asking about."""
        already = {node.key for node in self.proposal.flags_to_ask}
        ranks = [len(self.book.levels)]
        for proposal in self._outcomes_if(key):
            ranks.append(self.book.rank(proposal.level))
            ranks += [node.rank for node in proposal.flags_to_ask if node.key not in already]
        return min(ranks)

    # The end of the call

    def _refining(self) -> Iterator[Question]:
        """Facts that the level only assumes so far. They can move it either way."""
        deciding = [node for node in self.proposal.matched if node.rank == self.rank]
        provisos = [self._provisos(node) for node in deciding]
        for question in self._facts([key for keys in provisos for key in keys], self.rank):
            ranks = {self.book.rank(p.level) for p in self._outcomes_if(question.gap.key)}
            if ranks - {self.rank}:
                yield question._replace(rank=min(ranks))
        rivals = [self._rivals(node) for node in deciding]
        if all(one or other for one, other in zip(provisos, rivals, strict=True)):
            yield from self._facts([key for keys in rivals for key in keys], self.rank)
        for node in self._nodes:
            if node.row.exception and not node.above and self.proposal.status(node.key) is None:
                prompts = self.book.protocols[node.protocol].questions
                scripted = {key for prompt in prompts for key in prompt.facts}
                keys = [key for key in self._would_confirm(node) if node.when or key in scripted]
                yield from self._facts(keys, self.rank)

    def _provisos(self, node: Node) -> list[str]:
        if self.answers.rows.get(node.key):
            return []
        path = [self.book.nodes[row.key] for row in node.path]
        tests = [(part, test) for part in path for test in (part.when, part.also_when)]
        gaps = [gap for part, test in tests for gap in self.gaps.provisos(part, test)]
        return self._fact_keys(gaps)

    def _rivals(self, node: Node) -> list[str]:
        """The facts that could put another row in the place of an `otherwise`."""
        groups = {
            row.key for row, part in zip(node.above, node.path[1:], strict=True) if part.otherwise
        }
        keys: list[str] = []
        for other in self.book.trees[node.protocol]:
            is_rival = other.row.has_outcome and any(row.key in groups for row in other.above)
            if is_rival and other.rank > node.rank and (gate := self.gaps.gate(other)):
                keys += self._would_confirm(gate)
        return keys

    def _would_confirm(self, node: Node) -> list[str]:
        """The facts to ask, unless the caller could not give one of them."""
        gaps = self.gaps.of_test(node, node.when or node.also_when)
        return self._fact_keys(gaps) if gaps == self.gaps.unasked(gaps) else []

    def _fact_keys(self, gaps: list[Gap]) -> list[str]:
        return [gap.key for gap in self.gaps.unasked(gaps) if gap.kind == "fact"]

    def _until_there_is_a_level(self) -> Iterator[Question]:
        """What was passed over to keep the call short is asked after all."""
        if self.proposal.level is None:
            for node in self.proposal.open:
                yield from self._for_row(node)

    def _for_the_crew(self) -> Iterator[Question]:
        if self.rank <= self.book.unclear_rank:
            keys = [key for protocol in self.chosen for key in protocol.for_crew]
            yield from self._facts(keys, self.rank)
