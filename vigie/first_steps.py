"""What a centre sees until its first rulebook is published: what is left to do, and by whom."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from accounts.models import User
from accounts.requests import actor
from accounts.roles import Permission, Role
from audit.conflicts import Conflict
from protocols.candidates import candidate_of, first_amendment
from protocols.editions import latest_edition

# These raise nothing without a rulebook, but are of no use. Each with who may open it.
GUARDED = {
    "home": None,
    "board": Permission.SEE_ALL_CASES,
    "queue": Permission.WORK_CASES,
    "new-call": Permission.WORK_CASES,
    "admin:dispatch_unit_add": Permission.MANAGE_CENTRE,
}


class FirstStepsMiddleware(MiddlewareMixin):
    def process_view(self, request: HttpRequest, *view: Any) -> HttpResponse | None:
        name, user = getattr(request.resolver_match, "view_name", ""), request.user
        if name not in GUARDED or not isinstance(user, User):
            return None
        if GUARDED[name] not in (None, *user.permissions) or latest_edition(user.centre_id):
            return None
        return _page(request, 200 if name == "home" else 409)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        unready = isinstance(error, Conflict) and error.code == "no_rulebook"
        return _page(request, 409) if unready else None


def _page(request: HttpRequest, status: int) -> HttpResponse:
    centre = actor(request).centre
    staff = User.objects.filter(centre=centre, is_active=True)
    amendment = first_amendment(centre.pk)
    frame = candidate_of(amendment).book.frame if amendment else None
    named = [entry.queue for entry in frame.levels] if frame else []
    named += [entry.queue for entry in frame.actions] if frame else []
    context = {
        "directors": staff.filter(roles__contains=[Role.MEDICAL_DIRECTOR]),
        "amendment": amendment,
        "queues": sorted({key for key in named if key}),
    }
    return render(request, "protocols/first_steps.html", context, status=status)
