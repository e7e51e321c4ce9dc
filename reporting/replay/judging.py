"""What the rulebook in force and the drafts each propose for one recorded set of answers."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from protocols.engine.answers import Answers
from protocols.engine.conditions import facts_in
from protocols.engine.errors import AnswerError
from protocols.engine.lowering import is_lower
from protocols.engine.rulebook import Node, Rulebook
from protocols.engine.triage import Proposal, evaluate
from protocols.engine.values import Value, read_value


class Outcome(NamedTuple):
    level: str | None
    resources: set[str]
    actions: set[str]
    proposals: list[Proposal]
    unread: set[str]
    """The chosen protocols that the rulebook lacks, and the values that it cannot read."""


class Verdict(NamedTuple):
    old: Outcome
    new: Outcome
    judged: bool
    lowered: bool
    lost: dict[str, list[str]]


class Reader:
    """Runs a rulebook over answers that may have been given under another."""

    def __init__(self, book: Rulebook) -> None:
        self.book = book
        self._value = lru_cache(maxsize=4096, typed=True)(self._read)

    def _read(self, key: str, raw: Value) -> Value | None:
        try:
            return read_value(self.book.facts[key], raw)
        except AnswerError:
            return None

    def outcome(self, recorded: Mapping[str, Any]) -> Outcome:
        book = self.book
        chosen = [n for n in recorded["protocols"] if n in book.protocols]
        read = {k: self._value(k, raw) for k, raw in recorded["facts"].items() if k in book.facts}
        facts = {key: value for key, value in read.items() if value is not None}
        unread = (read.keys() - facts.keys()) | set(recorded["protocols"]).difference(chosen)

        def run(numbers: list[str]) -> Proposal:
            applied = (book.frame.general, *numbers)
            rows = {
                key: tick
                for key, tick in recorded["rows"].items()
                if key in book.nodes and book.nodes[key].protocol in applied
            }
            return evaluate(book, Answers(tuple(numbers), facts, rows))

        # Compiling a table for each combination of protocols would take most of the time. They
        # are independent of each other, unless one sets the general assessment aside.
        proposals = [run([number]) for number in chosen] or [run([])]
        if len(proposals) > 1 and any(proposal.sets_general_aside for proposal in proposals):
            proposals = [run(chosen)]
        level = min((proposal.level for proposal in proposals), key=book.rank)
        resources = {key for proposal in proposals for key in proposal.resources_at(level)}
        actions = {key for proposal in proposals for key in proposal.actions}
        return Outcome(level, resources, actions, proposals, unread)


class Judge:
    def __init__(self, old: Rulebook, new: Rulebook) -> None:
        self.old, self.new = Reader(old), Reader(new)
        self._new_questions = {
            number: found for number in new.protocols if (found := _new_questions(old, new, number))
        }

    def verdict(self, recorded: Mapping[str, Any]) -> Verdict:
        old, new = self.old.outcome(recorded), self.new.outcome(recorded)
        # A higher level sends other resources, so only an equal one can be short of any.
        resources = old.resources - new.resources if old.level == new.level else set()
        lost = {"resources": resources, "actions": old.actions - new.actions}
        return Verdict(
            old,
            new,
            judged=new.unread <= old.unread and not self._asks_more(recorded, new),
            lowered=is_lower(self.old.book, old.level, self.new.book, new.level),
            lost={kind: sorted(keys) for kind, keys in lost.items() if keys},
        )

    def _asks_more(self, recorded: Mapping[str, Any], outcome: Outcome) -> bool:
        """Whether a question that the caller was never asked could change the level."""
        book = self.new.book
        chosen = [number for number in recorded["protocols"] if number in book.protocols]
        for number in (book.frame.general, *chosen):
            alone = len(outcome.proposals) > 1 and number in chosen
            proposal = outcome.proposals[chosen.index(number) if alone else 0]
            if number == book.frame.general and proposal.sets_general_aside:
                continue
            for node, facts in self._new_questions.get(number, ()):
                if facts and facts <= recorded["facts"].keys():
                    continue
                if _could_change(book, node, proposal, outcome.level):
                    return True
        return False


def _could_change(book: Rulebook, node: Node, proposal: Proposal, level: str | None) -> bool:
    if proposal.status(node.key) is not None:
        return False
    fallbacks = [row for group in node.above for row in group.rows if row.otherwise]
    displaces = any(proposal.status(row.key) and row.level == level for row in fallbacks)
    return node.rank < book.rank(level) or node.row.exception or displaces


def _new_questions(old: Rulebook, new: Rulebook, number: str) -> list[tuple[Node, set[str]]]:
    """The rows that are new, or lie in a new group, or test facts that the protocol did not ask."""
    asked = set()
    for known in {old.frame.general, number} & old.protocols.keys():
        asked |= {key for prompt in old.protocols[known].prompts for key in prompt.facts}
        asked |= {key for node in old.trees[known] for key in _facts(old, node)}
    found = []
    for node in new.trees[number]:
        path = [new.nodes[row.key] for row in node.path if not row.heading]
        facts = {key for step in path for key in _facts(new, step)} - asked
        unknown = any(step.key not in old.nodes and not step.row.otherwise for step in path)
        if (facts or unknown) and (node.row.has_outcome or node.row.exception):
            found.append((node, set() if unknown else facts))
    return found


def _facts(book: Rulebook, node: Node) -> set[str]:
    tested = facts_in(node.when, node.also_when)
    return {item for key in tested for item in book.facts[key].sum_of or [key]}
