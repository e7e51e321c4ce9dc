"""All that is true of a script's patient under a rulebook, and the call that finds it out."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, lru_cache

from django.utils.translation import gettext as _

from protocols.engine import conditions
from protocols.engine.answers import Answers, merge
from protocols.engine.conditions import COMPARISONS, Compare, Joined, OneOf, Test
from protocols.engine.errors import AnswerError
from protocols.engine.interview import next_step
from protocols.engine.rulebook import Rulebook
from protocols.engine.triage import Proposal, evaluate
from protocols.engine.values import Value, magnitude, read_value

from .scripts import Script, habits


def misfit(book: Rulebook, script: Script) -> str:
    """Why this rulebook cannot play the script. Blank if it can."""
    named = [(script.protocols, book.protocols), (script.facts, book.facts)]
    named += [(script.rows, book.nodes), ((script.level,) if script.level else (), book.levels)]
    keys = [key for wanted, known in named for key in wanted if key not in known]
    if not keys:
        try:
            _stated(book, script)
        except AnswerError as error:
            keys = [error.field.partition(".")[2]]
    message = _("This call no longer fits the rulebook, which has changed or removed: %(keys)s.")
    return message % {"keys": ", ".join(keys)} if keys else ""


def _stated(book: Rulebook, script: Script) -> Answers:
    given = {"protocols": list(script.protocols), "facts": script.facts, "rows": script.rows}
    # A row of another protocol is there for whoever chooses that one by mistake.
    return replace(merge(book, Answers(), given), protocols=script.protocols)


class Truth:
    """The script's answers, filled in with those of someone who has nothing else wrong."""

    def __init__(self, book: Rulebook, script: Script) -> None:
        self.book, self.script = book, script
        self.stated = _stated(book, script)
        self.answers = replace(self.stated, facts=self._facts())
        self.proposal = evaluate(book, self.answers)

    def answer(self, key: str) -> Value | None:
        """For any fact or row of the rulebook. None if the caller cannot say."""
        if key in self.book.facts:
            return self.answers.facts.get(key)
        if key in self.stated.rows:
            return self.stated.rows[key]
        node = self.book.nodes[key]
        ticked = [self.book.nodes[k].row for k, holds in self.stated.rows.items() if holds]
        if node.row.question and any(row.question == node.row.question for row in ticked):
            return True
        if node.protocol in self.book.applied(self.answers.protocols):
            return bool(self.proposal.status(key))
        protocols = (*self.answers.protocols, node.protocol)
        return bool(evaluate(self.book, replace(self.answers, protocols=protocols)).status(key))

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
        asked = self._interview([])
        rank = self.book.rank
        if rank(evaluate(self.book, asked).level) <= rank(self.proposal.level):
            return []
        signs = [*self.stated.facts, *(key for key, holds in self.stated.rows.items() if holds)]
        return [key for key in signs if key not in asked.facts and key not in asked.rows]

    @cached_property
    def perfect_answers(self) -> Answers:
        """What a call-taker who makes no mistake has entered when the interview ends."""
        return self._interview(self.volunteered)

    @cached_property
    def expected(self) -> Proposal:
        return evaluate(self.book, self.perfect_answers)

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

    def _facts(self) -> dict[str, Value]:
        book = self.book
        facts = dict.fromkeys(evaluate(book, self.stated).implied, True) | {**self.stated.facts}
        for inference in habits().inferences:
            # An inference may be about a fact that this rulebook does not have.
            with suppress(ValueError):
                if self._holds(conditions.parse(inference.when, book.facts), facts):
                    facts = self._readable(inference.facts) | facts
        facts = self._readable(habits().usual) | facts
        facts = {key: False for key, fact in book.facts.items() if fact.type == "boolean"} | facts
        return self._harmless_choices(facts) | facts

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
