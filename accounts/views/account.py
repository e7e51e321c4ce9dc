"""A person's own password, second factor and tokens, and an administrator's view of them."""

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from accounts import actions
from accounts.forms import ConfirmedEnrolForm, ManageFactorForm, PasswordForm, TokenForm
from accounts.models import User
from accounts.requests import actor
from accounts.roles import Permission, Role
from accounts.sign_in import attempts, second_factor, sessions, tokens
from audit.conflicts import Conflict

from . import enrolment


def _credentials(user: User) -> dict[str, object]:
    listed = [
        (tokens.number(token), tokens.name(token), token.created) for token in tokens.of(user)
    ]
    return {"factor": second_factor.of(user), "tokens": listed}


def _done(request: HttpRequest, message: str) -> HttpResponse:
    messages.success(request, message)
    return redirect(request.path)


@require_http_methods(["GET", "POST"])
def own(request: HttpRequest) -> HttpResponse:
    user = actor(request)
    password, factor = PasswordForm(request, user), ManageFactorForm(request, user)
    if user.has_usable_password() and password.is_valid():
        changed = actions.change_own_password(user, password.cleaned_data["new_password"])
        update_session_auth_hash(request, changed)
        return _done(request, _("Your password is changed. You are signed out everywhere else."))
    if factor.is_valid():
        if "remove" not in request.POST:
            request.session[sessions.SECOND_FACTOR] = True
            return enrolment.codes_page(request, second_factor.renew_codes(user), request.path)
        second_factor.remove(user, user)
        if user.needs_second_factor:
            return redirect("add-second-factor")
        return _done(request, _("The second factor is removed."))
    if number := request.POST.get("revoke"):
        tokens.revoke(user, user, number)
        return _done(request, _("The token is revoked."))
    forms = {"password_form": password, "factor_form": factor}
    return render(request, "accounts/account.html", _credentials(user) | forms)


@require_http_methods(["GET", "POST"])
def add_second_factor(request: HttpRequest) -> HttpResponse:
    user = actor(request)
    if second_factor.of(user):
        return redirect("account")
    form = ConfirmedEnrolForm(request, user)
    if not (codes := enrolment.enrol(form)):
        return enrolment.page(form)
    request.session[sessions.SECOND_FACTOR] = True
    return enrolment.codes_page(request, codes, reverse("account"))


@require_http_methods(["GET", "POST"])
def staff_member(request: HttpRequest, pk: int) -> HttpResponse:
    administrator = actor(request)
    administrator.require(Permission.MANAGE_CENTRE)
    staff = User.objects.exclude(roles__contains=[Role.PARTNER])
    member = get_object_or_404(staff, centre=administrator.centre, pk=pk)
    form, secret = TokenForm(request, administrator), ""
    if "unlock" in request.POST:
        attempts.unlock(administrator, member)
        return _done(request, _("The account is unlocked."))
    # An administrator's own takes a code, like anyone's.
    if "reset" in request.POST and member != administrator:
        second_factor.remove(administrator, member)
        return _done(request, _("The second factor is removed."))
    if number := request.POST.get("revoke"):
        tokens.revoke(administrator, member, number)
        return _done(request, _("The token is revoked."))
    if form.is_valid():
        try:
            secret = tokens.issue(administrator, member, form.cleaned_data["purpose"])
        except Conflict as refusal:
            form.add_error(None, str(refusal))
    context = {
        "member": member,
        "locked": attempts.is_locked(member),
        "form": form,
        "secret": secret,
    }
    return render(request, "accounts/staff_member.html", _credentials(member) | context)
