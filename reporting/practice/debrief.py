"""A finished attempt, compared with the call that a call-taker who makes no mistake would take."""

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from django.utils.translation import gettext as _

from protocols import wording
from protocols.engine.conditions import facts_in
from protocols.engine.interview import next_step
from protocols.engine.rulebook import Node
from protocols.engine.schema import Card, Fact
from protocols.engine.triage import evaluate
from protocols.engine.values import magnitude

from . import caller
from .models import Attempt, Verdict


class Miss(NamedTuple):
    """A question that was never asked, or whose answer was not entered as the caller gave it."""

    key: str
    question: str
    reply: caller.Reply
    entered: str
    """Blank if it was never asked."""
    leads_to: Node | None
    led_to: Node | None
    """A row that held only because of the mistake."""


class Debrief:
    def __init__(self, attempt: Attempt) -> None:
        self.attempt, self.book, self.truth = attempt, attempt.book, attempt.truth
        self.answers, self.expected = attempt.answers, attempt.truth.expected
        self.proposal = evaluate(self.book, self.answers)
        self.decisions = list(attempt.decisions.all())
        self.decision = self.decisions[-1] if self.decisions else None

    @property
    def verdict(self) -> Verdict:
        """The rulebook that was played is the judge. So is the script, if it asks for more."""
        if self.decision is None:
            return Verdict.UNDECIDED
        rank = self.book.rank
        decided, expected = rank(self.decision.level), rank(self.expected.level)
        if decided > expected:
            return Verdict.UNDER
        is_over = decided < min(expected, rank(self.truth.script.level))
        return Verdict.OVER if is_over else Verdict.RIGHT

    @property
    def seconds_to_decide(self) -> float | None:
        """Until the level that the call ended on was first chosen."""
        times = (d.seconds for d in self.decisions if d.level == self.decisions[-1].level)
        return next(times, None)

    @cached_property
    def reasons(self) -> list[Node]:
        """The rows that give the level expected."""
        return [node for node in self.expected.reasons if node.row.level == self.expected.level]

    @property
    def first_aid(self) -> list[tuple[Card, float | None]]:
        """Each card that was due, and how far into the call it was started."""
        due = filter(None, (self.book.actions[key].card for key in self.expected.actions))
        found = []
        for key in dict.fromkeys(map(self.expected.card_for, due)):
            family = [card.key for card in self.book.card_family(key)]
            times = (s["seconds"] for s in self.attempt.card_starts if s["card"] in family)
            found.append((self.book.cards[key], next(times, None)))
        return found

    @property
    def lacks_address(self) -> bool:
        """A front line leaves the address to the regulation, except at the top level."""
        is_due = not self.book.frame.front_line or self.book.rank(self.expected.level) == 0
        return is_due and not self.attempt.details.get("case.address")

    @property
    def is_unconfirmed(self) -> bool:
        """Whether answers that came after the last decision proposed more than it did."""
        rank, last = self.book.rank, self.decisions[-1]
        return rank(self.proposal.level) < min(rank(last.level), rank(last.proposed_level))

    @property
    def was_cut_short(self) -> bool:
        """Whether it ended on another level while the console still had questions."""
        is_elsewhere = self.proposal.level != self.expected.level
        return is_elsewhere and next_step(self.book, self.answers) is not None

    @cached_property
    def misses(self) -> list[Miss]:
        """The one that bears on the most urgent row comes first."""
        entered = [*self.answers.facts, *self.answers.rows, *self.answers.unknown]
        found = [self._miss(key) for key in entered if self._is_mistaken(key)]
        shortfall = self.book.rank(self.proposal.level) - self.book.rank(self.expected.level)
        # After a wrong yes the console rightly skips the lesser questions.
        if shortfall > 0 or (shortfall < 0 and not any(miss.led_to for miss in found)):
            perfect = self.truth.perfect_answers
            unasked = [key for key in (*perfect.facts, *perfect.rows) if key not in entered]
            found += [self._miss(key) for key in unasked if self._was_needed(key)]
        beyond = len(self.book.levels)
        return sorted(found, key=lambda m: row.rank if (row := m.leads_to or m.led_to) else beyond)

    def _entered(self, key: str) -> object:
        return self.answers.facts.get(key, self.answers.rows.get(key))

    def _is_mistaken(self, key: str) -> bool:
        entry, entered, true = (
            self.book.askable.get(key),
            self._entered(key),
            self.truth.answer(key),
        )
        if entry is None or (isinstance(entry, Fact) and entry.type == "text"):
            return False
        if entry.own_judgement and (entered, true) == (True, False):
            # To judge a call urgent is no mistake, unless that goes beyond the level expected.
            beyond = [
                n for n in self.proposal.reasons if n.rank < self.book.rank(self.expected.level)
            ]
            return self._resting_on(key, beyond) is not None
        if isinstance(entry, Fact) and entry.minimum and None not in (entered, true):
            return magnitude(entry, entered) != magnitude(entry, true)
        return entered != true

    def _was_needed(self, key: str) -> bool:
        """A sign behind the level expected, or a reassuring fact without which it would differ."""
        perfect = self.truth.perfect_answers
        if key in perfect.rows:
            is_new = perfect.rows[key] and not self.proposal.status(key)
            return is_new and bool(self._resting_on(key, self.reasons))
        if key not in self.truth.stated.facts:
            return False
        others = {name: value for name, value in perfect.facts.items() if name != key}
        without = evaluate(self.book, replace(perfect, facts=others))
        return without.level != self.expected.level or bool(self._resting_on(key, self.reasons))

    def _resting_on(self, key: str, nodes: list[Node]) -> Node | None:
        for node in nodes:
            path = [self.book.nodes[row.key] for row in node.path]
            facts = facts_in(*(test for step in path for test in (step.when, step.also_when)))
            parts = [part for fact in facts for part in self.book.facts[fact].sum_of]
            if key in (*(step.key for step in path), *facts, *parts):
                return node
        return None

    def _miss(self, key: str) -> Miss:
        entry, value = self.book.askable[key], self._entered(key)
        if value is None:
            entered = _("Cannot say") if key in self.answers.unknown else ""
        else:
            is_fact = isinstance(entry, Fact)
            entered = (
                wording.value(self.book.facts[key], value) if is_fact else wording.yes_no(value)
            )
        true, held = self.expected.reasons + self.truth.proposal.reasons, self.proposal.reasons
        wrong = [node for node in held if node not in true and not self.truth.answer(node.key)]
        return Miss(
            key,
            question=wording.text(entry.question or entry.label),
            reply=caller.answer(self.truth, key),
            entered=entered,
            leads_to=self._resting_on(key, [n for n in true if n.row.level and n not in held]),
            led_to=self._resting_on(key, [node for node in wrong if node.row.level]),
        )
