from typing import Any

from django import forms
from django.conf import settings
from django.contrib.auth import authenticate
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.password_validation import validate_password
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from .models import User
from .sign_in import attempts, second_factor


def _password(label: Any, autocomplete: str, **options: Any) -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": autocomplete})
    return forms.CharField(label=label, strip=False, max_length=200, widget=widget, **options)


def _code() -> forms.CharField:
    widget = forms.TextInput({"autocomplete": "one-time-code", "spellcheck": "false"})
    return forms.CharField(
        label=_("Code from your authenticator app"), max_length=40, widget=widget
    )


class SignInForm(AuthenticationForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # The focus would scroll the demo's buttons out of sight.
        self.fields["username"].widget.attrs["autofocus"] = not settings.DEMO

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data

        def check() -> bool:
            user = authenticate(self.request, **given)
            self.user_cache = user if isinstance(user, User) and not user.is_partner else None
            return self.user_cache is not None

        assert self.request
        if not (self.errors or attempts.try_password(self.request, given["username"], check)):
            raise self.get_invalid_login_error()
        return given


class OwnForm(forms.Form):
    """About the user who fills it in. `action` tells the forms of one page apart."""

    action = ""

    def __init__(self, request: HttpRequest, user: User) -> None:
        sent = request.method == "POST" and request.POST.get("action", "") == self.action
        super().__init__(request.POST if sent else None, auto_id=f"{self.action or 'id'}_%s")
        self.request, self.user = request, user


class CodeForm(OwnForm):
    code = _code()

    def clean_code(self) -> str:
        code: str = self.cleaned_data["code"]
        if not attempts.try_code(
            self.request, self.user, lambda: second_factor.use(self.user, code)
        ):
            raise forms.ValidationError(_("This code is wrong or already used. Try the next one."))
        return code


class SecondStepForm(CodeForm):
    def __init__(self, request: HttpRequest, user: User) -> None:
        super().__init__(request, user)
        self.fields["code"].widget.attrs["autofocus"] = True


class ManageFactorForm(CodeForm):
    action = "factor"


class EnrolForm(OwnForm):
    code = _code()


class ConfirmedForm(OwnForm):
    """Whoever finds a workstation left open must not be able to keep the account."""

    password = _password(_("Your current password"), "current-password")

    def __init__(self, request: HttpRequest, user: User) -> None:
        super().__init__(request, user)
        if not user.has_usable_password():
            del self.fields["password"]

    def clean_password(self) -> None:
        if not attempts.try_own_password(self.request, self.user, self.cleaned_data["password"]):
            raise forms.ValidationError(_("This is not your password."))


class ConfirmedEnrolForm(ConfirmedForm):
    code = _code()


class PasswordForm(ConfirmedForm):
    action = "password"
    new_password = _password(_("New password"), "new-password", validators=[validate_password])
    again = _password(_("New password, again"), "new-password")

    def clean_again(self) -> None:
        if self.cleaned_data["again"] != self.data.get("new_password"):
            raise forms.ValidationError(_("The two passwords differ."))


class TokenForm(ConfirmedForm):
    action = "issue"
    field_order = ["purpose"]
    purpose = forms.CharField(label=_("What the token is for"), max_length=100)
