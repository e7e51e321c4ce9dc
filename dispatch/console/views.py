"""The call-taker's screen. It reads from here and writes through the API."""

from django.conf import settings
from django.db.models import Manager
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.views.decorators.http import require_safe

from accounts.requests import actor
from accounts.roles import Permission
from audit.failovers import survival_of
from dispatch.access import visible_case
from dispatch.actions.locking import Part
from dispatch.models import Case
from dispatch.repeats import find
from dispatch.room import markers
from dispatch.room.live import fragment
from dispatch.room.notices import vouch_for_notices
from dispatch.whereabouts import Whereabouts
from places.api import MAX_QUERY
from places.atlas import Atlas
from places.layers import Layer
from places.suggesting import is_town
from protocols.engine import search as protocol_search
from protocols.engine.danger import dangers_in
from protocols.engine.drafts import FRAME
from protocols.progress import signatures

from . import finding
from . import state as console_state
from .attaching import offer
from .screen import layout


def _case(request: HttpRequest, reference: str) -> Case:
    user = actor(request)
    case = visible_case(user, reference)
    user.require(Permission.WORK_CASES)
    case.centre = user.centre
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
    context = {
        **layout(book, case.centre, bool(signatures(case.centre_id, book)[FRAME].sign_off)),
        "case": case,
        "call": call,
        "patient": patient,
        "ringing": next((h for h in console_state.waiting(case) if h.ringing), None),
        # On turning to another patient, digits must not run on into the address.
        "starts_at_step": "patient" in request.GET and (patient.number > 1 or call.number == 1),
        # Revision 0 makes the first poll fetch whatever changed while this page was built.
        "state": console_state.state(case, call, patient, revision=0),
    }
    return render(request, "console/page.html", context)


def _has_failed_over(request: HttpRequest, case: Case) -> bool:
    """Then the same revision may stand for other entries."""
    known = request.GET.get("failover")
    return known is not None and known != str(survival_of(case.audit_subject).failover)


@require_safe
def state(request: HttpRequest, reference: str) -> HttpResponse:
    """204 while nothing has changed since the `revision` that the screen shows."""
    case = _case(request, reference)
    revision = case.revision
    if request.GET.get("revision") == str(revision) and not _has_failed_over(request, case):
        return vouch_for_notices(HttpResponse(status=204), actor(request))
    case = console_state.read_again(case, actor(request).centre)
    call, patient = _part(request, case.calls, "call"), _part(request, case.patients, "patient")
    shown = console_state.state(case, call, patient, revision)
    return vouch_for_notices(JsonResponse(shown), actor(request))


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
    return finding.results(request, _case(request, reference).book)


@require_safe
def matches(request: HttpRequest, reference: str) -> HttpResponse:
    """What the complaint suggests, as it is typed."""
    case = _case(request, reference)
    return finding.matches(request, case.book, _part(request, case.patients, "patient").answers)


@require_safe
def misplaced(request: HttpRequest, reference: str) -> HttpResponse:
    """Whether what was typed over the town is the complaint. In doubt, it is a town."""
    case, text = _case(request, reference), request.GET.get("text", "")[:MAX_QUERY]
    sounds_so = protocol_search.is_a_complaint(case.book, text) or dangers_in(case.book, text)
    is_complaint = bool(sounds_so) and not is_town(Atlas(case.centre_id), text)
    return JsonResponse({"is_complaint": is_complaint})
