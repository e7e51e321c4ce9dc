"""The administrator's page for importing a map."""

from collections.abc import Callable, Sequence

from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from accounts.requests import actor
from accounts.roles import Permission
from audit.conflicts import Conflict

from . import uploads
from .files import MAX_FILES
from .models import MapImport, Upload

SHOWN_IMPORTS = 10


@require_http_methods(["GET", "HEAD", "POST"])
def map_page(request: HttpRequest, unreached: Callable[[int], Sequence[object]]) -> HttpResponse:
    """`unreached` lists a centre's sites that have no travel time: `places` does not know them."""
    user, problem = actor(request), ""
    user.require(Permission.MANAGE_CENTRE)
    if request.method == "POST":
        problem = _act(request)
        if not problem:
            return redirect("admin:map")

    upload = Upload.objects.filter(centre=user.centre).first()
    imports = MapImport.objects.filter(centre=user.centre).select_related("imported_by")
    context = admin.site.each_context(request) | {
        "title": _("Addresses and roads"),
        "problem": problem,
        "upload": upload,
        "in_use": [
            (_("Address register"), imports.filter(counts__has_key="addresses").first()),
            (_("OpenStreetMap extract"), imports.filter(counts__has_key="roads").first()),
        ],
        "unreached": unreached(user.centre_id),
        "imports": imports[:SHOWN_IMPORTS],
        "limits": {"megabytes": uploads.MAX_UPLOAD_MB, "files": MAX_FILES},
    }
    response = render(request, "places/import.html", context)
    if upload and upload.is_under_way and not problem:
        response["Refresh"] = "1"
    return response


def _act(request: HttpRequest) -> str:
    """What was wrong with the form, if anything."""
    if "cancel" in request.POST:
        uploads.cancel(actor(request))
    elif not request.FILES.getlist("files"):
        return _("Choose one or more files.")
    else:
        try:
            uploads.send(actor(request), request.FILES.getlist("files"))
        except Conflict as conflict:
            return str(conflict)
    return ""
