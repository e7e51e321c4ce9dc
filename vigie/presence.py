"""End the session of someone who has left, and never that of someone on duty.

It reads the session and the user, which the request loads anyway. It asks the database something
more, or saves the session, about once a minute.
"""

import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.sessions import middleware
from django.contrib.sessions.exceptions import SessionInterrupted
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from accounts.roles import Permission
from accounts.sign_in import sessions
from accounts.sign_in.sessions import ACTIVE_AT, BEGUN_AT, ON_WATCH
from dispatch.models import Case, Engagement

NOTE_EVERY = 60
LONGEST_OUTAGE = 12 * 3600
LONGEST_OFFICE_SESSION = 24 * 3600
ON_DUTY = {
    Permission.WORK_CASES,
    Permission.SEE_ENGAGED_CASES,
    Permission.WORK_REFERRALS,
    Permission.RECEIVE_PATIENTS,
}
# While one of these is polled, someone is relying on the screen.
WATCHES = {
    "board-state": Permission.WORK_CASES,
    "queue-state": Permission.WORK_CASES,
    "console-state": Permission.WORK_CASES,
    "crew-state": Permission.SEE_ENGAGED_CASES,
    "duty-state": Permission.WORK_REFERRALS,
    "arrivals-coming": Permission.RECEIVE_PATIENTS,
    "record-state": Permission.REGULATE,
    "victims-state": Permission.WORK_CASES,
}
# Closed to a session that owes a second factor, though it may go on taking calls.
MANAGING = ("/admin/", "/staff/", "/audit/retention/", "/api/v1/protocol-versions/")
_CLOSED = "found_closed"
WHY = {
    "idle": _("You were signed out after a time without activity."),
    "age": _("You were signed out after 24 hours."),
    "second_factor": _("Your centre now requires a second factor. Sign in again."),
}


def opens_a_page(request: HttpRequest) -> bool:
    return "text/html" in request.META.get("HTTP_ACCEPT", "")


class SessionMiddleware(middleware.SessionMiddleware):
    def process_response(self, request: HttpRequest, response: Any) -> Any:
        """A request that crosses a sign-in in another tab keeps its answer, and the new cookie."""
        with suppress(SessionInterrupted):
            response = super().process_response(request, response)
        cookie = response.cookies.get(settings.SESSION_COOKIE_NAME)
        if cookie is not None and not cookie.value and not opens_a_page(request):
            del response.cookies[cookie.key]
        return response


class PresenceMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        return self.get_response(request)

    def process_view(
        self, request: HttpRequest, view: Any, args: Any, kwargs: dict[str, Any]
    ) -> HttpResponse | None:
        user, match = request.user, request.resolver_match
        if not (isinstance(user, User) and match):
            return None
        if cause := _cause_to_end(request, user):
            sessions.end(request, cause)
            messages.info(request, WHY[cause])
            return None
        _note(request, user, match.view_name, kwargs.get("reference", ""))
        if request.path_info.startswith(MANAGING) and sessions.owes_second_factor(request):
            return redirect("add-second-factor")
        return None


def _cause_to_end(request: HttpRequest, user: User) -> str:
    session, now = request.session, time.time()
    if not ON_DUTY & user.permissions:
        if sessions.owes_second_factor(request):
            return "second_factor"
        if now - session.setdefault(BEGUN_AT, now) > LONGEST_OFFICE_SESSION:
            return "age"
    quiet = now - session.setdefault(ACTIVE_AT, now)
    # Activity since it was last noted may be up to a minute newer.
    if quiet <= user.centre.idle_minutes * 60 + NOTE_EVERY:
        return ""
    # A screen that was cut off from the server, or asleep, takes up its watch again.
    resumes = session.get(ON_WATCH) and quiet < LONGEST_OUTAGE and not opens_a_page(request)
    if not (resumes or _on_a_mission(user)):
        return "idle"
    session.update({ACTIVE_AT: now, ON_WATCH: False})
    return ""


def _note(request: HttpRequest, user: User, route: str, reference: str) -> None:
    session, now = request.session, time.time()
    due = now - session[ACTIVE_AT] >= NOTE_EVERY
    if route in WATCHES:
        if (due or not session.get(ON_WATCH)) and WATCHES[route] in user.permissions:
            _note_watch(request, user, reference)
    elif opens_a_page(request):
        if due or session.get(ON_WATCH):
            session.update({ACTIVE_AT: now, ON_WATCH: False})
    elif due and request.method not in ("GET", "HEAD", "OPTIONS"):
        session[ACTIVE_AT] = now


def _note_watch(request: HttpRequest, user: User, reference: str) -> None:
    """A console is a watch only while its case is open."""
    session, now = request.session, time.time()
    if reference:
        closed = {r: at for r, at in session.get(_CLOSED, {}).items() if now - at < NOTE_EVERY}
        if reference in closed:
            return
        ours = Case.objects.filter(centre_id=user.centre_id, reference=reference.upper())
        if not ours.filter(state=Case.State.OPEN).exists():
            session.update({_CLOSED: closed | {reference: now}, ON_WATCH: False})
            return
    session.update({ACTIVE_AT: now, ON_WATCH: True})


def _on_a_mission(user: User) -> bool:
    engaged = Engagement.objects.filter(ended_at=None, unit__crew__contains=[user.pk])
    return Permission.SEE_ENGAGED_CASES in user.permissions and engaged.exists()
