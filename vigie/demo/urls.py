"""The routes of the site, and one-click sign-in. Only the demo's settings lead here."""

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import path
from django.views.decorators.http import require_POST

from accounts.models import User
from accounts.sign_in import sessions
from accounts.views.signing_in import SignIn
from vigie import urls
from vigie.urls import handler400, handler403, handler404, handler500  # noqa: F401

from .seed import usernames


def _demo_users() -> QuerySet[User]:
    names = usernames() if settings.DEMO else []
    return User.objects.filter(username__in=names, is_active=True).order_by("pk")


@login_not_required
@require_POST
def sign_in_as(request: HttpRequest, username: str) -> HttpResponse:
    user = get_object_or_404(_demo_users(), username=username)
    sessions.begin(request, user, "demo", second_factor="waived")
    return redirect("home")


sign_in = SignIn.as_view(extra_context={"demo_users": _demo_users})
urlpatterns = [
    path("sign-in/", sign_in, name="sign-in"),
    path("demo/sign-in/<str:username>/", sign_in_as, name="demo-sign-in"),
    *urls.urlpatterns,
]
