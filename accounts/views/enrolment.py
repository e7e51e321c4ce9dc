"""The page with the QR code, whether during a sign-in or after one."""

from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from accounts.forms import OwnForm
from accounts.sign_in import second_factor, sessions


def enrol(form: OwnForm) -> list[str] | None:
    """The recovery codes, once the form has proved that the app holds the seed."""
    session = form.request.session
    seed = session.setdefault(sessions.NEW_SEED, second_factor.new_seed())
    if not form.is_valid():
        return None
    try:
        codes = second_factor.enrol(form.user, seed, form.cleaned_data["code"])
    except ValidationError as error:
        form.add_error("code", error)
        return None
    del session[sessions.NEW_SEED]
    return codes


def page(form: OwnForm) -> HttpResponse:
    import segno

    uri, key = second_factor.for_the_app(form.user, form.request.session[sessions.NEW_SEED])
    picture = segno.make(uri).svg_data_uri(scale=4, light="#fff")
    return render(form.request, "accounts/enrol.html", {"form": form, "qr": picture, "key": key})


def codes_page(request: HttpRequest, codes: list[str], next_url: str) -> HttpResponse:
    return render(request, "accounts/recovery_codes.html", {"codes": codes, "next": next_url})
