"""The board, the desk and the crew's page. They read from here and write through the API."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from accounts.models import User
from accounts.requests import actor
from accounts.roles import Permission
from audit.conflicts import Conflict
from dispatch import nearest
from dispatch.access import looks_at, visible_case, visible_units
from dispatch.actions.assigning import colleagues, queues
from dispatch.actions.fleet import crew_members
from dispatch.actions.shifts import work_of
from places.atlas import Atlas

from . import board, crew, markers
from .desk import desk as desk_of
from .drawing import Drawing, draw_board, since_of
from .live import Fragment, fragment, shared, wants_fresh
from .notices import notices_for

# While the next is being drawn. Under load, polls that waited for it would use up the threads.
OLDEST_BOARD_SECONDS = 2.5


def _user(request: HttpRequest, permission: Permission) -> User:
    user = actor(request)
    user.require(permission)
    return user


@require_safe
def board_page(request: HttpRequest) -> HttpResponse:
    _user(request, Permission.SEE_ALL_CASES)
    return render(request, "room/board_page.html", {"state": "board-state", "title": _("Board")})


@require_safe
def queue_page(request: HttpRequest) -> HttpResponse:
    _user(request, Permission.WORK_CASES)
    return render(request, "room/board_page.html", {"state": "queue-state", "title": _("My queue")})


@require_safe
def queue_state(request: HttpRequest) -> HttpResponse:
    user = _user(request, Permission.WORK_CASES)
    try:
        return fragment(request, render_to_string("room/queue.html", board.queue(user)))
    except Conflict:
        raise Http404 from None


@require_safe
def board_state(request: HttpRequest) -> HttpResponse:
    """A centre with no rulebook yet has no board, and no queue."""
    user = _user(request, Permission.SEE_ALL_CASES)
    try:
        response = _drawing(request, user.centre_id).answer(request)
    except Conflict:
        raise Http404 from None
    if Permission.WORK_CASES in user.permissions and not wants_fresh(request):
        # The page then asks for its notices only when they have changed.
        response["X-Also"] = f"notices {notices_for(user, is_fresh=False).version}"
    return response


def _drawing(request: HttpRequest, centre_id: int) -> Drawing:
    """A page that says when its board was read may poll often, and is never sent an older one."""
    is_fresh = wants_fresh(request)
    if since_of(request):
        return shared(is_fresh, draw_board, centre_id, Drawing.is_outdated, OLDEST_BOARD_SECONDS)
    return shared(is_fresh, draw_board, centre_id)


@require_safe
def board_markers(request: HttpRequest) -> HttpResponse:
    user = _user(request, Permission.SEE_ALL_CASES)
    return shared(wants_fresh(request), _drawn_markers, user.centre_id).answer(request)


def _drawn_markers(centre_id: int) -> Fragment:
    Atlas(centre_id).prepare()
    context = {"markers": markers.of_room(centre_id)}
    return Fragment.of(render_to_string("places/markers.html", context))


@require_safe
def desk(request: HttpRequest, reference: str) -> HttpResponse:
    user = _user(request, Permission.SEE_ALL_CASES)
    context = desk_of(user, visible_case(user, reference))
    return fragment(request, render_to_string("room/desk.html", context))


@require_safe
def unit(request: HttpRequest, pk: int) -> HttpResponse:
    user = _user(request, Permission.SEE_ALL_CASES)
    found = get_object_or_404(nearest.with_engagement(visible_units(user)), pk=pk)
    context = {
        "user": user,
        "unit": found,
        "engagement": nearest.engagement_of(found),
        "origin": nearest.origin_of(found),
        "members": crew_members(user.centre_id),
    }
    return fragment(request, render_to_string("room/unit.html", context))


@require_safe
def notices(request: HttpRequest) -> HttpResponse:
    user = _user(request, Permission.WORK_CASES)
    return notices_for(user, wants_fresh(request)).answer(request)


@require_safe
def shift(request: HttpRequest) -> HttpResponse:
    """What a person is shown on signing out. It is an empty 204 if they leave nothing behind."""
    user = _user(request, Permission.WORK_CASES)
    work = work_of(user)
    if not any(work):
        return HttpResponse(status=204)
    looks_at(part.audit_subject for part in (*work.cases, *work.callbacks))
    context = {
        "work": work,
        "colleagues": colleagues(user.centre_id).exclude(pk=user.pk),
        "queues": queues(user.centre_id),
    }
    return render(request, "room/shift.html", context)


@require_safe
def crew_page(request: HttpRequest) -> HttpResponse:
    _user(request, Permission.SEE_ENGAGED_CASES)
    return render(request, "room/crew_page.html")


@require_safe
def crew_state(request: HttpRequest) -> HttpResponse:
    context = {"units": crew.units_of(actor(request))}
    return fragment(request, render_to_string("room/crew.html", context))
