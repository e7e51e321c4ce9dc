"""The interview as the console shows it: the step, the earlier answers and the words of danger."""

from dataclasses import dataclass
from functools import lru_cache

from django.conf import settings
from django.template.loader import render_to_string
from django.utils.translation import get_language, override
from django.utils.translation import gettext as _

from dispatch.steps import next_step
from protocols import wording
from protocols.engine.answers import Answers
from protocols.engine.asking import Question, asked
from protocols.engine.codes import indexes
from protocols.engine.gaps import Gap
from protocols.engine.interview import Step
from protocols.engine.rulebook import Rulebook
from protocols.engine.schema import Danger
from protocols.engine.triage import Proposal
from protocols.sheets import options_of


@dataclass(frozen=True)
class Shown:
    """One question, with its answers."""

    name: str
    html: str


@dataclass(frozen=True)
class Earlier:
    """An answer that was given, and the question that comes back to correct it."""

    question: Shown
    label: str
    answer: str
    tone: str


@dataclass(frozen=True)
class Interview:
    stage: str
    """The engine's stage, or `over`."""
    questions: list[Shown]
    are_rows: bool
    complaint_question: str
    earlier: list[Earlier]
    dangers: list[Danger]
    to_check_again: list[Earlier]
    """The answers that the words of danger put in doubt."""
    referrals: list[str]
    premature_levels: list[str]
    """The low levels, while an urgent question is still to be asked."""
    can_confirm_now: bool


def interview_of(
    book: Rulebook, answers: Answers, dangers: list[Danger], proposal: Proposal
) -> Interview:
    first = [key for danger in dangers for key in danger.asks if key in book.askable]
    step = next_step(book, answers, first)
    rank = book.rank(proposal.level)
    if _still_needs_a_protocol(book, answers, step):
        step = Step("complaint", [])
    if step and [question.gap.key for question in step.questions] == [book.frame.complaint]:
        step = Step("complaint", step.questions)
    referrals = [number for number in proposal.referrals if number not in answers.protocols]

    # The most urgent level that a question still to come could bring.
    at_stake = min((q.rank for q in step.questions), default=0) if step else len(book.levels)
    is_premature = at_stake <= book.unclear_rank or bool(referrals)
    earlier = _earlier(book, answers)
    asked_already = [earlier[key] for key in dict.fromkeys(first) if key in earlier]
    return Interview(
        stage=step.stage if step else "over",
        questions=[_shown(book, question) for question in step.questions] if step else [],
        are_rows=bool(step and step.questions and step.questions[0].gap.kind == "row"),
        complaint_question=_complaint_question(book),
        earlier=list(earlier.values()),
        dangers=dangers,
        to_check_again=[one for one in asked_already if one.tone != "yes" and rank > 0],
        referrals=referrals,
        premature_levels=list(book.levels)[book.unclear_rank + 1 :] if is_premature else [],
        can_confirm_now=rank <= book.unclear_rank and _is_firm(step, rank, at_stake),
    )


def _still_needs_a_protocol(book: Rulebook, answers: Answers, step: Step | None) -> bool:
    """Where the engine asks for no complaint: in an older rulebook, and while first aid is due.

    The protocols stay on offer even then, since only one of them asks if a death was expected.
    """
    was_asked = book.frame.complaint in (*answers.facts, *answers.unknown)
    if was_asked or answers.protocols or indexes(book) or not book.choosable:
        return False
    return step is None or step.stage not in ("danger", "opening", "complaint")


def _complaint_question(book: Rulebook) -> str:
    fact = book.facts.get(book.frame.complaint or "")
    return wording.text(fact.question) if fact and fact.question else _("What is happening?")


def _is_firm(step: Step | None, rank: int, at_stake: int) -> bool:
    """The top level waits for nothing. Another waits for what could still move it."""
    return step is None or rank == 0 or (step.stage != "refining" and at_stake >= rank)


def _earlier(book: Rulebook, answers: Answers) -> dict[str, Earlier]:
    """By key: the facts, then the rows that were confirmed, unknown and denied, in that order."""
    facts = [key for key in dict.fromkeys([*book.opening, *book.facts]) if key in answers.facts]
    given = {key: (wording.value(book.facts[key], answers.facts[key]), "fact") for key in facts}
    ticks = [(key, answers.rows[key]) for key in book.nodes if key in answers.rows]
    given |= {key: (_("Yes"), "yes") for key, ticked in ticks if ticked}
    given |= dict.fromkeys(answers.unknown, (_("Cannot say"), "unknown"))
    given |= {key: (_("No"), "no") for key, ticked in ticks if not ticked}

    earlier = {}
    for key, (answer, tone) in given.items():
        gap = Gap("fact" if key in book.facts else "row", key)
        entry = asked(book, gap)
        question = _shown(book, Question(gap, entry.question or entry.label, 0))
        earlier[key] = Earlier(question, wording.text(entry.label), answer, tone)
    return earlier


def _shown(book: Rulebook, question: Question) -> Shown:
    gap = question.gap
    html = _html(book, gap, wording.text(question.text), get_language())
    return Shown(f"{gap.kind}s.{gap.key}", html)


# In `make dev` nothing is kept, so that a changed template shows at once.
@lru_cache(maxsize=0 if settings.DEBUG else 4096)
def _html(book: Rulebook, gap: Gap, text: str, language: str | None) -> str:
    context: dict[str, object] = {"book": book, "text": text, "asked": asked(book, gap)}
    with override(language):
        if gap.kind == "fact":
            context["options"] = options_of(book.facts[gap.key])
        return render_to_string(f"console/asking/{gap.kind}.html", context)
