"""The routes of the site, and one-click sign-in. Only the demo's settings lead here."""

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import path
from django.utils.translation import get_language
from django.views.decorators.http import require_POST

from accounts.models import User
from accounts.roles import Role
from accounts.sign_in import sessions
from accounts.views.signing_in import SignIn
from protocols.editions import rulebook_in_force
from protocols.editor.pages import telling_refusals
from reporting.practice.actions import attempts
from reporting.practice.scripts import shipped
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


@login_not_required
@require_POST
def practise(request: HttpRequest) -> HttpResponse:
    """Sign in as a call-taker whose rulebook speaks the visitor's language, and start a call."""
    language = get_language() or settings.LANGUAGE_CODE
    takers = list(_demo_users().filter(roles__contains=[Role.CALL_TAKER]))
    if not takers:
        raise Http404
    speaking = (t for t in takers if language in rulebook_in_force(t.centre_id).frame.languages)
    user = next(speaking, takers[0])
    sessions.begin(request, user, "demo", second_factor="waived")
    response = redirect("practice")
    with telling_refusals(request):
        response = redirect(attempts.start(user, shipped(user.centre.rulebook)[0].key))
    # Without it, the pages would turn to the centre's language.
    response.set_cookie(settings.LANGUAGE_COOKIE_NAME, language, samesite="Lax")
    return response


sign_in = SignIn.as_view(extra_context={"demo_users": _demo_users})
urlpatterns = [
    path("sign-in/", sign_in, name="sign-in"),
    path("demo/sign-in/<str:username>/", sign_in_as, name="demo-sign-in"),
    path("demo/practice/", practise, name="demo-practice"),
    *urls.urlpatterns,
]
