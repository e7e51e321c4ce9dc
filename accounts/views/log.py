"""Who signed in, who failed to, and who was given what."""

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from accounts import wording
from accounts.models import User
from accounts.requests import actor
from accounts.roles import Permission
from audit.models import Event

PAGE = 100
_ROUTINE = ("user.signed_in", "user.signed_out")


@require_safe
def page(request: HttpRequest) -> HttpResponse:
    reader = actor(request)
    if Permission.OVERSEE_RECORDS not in reader.permissions:
        reader.require(Permission.MANAGE_CENTRE)
    staff = User.objects.filter(centre=reader.centre).order_by("full_name")
    chosen, unusual = request.GET.get("user", ""), "unusual" in request.GET
    about: dict[str, object] = {u.audit_subject: u for u in staff if chosen in ("", u.username)}
    if not chosen:
        about[reader.centre.audit_subject] = reader.centre
    codes = [code for code in wording.TITLES if not (unusual and code in _ROUTINE)]
    events = Event.objects.filter(subject__in=about, code__in=codes).order_by("-at", "-id")
    shown = Paginator(events, PAGE).get_page(request.GET.get("page"))
    rows = [
        {
            "event": event,
            "about": about[event.subject],
            "title": wording.TITLES[event.code],
            "alarming": event.code in wording.ALARMING,
            "details": list(wording.details(event)),
            "address": event.data.get("address", ""),
        }
        for event in shown
    ]
    context = {"staff": staff, "chosen": chosen, "unusual": unusual, "page": shown, "rows": rows}
    return render(request, "accounts/log.html", context)
