"""The interview: what to ask next, from the rulebook and the answers alone."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Literal, NamedTuple

from .answers import Answers
from .asking import CallSoFar, Question
from .raising import raising
from .refining import refining
from .rulebook import AGE, Rulebook
from .triage import evaluate

MAX_ROWS = 5

Stage = Literal["danger", "opening", "complaint", "raising", "refining", "crew"]


class Step(NamedTuple):
    """One fact, or up to five rows."""

    stage: Stage
    questions: list[Question]


def next_step(book: Rulebook, answers: Answers, first: Sequence[str] = ()) -> Step | None:
    """None once the interview is over. `first` holds facts and rows to ask before all others."""
    stages: list[tuple[Stage, Callable[[CallSoFar], Iterable[Question]]]] = [
        ("danger", partial(_brought_forward, keys=first)),
        ("opening", _opening),
        ("complaint", _complaint),
        ("raising", raising),
        ("refining", refining),
        ("raising", _until_there_is_a_level),
        ("crew", _for_the_crew),
    ]
    call = CallSoFar(book, answers)
    for stage, questions in stages:
        if together := _together(call, questions(call)):
            return Step(stage, together)
    return None


def listed(step: Step | None) -> list[dict[str, object]]:
    """As `vigie triage` and the API give it."""
    return [{q.gap.kind: q.gap.key, "text": q.text} for q in step.questions] if step else []


def _together(call: CallSoFar, questions: Iterable[Question]) -> list[Question]:
    """The first fact alone, or else the rows that come before it."""
    rows: list[Question] = []
    for question in questions:
        if question.gap.kind == "fact":
            return rows or [question]
        if all(question.text != row.text for row in rows) and _yes_worries(call, question):
            rows.append(question)
        if len(rows) == MAX_ROWS:
            break
    return rows


def _yes_worries(call: CallSoFar, question: Question) -> bool:
    ticked = replace(call.answers, rows={**call.answers.rows, question.gap.key: True})
    return call.book.rank(evaluate(call.book, ticked).level) <= call.rank


def _brought_forward(call: CallSoFar, keys: Sequence[str]) -> Iterator[Question]:
    for key in keys:
        if key == call.book.frame.complaint:
            yield from _complaint(call)
            continue
        if key in call.book.facts:
            yield from (q for q in call.facts([key], 0) if _is_worth_opening_with(call, key))
            continue
        node = call.book.nodes[key]
        if node.rank >= call.rank or call.proposal.sets_general_aside:
            continue
        yield from call.for_row(node)
        if key in call.answers.unknown:
            # The caller may still manage its parts, such as asking the patient to smile.
            yield from call.facts(call.fact_keys(call.gaps.of_test(node, node.when)), node.rank)


def _opening(call: CallSoFar) -> Iterator[Question]:
    for question in call.facts(call.book.opening, 0):
        if _is_worth_opening_with(call, question.gap.key):
            yield question
    yield from call.facts(call.at_once, 0)


def _is_worth_opening_with(call: CallSoFar, key: str) -> bool:
    """At the top level only an action is left to gain. The crew always needs the age."""
    if call.rank > 0 or key == AGE:
        return True
    return any(set(p.actions) - set(call.proposal.actions) for p in call.outcomes_if(key))


def _complaint(call: CallSoFar) -> Iterator[Question]:
    if call.book.frame.complaint and not call.chosen and not _first_aid_is_due(call):
        yield from call.facts([call.book.frame.complaint], 0)


def _first_aid_is_due(call: CallSoFar) -> bool:
    return any(call.book.actions[key].card for key in call.proposal.actions)


def _until_there_is_a_level(call: CallSoFar) -> Iterator[Question]:
    """What was passed over to keep the call short is asked after all."""
    if call.proposal.level is None:
        for node in call.proposal.open:
            yield from call.for_row(node)


def _for_the_crew(call: CallSoFar) -> Iterator[Question]:
    if call.rank <= call.book.unclear_rank:
        keys = [key for protocol in call.chosen for key in protocol.for_crew]
        yield from call.facts(keys, call.rank)
