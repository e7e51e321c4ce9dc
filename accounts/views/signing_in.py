from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LoginView, LogoutView
from django.core.exceptions import NON_FIELD_ERRORS
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET, require_http_methods

from accounts.forms import EnrolForm, SecondStepForm, SignInForm
from accounts.models import User
from accounts.requests import actor, speak_as
from accounts.sign_in import events, oidc, origins, second_factor, sessions

from . import enrolment

_AFTER_PROVIDER = "after_provider"


class SignIn(LoginView):
    template_name = "sign_in.html"
    form_class = SignInForm

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(oidc=bool(settings.OIDC_ISSUER), **kwargs)

    def get_redirect_url(self, *args: Any, **kwargs: Any) -> str:
        url = super().get_redirect_url(*args, **kwargs)
        buttons = (reverse("new-call"), reverse("sign-out"))
        return url if url.startswith("/") and url not in buttons else ""

    def form_valid(self, form: Any) -> HttpResponse:
        return _first_factor_passed(
            self.request, form.get_user(), "password", self.get_success_url()
        )

    def form_invalid(self, form: Any) -> HttpResponse:
        response = super().form_invalid(form)
        if form.has_error(NON_FIELD_ERRORS, "locked"):
            response.status_code = 429
        return response


class SignOut(LogoutView):
    def post(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponse:
        sessions.end(request)
        return super().post(request, *args, **kwargs)


def _first_factor_passed(
    request: HttpRequest, user: User, method: str, next_url: str
) -> HttpResponse:
    if user.needs_second_factor or second_factor.of(user):
        sessions.hold(request, user, method, next_url)
        return redirect("sign-in-code")
    sessions.begin(request, user, method)
    response = redirect(next_url)
    origins.remember_workstation(request, response)
    return response


@login_not_required
@require_http_methods(["GET", "POST"])
def second_step(request: HttpRequest) -> HttpResponse:
    if not (held := sessions.held(request)):
        return _back(request, _("This sign-in has expired. Start again."))
    user, halfway = held
    speak_as(request, user.centre)
    if second_factor.of(user):
        form = SecondStepForm(request, user)
        if not form.is_valid():
            status = 429 if form.has_error("code", "locked") else 200
            return render(request, "accounts/code.html", {"form": form}, status=status)
        sessions.begin(request, user, halfway["method"], second_factor="code")
        response: HttpResponse = redirect(halfway["next"])
    else:
        first = EnrolForm(request, user)
        if not (codes := enrolment.enrol(first)):
            return enrolment.page(first)
        sessions.begin(request, user, halfway["method"], second_factor="code")
        response = enrolment.codes_page(request, codes, halfway["next"])
    origins.remember_workstation(request, response)
    return response


@login_not_required
@require_GET
def to_provider(request: HttpRequest) -> HttpResponse:
    if not settings.OIDC_ISSUER:
        raise Http404
    try:
        address = oidc.start(request)
    except oidc.ProviderError:
        return _back(request, _("The identity provider does not answer. Use your password."))
    wanted = request.GET.get("next", "")
    ours = wanted.startswith("/") and url_has_allowed_host_and_scheme(wanted, None)
    request.session[_AFTER_PROVIDER] = wanted if ours else reverse("home")
    return redirect(address)


@login_not_required
@require_GET
def from_provider(request: HttpRequest) -> HttpResponse:
    if not settings.OIDC_ISSUER:
        raise Http404
    try:
        subject = oidc.subject(request)
    except oidc.ProviderError:
        return _back(request, _("The identity provider did not confirm who you are. Start again."))
    user = User.objects.filter(oidc_subject=subject).first()
    if not user:
        message = _("No account is linked to you. Give your administrator this identifier: %(id)s")
        return _back(request, message % {"id": subject})
    if not user.is_active or user.is_partner:
        events.record(
            None, "user.sign_in_failed", user, step="oidc", address=origins.address(request)
        )
        return _back(request, _("This account is deactivated."))
    next_url = request.session.pop(_AFTER_PROVIDER, reverse("home"))
    return _first_factor_passed(request, user, "oidc", next_url)


def _back(request: HttpRequest, message: str) -> HttpResponse:
    messages.error(request, message)
    return redirect("sign-in")


@require_http_methods(["GET", "POST"])
def session(request: HttpRequest) -> HttpResponse:
    """Who is signed in. Like any POST, a POST here counts as activity."""
    return HttpResponse(actor(request).username, content_type="text/plain; charset=utf-8")
