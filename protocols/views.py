"""The rulebook in force, to be read between calls."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import get_language
from django.views.decorators.http import require_safe

from accounts.requests import actor
from accounts.roles import Permission
from audit.conflicts import Conflict

from .candidates import candidate_of, first_amendment
from .editions import PublishedRulebook, rulebook_in_force
from .engine.rulebook import Rulebook
from .engine.search import search
from .models import Amendment
from .sheets import sheet


def _book(request: HttpRequest) -> tuple[Rulebook, Amendment | None]:
    """Until there is one in force, those who must judge the first rulebook read its drafts."""
    user = actor(request)
    try:
        return rulebook_in_force(user.centre_id), None
    except Conflict:
        drafted = first_amendment(user.centre_id) if user.may["edit_protocols"] else None
        if not drafted or (candidate := candidate_of(drafted)).errors:
            raise
        return candidate.book, drafted


@require_safe
def protocol_list(request: HttpRequest) -> HttpResponse:
    book, drafted = _book(request)
    query = request.GET.get("q", "").strip()
    protocols = search(book, query) if query else list(book.protocols.values())
    context = {"book": book, "drafted": drafted, "query": query, "protocols": protocols}
    return render(request, "protocols/list.html", context)


@require_safe
def protocol(request: HttpRequest, number: str) -> HttpResponse:
    book, drafted = _book(request)
    if number not in book.protocols:
        raise Http404
    context = {
        "book": book,
        "drafted": drafted,
        "sheet": sheet(book, number),
        "version": book.versions[number] if isinstance(book, PublishedRulebook) else None,
        "keywords": book.protocols[number].keywords.get(get_language() or ""),
    }
    return render(request, "protocols/protocol.html", context)


@require_safe
def card(request: HttpRequest, key: str) -> HttpResponse:
    book, drafted = _book(request)
    if key not in book.cards:
        raise Http404
    context = {"card": book.cards[key], "drafted": drafted}
    return render(request, "protocols/card_page.html", context)


@require_safe
def review(request: HttpRequest) -> HttpResponse:
    """Every point that the sources leave for the medical director to settle."""
    actor(request).require(Permission.REVIEW_PROTOCOLS)
    book, drafted = _book(request)
    sections = [
        (protocol, [node for node in book.trees[number] if node.row.review])
        for number, protocol in book.protocols.items()
    ]
    context = {
        "book": book,
        "drafted": drafted,
        "sections": [(protocol, nodes) for protocol, nodes in sections if protocol.review or nodes],
        "count": sum(len(protocol.review) + len(nodes) for protocol, nodes in sections),
        "cards": [card for card in book.frame.cards if card.needs_review],
    }
    return render(request, "protocols/review.html", context)
