"""All that is true of a script's patient under a rulebook, and the call that finds it out."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, lru_cache

from django.utils.translation import gettext as _

from audit.conflicts import Conflict
from protocols.engine import conditions
from protocols.engine.answers import Answers, merge
from protocols.engine.conditions import COMPARISONS, Compare, Holds, Joined, OneOf, Test, Unless
from protocols.engine.errors import AnswerError
from protocols.engine.interview import next_step
from protocols.engine.rulebook import AGE, Node, Rulebook
from protocols.engine.triage import Proposal, evaluate
from protocols.engine.values import Value, magnitude, read_value

from .scripts import Script, habits


def misfit(book: Rulebook, script: Script) -> str:
    """Why this rulebook cannot play the script. Blank if it can."""
    keys = [number for number in script.protocols if number not in book.protocols]
    keys += [
        key for key in (*script.facts, *script.rows, *script.unknown) if key not in book.askable
    ]
    keys += [script.level] if script.level and script.level not in book.levels else []
    if not keys:
        try:
            stated(book, script)
        except AnswerError as error:
            keys = [error.field.partition(".")[2]]
    message = _("This call no longer fits the rulebook, which has changed or removed: %(keys)s.")
    return message % {"keys": ", ".join(keys)} if keys else ""


def stated(book: Rulebook, script: Script) -> Answers:
    given = {"protocols": list(script.protocols), "facts": script.facts, "rows": script.rows}
    given["unknown"] = list(script.unknown)
    # A row of another protocol is there for whoever chooses that one by mistake.
    return replace(merge(book, Answers(), given), protocols=script.protocols)


class Truth:
    """The script's answers, filled in with those of someone who has nothing else wrong."""

    def __init__(self, book: Rulebook, script: Script) -> None:
        self.book, self.script = book, script
        self.stated = stated(book, script)
        self.known = self._inferred()
        facts = {
            key: value for key, value in self._filled_in().items() if key not in script.unknown
        }
        self.answers = replace(self.stated, facts=facts)
        self.proposal = evaluate(book, self.answers)

    def answer(self, key: str) -> Value | None:
        """For any fact or row of the rulebook. None if the caller cannot say."""
        if key in self.book.facts or key in self.script.unknown:
            return self.answers.facts.get(key)
        if key in self.stated.rows:
            return self.stated.rows[key]
        node = self.book.nodes[key]
        ticked = [self.book.nodes[k].row for k, holds in self.stated.rows.items() if holds]
        if node.row.question and any(row.question == node.row.question for row in ticked):
            return True
        # "Has the bleeding stopped?" is no for someone who never bled.
        tested = conditions.facts_in(node.when, node.also_when)
        parts = [part for fact in tested for part in self.book.facts[fact].sum_of or [fact]]
        is_a_group = node.row.question and node.row.rows and parts
        if is_a_group and self.known.keys().isdisjoint(parts):
            return False
        # Such a row holds by itself once the age is entered. Its question is about other signs.
        if node.row.question and self._grounds(node.when) is None and self.grounds(node) == [AGE]:
            return False
        answers, proposal = self.answers, self.proposal
        if node.protocol not in self.book.applied(answers.protocols):
            answers = replace(answers, protocols=(*answers.protocols, node.protocol))
            proposal = evaluate(self.book, answers)
        # A row's own question is answered truly, whatever the group above it.
        return bool(
            proposal.status(key) or (node.when and proposal.gaps(answers).truth(node, node.when))
        )

    def grounds(self, node: Node) -> list[str]:
        """The facts and rows that meet a row's conditions. Those of its question come first."""
        found = [key for test in (node.when, node.also_when) for key in self._grounds(test) or ()]
        return list(dict.fromkeys(found))

    def _grounds(self, test: Test | None) -> list[str] | None:
        """None if the condition is not met."""
        match test:
            case OneOf(key) | Compare(key) if parts := self.book.facts[key].sum_of:
                return [part for part in parts if self.known.get(part)] or None
            case OneOf(key) | Compare(key):
                return [key] if self._holds(test, self.answers.facts) else None
            case Holds(row):
                return [row] if self.proposal.status(row) else None
            case Unless(part):
                return [] if self._grounds(part) is None else None
            case Joined(by, tests):
                met = [keys for part in tests if (keys := self._grounds(part)) is not None]
                if len(met) >= (len(tests) if by == "all" else 1):
                    return [key for keys in met for key in keys]
        return None

    def given(self, keys: list[str]) -> dict[str, object]:
        """The true answers to these questions, as the console sends them."""
        known = {key: value for key in keys if (value := self.answer(key)) is not None}
        return {
            "facts": {key: value for key, value in known.items() if key in self.book.facts},
            "rows": {key: value for key, value in known.items() if key not in self.book.facts},
            "unknown": [key for key in keys if key not in known],
        }

    @cached_property
    def volunteered(self) -> list[str]:
        """The signs that set the level and that no question leads to. The caller brings them up."""

        def is_enough(keys: list[str]) -> bool:
            level = evaluate(self.book, self._interview(keys)).level
            return self.book.rank(level) <= self.book.rank(self.proposal.level)

        if is_enough([]):
            return []
        signs = [*self.stated.facts, *(key for key, holds in self.stated.rows.items() if holds)]
        for key in list(signs):
            if is_enough(fewer := [sign for sign in signs if sign != key]):
                signs = fewer
        return signs

    @cached_property
    def perfect_answers(self) -> Answers:
        """What a call-taker who makes no mistake has entered when the interview ends."""
        return self._interview(self.volunteered)

    @cached_property
    def expected(self) -> Proposal:
        return evaluate(self.book, self.perfect_answers)

    def checked_level(self) -> str:
        if self.expected.level is None:
            raise Conflict("no_level", _("This rulebook gives this call no level to compare with."))
        return self.expected.level

    def _interview(self, volunteered: list[str]) -> Answers:
        book = self.book
        answers = merge(book, Answers(self.script.protocols), self.given(volunteered))
        while True:
            referrals = set(evaluate(book, answers).referrals) - set(answers.protocols)
            step = next_step(book, answers)
            keys = [question.gap.key for question in step.questions] if step else []
            later = merge(book, answers, self.given(keys) | {"protocols": sorted(referrals)})
            if later == answers:
                return answers
            answers = later

    def _inferred(self) -> dict[str, Value]:
        """The script's facts, and those that follow from them."""
        book = self.book
        facts = dict.fromkeys(evaluate(book, self.stated).implied, True) | {**self.stated.facts}
        for inference in habits().inferences:
            # An inference may be about a fact that this rulebook does not have.
            with suppress(ValueError):
                if self._holds(conditions.parse(inference.when, book.facts), facts):
                    facts = self._readable(inference.facts) | facts
        return facts

    def _filled_in(self) -> dict[str, Value]:
        noes = {key: False for key, fact in self.book.facts.items() if fact.type == "boolean"}
        facts = noes | self._readable(habits().usual) | self.known
        if self._reaches_its_level(self.known) and not self._reaches_its_level(facts):
            # The level rests on something that the script leaves unsaid, and a no would deny it.
            for key in noes.keys() - self.known.keys():
                if not self._reaches_its_level(self.known | {key: facts[key]}):
                    facts[key] = not facts[key]
        return self._harmless_choices(facts) | facts

    def _reaches_its_level(self, facts: dict[str, Value]) -> bool:
        level = evaluate(self.book, replace(self.stated, facts=facts)).level
        return self.book.rank(level) <= self.book.rank(self.script.level)

    def _harmless_choices(self, facts: dict[str, Value]) -> dict[str, Value]:
        """For a choice that nothing has settled, such as a draft's: one that brings in no row."""

        def matched(more: dict[str, Value]) -> object:
            return evaluate(self.book, replace(self.stated, facts=facts | more)).matched

        as_it_is, chosen = matched({}), dict[str, Value]()
        for key in self.book.facts:
            choices = () if key in facts else self.book.facts[key].choices
            harmless = (c.key for c in choices if matched(chosen | {key: c.key}) == as_it_is)
            if choice := next(harmless, None):
                chosen[key] = choice
        return chosen

    def _readable(self, written: Mapping[str, str]) -> dict[str, Value]:
        """Those of the shipped values that this rulebook takes."""
        values = {}
        for key in written.keys() & self.book.facts.keys():
            with suppress(AnswerError):
                values[key] = read_value(self.book.facts[key], written[key])
        return values

    def _holds(self, test: Test, facts: Mapping[str, Value]) -> bool:
        match test:
            case OneOf(key, values):
                return facts.get(key) in values
            case Compare(key, comparison, threshold) if key in facts:
                value = magnitude(self.book.facts[key], facts[key])
                return bool(COMPARISONS[comparison](value, threshold))
            case Joined(by, parts):
                return (all if by == "all" else any)(self._holds(part, facts) for part in parts)
        return False


truth_of = lru_cache(maxsize=64)(Truth)
