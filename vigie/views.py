from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from accounts.requests import actor
from accounts.roles import Permission
from accounts.sign_in.sessions import owes_second_factor

HOME_PAGES = {
    Permission.REGULATE: "queue",
    Permission.WORK_CASES: "board",
    Permission.SEE_ENGAGED_CASES: "crew",
    Permission.WORK_REFERRALS: "duty",
    Permission.RECEIVE_PATIENTS: "arrivals",
    Permission.SEE_ALL_CASES: "cases",
    Permission.MANAGE_CENTRE: "admin:index",
}


def site_context(request: HttpRequest) -> dict[str, object]:
    # Left uncalled, since only some pages ask.
    return {"demo": settings.DEMO, "owes_second_factor": lambda: owes_second_factor(request)}


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    held = actor(request).permissions
    for permission, page in HOME_PAGES.items():
        if permission in held:
            return redirect(page)
    return redirect("protocols")


def refusal(request: HttpRequest, status: int, message: str, **details: str) -> HttpResponse:
    if request.path.startswith("/api/"):
        return JsonResponse({**details, "detail": message}, status=status)
    return render(request, "refusal.html", {"message": message}, status=status)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    return refusal(request, 400, _("This request cannot be read."))


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return refusal(request, 403, _("Your role does not allow this."))


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    return refusal(request, 403, _("This form has expired. Go back, reload the page and retry."))


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return refusal(request, 404, _("There is nothing at this address for your centre."))


def server_error(request: HttpRequest) -> HttpResponse:
    """Rendered with no user, as the database may be what failed."""
    message = _(
        "Vigie could not do this. If a caller is waiting, continue on paper, then try again."
    )
    if request.path.startswith("/api/"):
        return JsonResponse({"detail": message}, status=500)
    context = {"message": message, **site_context(request)}
    return HttpResponse(render_to_string("refusal.html", context), status=500)
