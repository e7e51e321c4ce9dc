"""A reviewed call as an example of a protocol: its answers and a level, and nothing else."""

from dataclasses import replace

from django.utils.translation import gettext as _

from audit.conflicts import Conflict
from protocols import wording
from protocols.engine import durations
from protocols.engine.answers import Answers, merge
from protocols.engine.drafts import as_text
from protocols.engine.errors import AnswerError
from protocols.engine.rulebook import AGE, Rulebook
from protocols.engine.schema import Example
from protocols.engine.triage import evaluate
from protocols.models import Amendment

from .models import DraftedExample, Review


def homes(review: Review) -> list[str]:
    """The protocols that could hold the example, the likeliest first."""
    if review.decision is None:
        return []
    book, answers = review.case.book, review.decision.made_on
    proposal = evaluate(book, answers)
    reasons = [node.protocol for node in proposal.matched if node.protocol in answers.protocols]
    # Only the net's own examples are judged with the net.
    first = [book.net] if proposal.raised_by_net else []
    numbers = [*first, *reasons, *answers.protocols, book.frame.general, book.net]
    return list(dict.fromkeys(filter(None, numbers)))


def drafted(review: Review) -> DraftedExample | None:
    """Unless its draft has been given up."""
    kept = review.examples.filter(draft__dropped=False)
    found: DraftedExample | None = kept.exclude(
        draft__amendment__state=Amendment.State.DISCARDED
    ).last()
    return found


def example_of(review: Review, number: str, book: Rulebook) -> Example:
    """For the rulebook in force, which may have lost some of the call's questions since."""
    assert review.decision
    if review.level not in book.levels:
        raise Conflict("level_gone", _("The rulebook in force no longer has this level."))
    answers = _with_a_round_age(book, _without_words(book, review.decision.made_on))
    age = wording.duration(str(answers.facts[AGE])) if AGE in answers.facts else ""
    reasons = [wording.row(book, node.key) for node in evaluate(book, answers).matched[:1]]
    content = {
        "title": " · ".join(filter(None, (_("Reviewed call"), age, *reasons))),
        "level": review.level,
        "protocols": [other for other in answers.protocols if other != number],
        "facts": dict(answers.facts),
        "rows": dict(answers.rows),
        "unknown": list(answers.unknown),
    }
    return Example.model_validate(as_text(content))


def _without_words(book: Rulebook, given: Answers) -> Answers:
    """Whatever was typed freely may name someone."""
    protocols = [number for number in given.protocols if number in book.protocols]
    applied = book.applied(protocols)
    facts = {key for key, fact in book.facts.items() if fact.type != "text"}
    rows = {key for key, node in book.nodes.items() if node.protocol in applied}
    kept = {
        "protocols": protocols,
        "facts": {key: value for key, value in given.facts.items() if key in facts},
        "rows": {key: tick for key, tick in given.rows.items() if key in rows},
        "unknown": [key for key in given.unknown if key in facts | rows],
    }
    try:
        return merge(book, Answers(), kept)
    except AnswerError:
        message = _("This call’s answers no longer fit the rulebook in force.")
        raise Conflict("answers_outdated", message) from None


def _with_a_round_age(book: Rulebook, answers: Answers) -> Answers:
    """An exact age helps to tell who it was. It is rounded wherever the same rows then hold."""
    years = durations.seconds(str(answers.facts.get(AGE, "P0Y"))) / durations.YEAR
    matched = evaluate(book, answers).matched
    for step in (5, 1):
        rounded = replace(answers, facts={**answers.facts, AGE: f"P{int(years // step * step)}Y"})
        if years >= 4 * step and evaluate(book, rounded).matched == matched:
            return rounded
    return answers
