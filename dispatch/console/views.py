"""The call-taker's screen. It reads from here and writes through the API."""

from django.conf import settings
from django.db.models import Manager
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.translation import gettext
from django.views.decorators.http import require_safe

from accounts.requests import actor
from accounts.roles import Permission
from dispatch.access import visible_case
from dispatch.actions.locking import Part
from dispatch.models import Call, Case, Patient
from dispatch.repeats import find
from dispatch.room import markers
from dispatch.room.live import fragment
from dispatch.whereabouts import Whereabouts
from places.api import MAX_QUERY
from places.atlas import Atlas
from places.layers import Layer
from places.suggesting import is_town
from protocols.engine import codes, durations
from protocols.engine import search as protocol_search
from protocols.engine.danger import dangers_in
from protocols.engine.drafts import FRAME
from protocols.engine.errors import AnswerError
from protocols.engine.rulebook import AGE, Node, Rulebook
from protocols.engine.schema import Level
from protocols.engine.sentences import MAX_CHARACTERS
from protocols.progress import signatures
from protocols.sheets import sheet

from . import state as console_state
from .attaching import offer

MAX_RESULTS = 15
MAX_MATCHES = 5


def _case(request: HttpRequest, reference: str) -> Case:
    user = actor(request)
    case = visible_case(user, reference)
    user.require(Permission.WORK_CASES)
    return case


def _part(request: HttpRequest, parts: Manager[Part], name: str) -> Part:
    """The one that the request names, or else the first that is still part of the case."""
    for part in sorted(parts.all(), key=lambda part: part.detached):
        if request.GET.get(name) in (None, str(part.number)):
            return part
    raise Http404


@require_safe
def page(request: HttpRequest, reference: str) -> HttpResponse:
    case = console_state.with_all(_case(request, reference))
    call, patient = _part(request, case.calls, "call"), _part(request, case.patients, "patient")
    book = case.book
    general = book.frame.general
    context = {
        "case": case,
        "call": call,
        "patient": patient,
        "book": book,
        "general": sheet(book, general) if general in book.protocols else None,
        "net": console_state.net_html(case),
        "cards_signed": signatures(case.centre_id, book)[FRAME].sign_off,
        "guides": [(card, book.card_family(card.key)) for card in book.frame.cards],
        "lines": [(line, line) for line in book.frame.lines],
        "relations": Call.Relation.choices,
        "ringing": next((h for h in console_state.waiting(case) if h.ringing), None),
        "levels": _with_digits(book),
        "coded": console_state.code_fact(book),
        # On turning to another patient, digits must not run on into the address.
        "starts_at_step": "patient" in request.GET and (patient.number > 1 or call.number == 1),
        "shortcuts": [(f, c) for f in book.frame.facts for c in f.choices if c.shortcut],
        "sexes": Patient.Sex.choices,
        # Revision 0 makes the first poll fetch whatever changed while this page was built.
        "state": console_state.state(case, call, patient, revision=0),
    }
    return render(request, "console/page.html", context)


@require_safe
def state(request: HttpRequest, reference: str) -> HttpResponse:
    """204 while nothing has changed since the `revision` that the screen shows."""
    case = _case(request, reference)
    revision = case.revision
    if request.GET.get("revision") == str(revision):
        return HttpResponse(status=204)
    case = console_state.read_again(case, actor(request).centre)
    call, patient = _part(request, case.calls, "call"), _part(request, case.patients, "patient")
    return JsonResponse(console_state.state(case, call, patient, revision))


@require_safe
def repeats(request: HttpRequest, reference: str) -> HttpResponse:
    case = _case(request, reference)
    found = find(case) if case.is_open else []
    ours = case.patients.filter(detached=False)[0]
    offers = [offer(repeat, ours, is_first=repeat is found[0]) for repeat in found]
    unrelated = request.GET.getlist("unrelated")
    context = {"case": case, "offers": [one for one in offers if one.grounds not in unrelated]}
    return fragment(request, render_to_string("console/repeats.html", context))


@require_safe
def place(request: HttpRequest, reference: str) -> HttpResponse:
    """All that the map knows of the case. It is apart from the state, so it delays no question."""
    case = _case(request, reference)
    atlas = Atlas(case.centre_id)
    atlas.prepare()
    where = Whereabouts(case, atlas)
    shown = []
    if atlas.has(Layer.GAZETTEER) or settings.TILE_URL:
        shown = markers.of_case(case) + markers.of_defibrillators(where)
        shown += markers.of_fleet(case.centre_id)
    context = {"case": case, "where": where, "acts": case.is_open, "markers": shown}
    return fragment(request, render_to_string("console/place.html", context))


@require_safe
def search(request: HttpRequest, reference: str) -> HttpResponse:
    book = _case(request, reference).book
    query, coded = request.GET.get("q", "")[:200], console_state.code_fact(book)
    context: dict[str, object] = {"book": book, "coded": coded, "codes": [], "fault": ""}
    if coded:
        context |= _codes(book, coded.key, query)
    found = [] if coded and query[:1].isdigit() else protocol_search.search(book, query)
    return render(request, "console/results.html", context | {"protocols": found[:MAX_RESULTS]})


@require_safe
def matches(request: HttpRequest, reference: str) -> HttpResponse:
    """What the complaint suggests, as it is typed."""
    case = _case(request, reference)
    book, complaint = case.book, request.GET.get("q", "")[:MAX_CHARACTERS]
    age = _part(request, case.patients, "patient").facts.get(AGE)
    found = protocol_search.search(book, complaint, age and durations.seconds(age))
    dangers = dangers_in(book, complaint)
    context = {"book": book, "complaint": complaint.strip(), "protocols": found[:MAX_MATCHES]}
    html = render_to_string("console/matches.html", context)
    return JsonResponse({"html": html, "dangers": [danger.key for danger in dangers]})


@require_safe
def misplaced(request: HttpRequest, reference: str) -> HttpResponse:
    """Whether what was typed over the town is the complaint. In doubt, it is a town."""
    case, text = _case(request, reference), request.GET.get("text", "")[:MAX_QUERY]
    sounds_so = protocol_search.is_a_complaint(case.book, text) or dangers_in(case.book, text)
    is_complaint = bool(sounds_so) and not is_town(Atlas(case.centre_id), text)
    return JsonResponse({"is_complaint": is_complaint})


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


def _with_digits(book: Rulebook) -> list[tuple[Level, str]]:
    """Each level's key with Alt. P0 is on 0: counting from 1 would put every priority one out."""
    levels = book.frame.levels
    digits = [level.key[-1] for level in levels]
    if not "".join(digits).isdecimal() or len(set(digits)) < len(digits):
        digits = [str(place) if place < 10 else "" for place in range(1, len(levels) + 1)]
    return list(zip(levels, digits, strict=True))
