"""The console's own form for a draft, with the level that it gives to some trial answers."""

from collections.abc import Sequence
from typing import Any

from django.template.loader import render_to_string
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from protocols import naming, wording
from protocols.advice import advice_for
from protocols.candidates import Candidate
from protocols.engine.answers import Answers, merge
from protocols.engine.conditions import facts_in
from protocols.engine.drafts import FRAME, Content, DraftRulebook, shape_of
from protocols.engine.errors import AnswerError, RulebookError
from protocols.engine.interview import next_step
from protocols.engine.schema import Frame
from protocols.engine.triage import evaluate
from protocols.sheets import CANNOT_SAY, Field, Sheet, sheet

_PANELS = {
    **{name: f"console/panels/{name}.html" for name in ("proposal", "why", "alerts", "advice")},
    "next": "editor/preview_next.html",
}


def preview(
    candidate: Candidate, number: str, content: Content, given: Any, chosen: Sequence[str] = ()
) -> dict[str, Any]:
    """`chosen` are further protocols, such as those that an example of the safety net names."""
    entry = shape_of(number).model_validate(content)
    frame = entry if isinstance(entry, Frame) else candidate.book.frame
    wanted = (frame.general, frame.safety_net, *chosen)
    protocols = {n: p for n, p in candidate.book.protocols.items() if n in wanted}
    if not isinstance(entry, Frame):
        protocols[number] = entry
    book = DraftRulebook(frame, protocols.values())
    if book.faults:
        return {"fault": naming.problem(book, book.faults[0])}

    answers, refused = _answers(book, [number, *chosen], given)
    try:
        proposal = evaluate(book, answers)
    except RulebookError:
        return {"fault": _("a condition has too many combinations: split its row").capitalize()}
    sheets = [sheet(book, n) for n in dict.fromkeys([number, *book.applied([])]) if n != FRAME]
    instructions = [p for s in sheets for p in s.protocol.instructions if proposal.shows(p)]
    context = {
        "book": book,
        "sheets": sheets,
        "borrowed": _borrowed(sheets),
        "proposal": proposal,
        "level": book.levels.get(proposal.level or ""),
        "offered": proposal.offered_at(proposal.level),
        "ticked": [],
        "cards": [],
        "unconfirmed": None,
        "alerts": [prompt for prompt in instructions if prompt.when],
        "advice": advice_for(book, book.applied(answers.protocols), proposal, None),
        "step": next_step(book, answers),
    }
    return {
        "form": render_to_string("editor/preview_form.html", context),
        "panels": {name: render_to_string(path, context) for name, path in _PANELS.items()},
        "rows": {key: proposal.status(key) for key in book.nodes},
        "hidden": [item.id for s in sheets for item in s.items if not proposal.shows(item.prompt)],
        "refused": refused,
        "typed": {k: wording.typed_value(book.facts[k], v) for k, v in answers.facts.items()},
    }


def _borrowed(sheets: list[Sheet]) -> list[Field]:
    """The measures that the protocol tests and the general assessment asks, such as pain."""
    tested = {key for s in sheets[:1] for n in s.nodes for key in facts_in(n.when, n.also_when)}
    fields = [field for s in sheets[1:] for item in s.items for field in item.fields]
    return [field for field in fields if field.fact.key in tested and not field.options]


def _answers(book: DraftRulebook, numbers: list[str], given: Any) -> tuple[Answers, dict[str, str]]:
    """One at a time, so that a half-typed value does not hide the effect of the others."""
    answers = merge(book, Answers(), {"protocols": [n for n in numbers if n in book.protocols]})
    refused = {}
    for kind in ("facts", "rows"):
        for key, value in given[kind].items():
            one = {"unknown": [key]} if value == CANNOT_SAY else {kind: {key: value}}
            try:
                answers = merge(book, answers, one, get_language() or "")
            except AnswerError as error:
                refused[f"{kind}.{key}"] = _(error.template) % error.params
    return answers, refused
