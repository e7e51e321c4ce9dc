"""What the rulebook in force and the drafts each propose for one recorded set of answers."""

from collections.abc import Mapping
from functools import lru_cache
from operator import attrgetter
from typing import Any, NamedTuple

from protocols.engine.answers import Answers
from protocols.engine.codes import indexes
from protocols.engine.conditions import facts_in
from protocols.engine.errors import AnswerError
from protocols.engine.lowering import is_lower
from protocols.engine.rulebook import Node, Rulebook
from protocols.engine.triage import Proposal, actions_of, evaluate, evaluate_protocols
from protocols.engine.values import Value, read_value


class Outcome(NamedTuple):
    level: str | None
    resources: set[str]
    actions: set[str]
    queue: str | None
    proposals: dict[str, Proposal]
    """By each protocol that counts."""
    unread: set[str]
    """The chosen protocols that the rulebook lacks, and the values that it cannot read."""


class Verdict(NamedTuple):
    old: Outcome
    new: Outcome
    judged: bool
    lowered: bool
    lost: dict[str, list[str]]
    asks_a_flag: bool = False
    """A new red flag would be asked. It could only raise the level, so the call is still judged."""

    @property
    def is_less_help(self) -> bool:
        return self.lowered or bool(self.lost)


class Reader:
    """Runs a rulebook over answers that may have been given under another."""

    def __init__(self, book: Rulebook) -> None:
        self.book = book
        self._homes = {key: node.protocol for key, node in book.nodes.items()}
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

        general, homes, answered = book.frame.general, self._homes, recorded["rows"].items()

        # Decisions of earlier releases have no `unknown`.
        unknown = tuple(k for k in recorded.get("unknown", ()) if k in book.facts or k in homes)

        def run(*numbers: str) -> Proposal:
            applied = (general, *numbers)
            rows = {key: tick for key, tick in answered if homes.get(key) in applied}
            return evaluate_protocols(book, Answers(numbers, facts, rows, unknown))

        def status(key: str) -> bool | None:
            home = proposals.get(homes.get(key, ""))
            return home.status(key) if home else None

        # A code brings in its protocol, even one that did not have it when the call was taken.
        chosen += [number for index in indexes(book) for number in index.protocols(facts)]
        # Compiling a table for each combination of protocols would take most of the time. They
        # are independent of each other, except that one may set the general assessment aside.
        proposals = {number: run(number) for number in chosen}
        if not any(proposal.sets_general_aside for proposal in proposals.values()):
            proposals[general] = proposals[chosen[0]] if chosen else run()
            if book.net and book.flags:
                # One red flag may rest on what several protocols imply.
                answers = Answers(tuple(chosen), facts, recorded["rows"], unknown)
                proposals[book.net] = proposals[general].with_net(answers, status)
        matched = [n for number, p in proposals.items() for n in p.matched if n.protocol == number]
        level = min(matched, key=attrgetter("rank")).row.level if matched else None
        if unknown or level is None:
            # The level may then come from no row that holds, and rests on all protocols at once.
            rows = {key: tick for key, tick in answered if key in homes}
            whole = evaluate(book, Answers(tuple(dict.fromkeys(chosen)), facts, rows, unknown))
            matched, level, resources = whole.matched, whole.level, set(whole.resources)
        else:
            resources = set(book.levels[level].resources)
            for node in matched:
                if node.row.resources:
                    resources.update(proposals[node.protocol].sent_by(node))
        actions = set(actions_of(matched, level))
        queue = book.levels[level].queue if level else None
        deciding = [node.row for node in matched if node.row.level == level]
        if deciding and all(row.no_queue for row in deciding):
            queue = None
        return Outcome(level, resources, actions, queue, proposals, unread)


class Judge:
    def __init__(self, old: Rulebook, new: Rulebook) -> None:
        self.old, self.new = Reader(old), Reader(new)
        same = {n for n, protocol in old.protocols.items() if protocol == new.protocols.get(n)}
        # A call that used only these needs no second look. A code may lead it to another protocol.
        always = {*old.applied([]), *new.applied([])}
        shared = old.frame == new.frame and always <= same and not indexes(new)
        self._untouched = same if shared else set()
        self._new_questions = {
            number: found for number in new.protocols if (found := _new_questions(old, new, number))
        }
        self._net = new.net or ""
        self._new_flags = {node.key for node, _facts in self._new_questions.pop(self._net, ())}

    def verdict(self, recorded: Mapping[str, Any]) -> Verdict:
        old = self.old.outcome(recorded)
        if not old.unread and old.proposals.keys() <= self._untouched:
            return Verdict(old, old, judged=True, lowered=False, lost={})
        new = self.new.outcome(recorded)
        resources = old.resources - new.resources
        if old.level and old.level != new.level:
            # Another level sends its own resources instead, but need not make up for a row's.
            resources.difference_update(self.old.book.levels[old.level].resources)
        lost = {"resources": resources, "actions": old.actions - new.actions}
        if old.queue and not new.queue:
            lost["queue"] = {old.queue}
        return Verdict(
            old,
            new,
            judged=new.unread <= old.unread and not self._asks_more(recorded, new),
            lowered=is_lower(self.old.book, old.level, self.new.book, new.level),
            lost={kind: sorted(keys) for kind, keys in lost.items() if keys},
            asks_a_flag=self._asks_a_flag(new),
        )

    def _asks_a_flag(self, outcome: Outcome) -> bool:
        if not self._new_flags or self._net not in outcome.proposals:
            return False
        rank, asked = self.new.book.rank(outcome.level), outcome.proposals[self._net].open
        return any(node.key in self._new_flags and node.rank < rank for node in asked)

    def _asks_more(self, recorded: Mapping[str, Any], outcome: Outcome) -> bool:
        """Whether a question that the caller was never asked could change the level."""
        return bool(self._new_questions) and any(
            _could_change(self.new.book, node, proposal, outcome.level)
            for number, proposal in outcome.proposals.items()
            for node, facts in self._new_questions.get(number, ())
            if not (facts and facts <= {*recorded["facts"], *recorded.get("unknown", ())})
        )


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
