"""From a patient's answers to the response that the protocols propose."""

from collections.abc import Collection
from dataclasses import replace
from operator import attrgetter
from typing import NotRequired, TypedDict

from .answers import Answers
from .codes import indexes
from .conditions import Test
from .gaps import Gaps
from .net import Net, Status
from .rulebook import Node, Rulebook
from .schema import Prompt
from .table import Table, is_true, table_for


class Summary(TypedDict):
    level: str | None
    protocol_level: str | None
    red_flags: list[str]
    resources: list[str]
    actions: list[str]
    matched: list[str]
    open: list[str]
    referrals: list[str]
    offered: NotRequired[list[str]]
    doubts: NotRequired[list[str]]


class Proposal:
    """The most urgent level that holds, why, and what could still raise it."""

    __slots__ = (
        "_net",
        "_state",
        "_table",
        "doubts",
        "level",
        "matched",
        "nothing_fits",
        "protocol_level",
        "red_flags",
    )

    def __init__(self, table: Table, state: int, net: Net | None = None) -> None:
        self._table = table
        self._state = state
        self._net = net
        self.matched = self._nodes(state & table.outcomes)
        self.protocol_level = self.matched[0].row.level if self.matched else None
        self.red_flags = net.matched if net else []
        if self.red_flags:
            self.matched = sorted(self.matched + self.red_flags, key=attrgetter("rank"))
        self.level = self.matched[0].row.level if self.matched else None
        self.doubts: list[Node] = []
        """The rows that "cannot say" leaves open, and that are more urgent than any that holds."""
        self.nothing_fits = False

    def with_net(self, answers: Answers, status: Status) -> "Proposal":
        """With the red flags too, unless an exception has set them aside."""
        book = self._table.book
        if book.net is None or self.sets_general_aside:
            return self
        net = Net(book, book.net, answers, status)
        return Proposal(self._table, self._state, net).concluded(answers)

    def concluded(self, answers: Answers) -> "Proposal":
        """With the level that "cannot say" calls for, or that ends a call which no row fits."""
        book = self._table.book
        if self.protocol_level is None and book.frame.last_resort and self._has_no_end(answers):
            is_unclear = answers.unknown and not answers.protocols
            rank = book.unclear_rank if is_unclear else book.rank(book.frame.last_resort)
            self.protocol_level = book.frame.levels[rank].key
            self.nothing_fits = rank < book.rank(self.level)
            self.level = min(self.level, self.protocol_level, key=book.rank)
        if answers.unknown:
            self.doubts = list(filter(self.gaps(answers).is_in_doubt, self.open))
        if self.doubts:
            self.level = self._level_with(self.doubts, self.level)
            by_protocols = [node for node in self.doubts if node.key not in book.flags]
            self.protocol_level = self._level_with(by_protocols, self.protocol_level)
            unclear = book.unclear
            is_urgent = unclear and self.doubts[0].rank <= unclear.rank
            if (
                unclear
                and is_urgent
                and unclear not in self.matched
                and not self.sets_general_aside
            ):
                self.matched = sorted([unclear, *self.matched], key=attrgetter("rank"))
        return self

    def _level_with(self, doubts: list[Node], level: str | None) -> str | None:
        """A row in doubt gives its own level, but none above that of an unclear situation."""
        book = self._table.book
        if not doubts:
            return level
        rank = min(book.rank(level), max(doubts[0].rank, book.unclear_rank))
        return book.frame.levels[rank].key

    def _has_no_end(self, answers: Answers) -> bool:
        """Like an `otherwise`, it waits for no red flag. A grid's unknown code gets no level."""
        if indexes(self._table.book):
            return any(index.fact in answers.unknown for index in indexes(self._table.book))
        return not self._nodes(self._table.unanswered(self._state, None))

    def gaps(self, answers: Answers) -> Gaps:
        return Gaps(self._table.book, answers, self.status, self._truth)

    def _truth(self, node: Node, test: Test) -> bool | None:
        if self._net and node.key in self._net.table.own:
            return self._net.table.truth(self._net.state, test)
        return self._table.truth(self._state, test)

    @property
    def flags_to_ask(self) -> list[Node]:
        """The unanswered red flags that are relevant, at any level."""
        return self._net.open(None) if self._net else []

    @property
    def implied(self) -> Collection[str]:
        """The facts that the net takes as yes, from a chosen protocol or a row that holds."""
        return self._net.implied if self._net else ()

    @property
    def sets_general_aside(self) -> bool:
        return bool(self._state & self._table.set_aside)

    @property
    def reasons(self) -> list[Node]:
        """The rows that hold on the answers, without the unclear row that doubts bring in."""
        return [node for node in self.matched if self.status(node.key)]

    @property
    def raised_by_net(self) -> bool:
        return self.level != self.protocol_level

    @property
    def open(self) -> list[Node]:
        """Unanswered rows more urgent than the level proposed, most urgent first.

        A red flag is among them only where it is relevant.
        """
        return self.open_above(self.level)

    def open_above(self, level: str | None) -> list[Node]:
        nodes = self._nodes(self._table.unanswered(self._state, level))
        flags = self._net.open(level) if self._net else []
        return sorted(nodes + flags, key=attrgetter("rank"))

    @property
    def resources(self) -> list[str]:
        return self.resources_at(self.level)

    def resources_at(self, level: str | None) -> list[str]:
        """The level's own resources, then those added by the rows that are not above it."""
        book = self._table.book
        keys = list(book.levels[level].resources) if level else []
        rank = book.rank(level)
        for node in self.matched:
            if node.rank >= rank:
                keys += self.sent_by(node)
        return list(dict.fromkeys(keys))

    def offered_at(self, level: str | None) -> list[str]:
        """What is offered to the partner service before it is sent. Any row that sends it wins."""
        rank = self._table.book.rank(level)
        keys = {key: None for n in self.matched if n.rank >= rank for key in n.row.offer_first}
        return [key for key in keys if key not in self.resources_at(level)]

    def sent_by(self, node: Node) -> list[str]:
        row, offers = node.row, self._table.offers
        offered = [key for key in row.offer_first if is_true(offers.get(key, []), self._state)]
        return [key for key in row.resources if key not in offered]

    @property
    def actions(self) -> list[str]:
        return actions_of(self.matched, self.level)

    @property
    def referrals(self) -> list[str]:
        return list({node.row.refer: None for node in self.matched if node.row.refer})

    def status(self, key: str) -> bool | None:
        """Whether a row holds, is ruled out, or is still unknown."""
        if self._net and key in self._net.table.own:
            return self._net.table.status(self._net.state, key)
        return self._table.status(self._state, key)

    def card_for(self, key: str) -> str:
        """This card, or the first that replaces it for this patient, such as an infant's CPR."""
        cards, tests = self._table.book.cards, self._table.cards
        fitting = (k for k in tests if cards[k].replaces == key and is_true(tests[k], self._state))
        return next(fitting, key)

    def shows(self, prompt: Prompt, level: str | None = None) -> bool:
        """Whether a question, instruction or piece of advice applies.

        `level` is the one that was decided, if it is to count in place of the one proposed.
        """
        if prompt.at_levels and (level or self.level) not in prompt.at_levels:
            return False
        if prompt.when is None:
            return True
        if self._net and id(prompt) in self._net.table.prompts:
            return is_true(self._net.table.prompts[id(prompt)], self._net.state)
        # What is left of the net's prompts when it is set aside has no terms, and is not shown.
        return is_true(self._table.prompts.get(id(prompt), []), self._state)

    def summary(self) -> Summary:
        summary: Summary = {
            "level": self.level,
            "protocol_level": self.protocol_level,
            "red_flags": [node.key for node in self.red_flags],
            "resources": self.resources,
            "actions": self.actions,
            "matched": [node.key for node in self.matched],
            "open": [node.key for node in self.open],
            "referrals": self.referrals,
        }
        if offered := self.offered_at(self.level):
            summary["offered"] = offered
        if self.doubts:
            summary["doubts"] = [node.key for node in self.doubts]
        return summary

    def _nodes(self, mask: int) -> list[Node]:
        if self.sets_general_aside:
            mask &= ~self._table.general
        return self._table.nodes_in(mask)


def actions_of(matched: list[Node], level: str | None) -> list[str]:
    """A row that would end the call has nothing to say once a more urgent one holds."""
    rows = [node.row for node in matched if not node.row.no_queue or node.row.level == level]
    return list({key: None for row in rows for key in row.actions})


def outdated_facts(book: Rulebook, before: Answers, after: Answers) -> list[str]:
    """The reassuring answers that were given before a sign appeared, and must be heard again."""
    now = evaluate(book, after)
    signs = [n for n in now.matched if n.row.asks_again and n.protocol == book.frame.general]
    appeared = [node for node in signs if evaluate(book, before).status(node.key) is False]

    def reassures(key: str) -> bool:
        others = {name: value for name, value in after.facts.items() if name != key}
        return evaluate(book, replace(after, facts=others)).matched == now.matched

    return [key for node in appeared for key in node.row.asks_again if reassures(key)]


def evaluate(book: Rulebook, answers: Answers) -> Proposal:
    by_protocols = evaluate_protocols(book, answers)
    return by_protocols.with_net(answers, by_protocols.status)


def evaluate_protocols(book: Rulebook, answers: Answers) -> Proposal:
    """The general assessment and the chosen protocols, without the safety net."""
    protocols = answers.protocols
    for index in indexes(book):
        # Answers replayed from another edition may hold a code that only this one knows.
        protocols += tuple(n for n in index.protocols(answers.facts) if n not in protocols)
    table = table_for(book, protocols)
    state = table.run(answers.facts, answers.rows, table.cannot_say(answers.unknown))
    return Proposal(table, state).concluded(answers)
