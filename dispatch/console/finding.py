"""The protocols that the console offers for a search, or for the caller's words."""

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.translation import gettext

from protocols.engine import codes, durations
from protocols.engine import search as protocol_search
from protocols.engine.answers import Answers
from protocols.engine.danger import dangers_in
from protocols.engine.errors import AnswerError
from protocols.engine.rulebook import AGE, Node, Rulebook
from protocols.engine.sentences import MAX_CHARACTERS

from .screen import code_fact

MAX_RESULTS = 15
MAX_MATCHES = 5


def results(request: HttpRequest, book: Rulebook) -> HttpResponse:
    query, coded = request.GET.get("q", "")[:200], code_fact(book)
    context: dict[str, object] = {"book": book, "coded": coded, "codes": [], "fault": ""}
    if coded:
        context |= _codes(book, coded.key, query)
    found = [] if coded and query[:1].isdigit() else protocol_search.search(book, query)
    return render(request, "console/results.html", context | {"protocols": found[:MAX_RESULTS]})


def matches(request: HttpRequest, book: Rulebook, answers: Answers) -> HttpResponse:
    complaint, age = request.GET.get("q", "")[:MAX_CHARACTERS], answers.facts.get(AGE)
    found = protocol_search.search(book, complaint, durations.seconds(str(age)) if age else None)
    dangers = dangers_in(book, complaint)
    context = {"book": book, "complaint": complaint.strip(), "protocols": found[:MAX_MATCHES]}
    html = render_to_string("console/matches.html", context)
    return JsonResponse({"html": html, "dangers": [danger.key for danger in dangers]})


def _codes(book: Rulebook, fact: str, query: str) -> dict[str, object]:
    """A whole code comes first as it was typed, in the grid or not, before any that it begins."""
    lines: dict[str, Node | None] = {}
    fault = ""
    try:
        typed = codes.status(book, fact, query)
        lines[typed.code] = typed.node
    except AnswerError as error:
        fault = gettext(error.template) % error.params if query[:1].isdigit() else ""
    whole = bool(lines)
    lines |= {match.code: match.node for match in codes.search(book, fact, query)[:MAX_RESULTS]}
    return {"codes": list(lines.items()), "fault": fault, "whole": whole}
