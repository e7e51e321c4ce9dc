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
from protocols.engine.search import search
from protocols.engine.triage import Proposal, evaluate
from protocols.engine.values import magnitude

from . import caller, duties
from .models import Attempt, Verdict

# A protocol that is among so many suggestions for the first words is a reasonable choice.
REASONABLE = 2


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
        self.answers = attempt.answers
        self.expected = self._under_own_protocol() or self.truth.expected
        self.proposal = evaluate(self.book, self.answers)
        self.decisions = list(attempt.decisions.all())
        self.decision = self.decisions[-1] if self.decisions else None

    def _under_own_protocol(self) -> Proposal | None:
        """If the call's protocol is only a guess, the true answers are read under the trainee's."""
        if not (self.truth.script.is_protocol_guessed and self.answers.protocols):
            return None
        rows = {key: bool(self.truth.answer(key)) for key in self.answers.rows}
        true = replace(self.truth.answers, protocols=self.answers.protocols)
        proposal = evaluate(self.book, replace(true, rows={**rows, **true.rows}))
        return proposal if proposal.level else None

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
        if is_over:
            return Verdict.OVER
        return Verdict.LACKING if self.lacks else Verdict.RIGHT

    @cached_property
    def lacks(self) -> list[str]:
        """What a right level does not make up for, the gravest first."""
        found = []
        if self.lacks_address:
            message = _(
                "The address was not taken. On a real call, help could not have found the patient."
            )
            found.append(message)
        message = _("First aid was due and was not started: %(card)s.")
        unstarted = [card for card, seconds in self.first_aid if seconds is None]
        found += [message % {"card": wording.text(card.title)} for card in unstarted]
        if self.was_guessed:
            found.append(_("The level was a guess: the answers that support it were not obtained."))
        if self.skipped_opening:
            labels = [wording.text(self.book.facts[key].label) for key in self.skipped_opening]
            message = _("These opening questions were not asked: %(questions)s.")
            found.append(message % {"questions": ", ".join(labels)})
        elif self.left_danger_open and not self.was_guessed:
            found.append(_("The call ended before the more urgent signs were ruled out."))
        if self.has_wrong_protocol:
            message = _(
                "%(chosen)s does not fit this call. The questions of %(expected)s were not asked."
            )
            names = {
                "chosen": wording.protocol(self.book, self.answers.protocols[0]),
                "expected": wording.protocol(self.book, self.truth.script.protocols[0]),
            }
            found.append(message % names)
        return found

    @property
    def _is_top_level(self) -> bool:
        """There, help comes before questions."""
        return bool(self.decision and self.book.rank(self.decision.level) == 0)

    @property
    def _entered_keys(self) -> list[str]:
        return [*self.answers.facts, *self.answers.rows, *self.answers.unknown]

    @cached_property
    def was_guessed(self) -> bool:
        """Whether the level expected was chosen although the answers fall short of it."""
        rank, expected = self.book.rank, self.expected.level
        if self.decision is None or self.decision.level not in (expected, self.truth.script.level):
            return False
        asked = [key for key in self._entered_keys if key != self.book.frame.complaint]
        if self._is_top_level:
            return not (asked or self.attempt.card_starts)
        # A level that rests on a wrong yes is right only by luck.
        true_rows = {k: v for k, v in self.answers.rows.items() if not (v and self._is_mistaken(k))}
        mended = {
            key: self.truth.answer(key) for key in self.answers.facts if self._is_mistaken(key)
        }
        facts = {k: v for k, v in {**self.answers.facts, **mended}.items() if v is not None}
        honest = evaluate(self.book, replace(self.answers, facts=facts, rows=true_rows))
        return max(rank(self.proposal.level), rank(honest.level)) > rank(expected)

    @cached_property
    def skipped_opening(self) -> list[str]:
        if self.decision is None or self._is_top_level:
            return []
        asked = self.truth.perfect_answers.facts.keys() - self._entered_keys
        return [key for key in self.book.opening if key in asked]

    @property
    def left_danger_open(self) -> bool:
        """An urgent level may be decided at once. A lesser one waits for what could raise it."""
        if self.decision is None or self.book.rank(self.decision.level) <= self.book.unclear_rank:
            return False
        step = next_step(self.book, self.answers)
        return step is not None and step.stage in ("complaint", "raising")

    @cached_property
    def has_wrong_protocol(self) -> bool:
        """It does not matter at the top level, nor if a true sign was found that sets the level."""
        script, chosen = self.truth.script, self.answers.protocols
        if not chosen or script.is_protocol_guessed or self._is_top_level:
            return False
        signs = [
            node
            for node in self.proposal.reasons
            if node.row.level == self.expected.level and not node.row.otherwise
        ]
        return not (any(map(self._fits, chosen)) or any(self.truth.answer(n.key) for n in signs))

    def _fits(self, number: str) -> bool:
        book, script = self.book, self.truth.script
        if number in self.truth.perfect_answers.protocols:
            return True
        # Such as a pregnancy, or diabetes: the protocol is for those who have it.
        if premises := [fact.key for fact in book.frame.facts if number in fact.implied_by]:
            return all(map(self.truth.answer, premises))
        near = [other for own in script.protocols for other in book.protocols[own].related]
        for words in script.opening.values():
            near += [protocol.number for protocol in search(book, words)[:REASONABLE]]
        return number in near

    @property
    def lesson(self) -> str:
        """The script's own, or else the rows that set the level and the questions behind them."""
        if self.truth.script.lesson:
            return wording.text(self.truth.script.lesson)
        names = {"level": wording.level(self.book, self.expected.level)}
        signs = [node for node in self.reasons if not node.row.otherwise]
        if not signs:
            return _("No sign called for more than %(level)s.") % names
        names["signs"] = " · ".join(wording.text(node.row.label) for node in signs)
        lesson = _("%(signs)s: this calls for %(level)s.") % names
        if question := next((node.row.question for node in signs if node.row.question), None):
            lesson += " " + _("Ask: “%(question)s”") % {"question": wording.text(question)}
        return lesson

    @property
    def other_duties(self) -> list[str]:
        return duties.other_duties(self.truth)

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
        found = []
        for card in duties.cards_due(self.truth):
            family = [member.key for member in self.book.card_family(card.key)]
            times = (s["seconds"] for s in self.attempt.card_starts if s["card"] in family)
            found.append((card, next(times, None)))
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
        is_unsafe = is_elsewhere or self.left_danger_open
        return is_unsafe and next_step(self.book, self.answers) is not None

    @cached_property
    def misses(self) -> list[Miss]:
        """The one that bears on the most urgent row comes first."""
        entered = self._entered_keys
        found = [self._miss(key) for key in entered if self._is_mistaken(key)]
        shortfall = self.book.rank(self.proposal.level) - self.book.rank(self.expected.level)
        # After a wrong yes the console rightly skips the lesser questions.
        if shortfall > 0 or (shortfall < 0 and not any(miss.led_to for miss in found)):
            perfect = self.truth.perfect_answers
            unasked = [key for key in (*perfect.facts, *perfect.rows) if key not in entered]
            found += [self._miss(key) for key in unasked if self._was_needed(key)]
        listed = {miss.key for miss in found}
        skipped = [key for key in self.skipped_opening if key not in listed]
        found += [self._miss(key)._replace(leads_to=None) for key in skipped]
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
