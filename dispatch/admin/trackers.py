"""The page on which an administrator issues the token of a unit's tracker."""

from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.requests import actor
from accounts.roles import Permission
from dispatch.actions import tracking
from dispatch.models import TrackerKey, Unit, UnitPosition


def tracker_page(request: HttpRequest, pk: int) -> HttpResponse:
    user, address = actor(request), ""
    user.require(Permission.MANAGE_CENTRE)
    unit = get_object_or_404(Unit, centre=user.centre, pk=pk)
    if "issue" in request.POST:
        token = tracking.issue_token(user, unit)
        address = request.build_absolute_uri(f"{reverse('api:osmand')}?token={token}")
    elif "revoke" in request.POST:
        tracking.revoke_token(user, unit)
    context = admin.site.each_context(request) | {
        "title": _("Tracker of %(unit)s") % {"unit": unit},
        "address": address,
        "key": TrackerKey.objects.filter(unit=unit).first(),
        "last": UnitPosition.objects.filter(unit=unit, from_tracker=True).first(),
    }
    return render(request, "admin/dispatch/unit/tracker.html", context)
