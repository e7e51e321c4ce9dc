"""The events of users and of the centre, in plain words."""

from collections.abc import Iterator
from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from audit.models import Event

from .models import Centre, User
from .roles import Role

TITLES = {
    "user.signed_in": _("Signed in"),
    "user.signed_out": _("Signed out"),
    "user.sign_in_failed": _("Failed attempt"),
    "user.locked": _("Locked after too many failed attempts"),
    "user.unlocked": _("Unlocked"),
    "user.created": _("Account created"),
    "user.updated": _("Account changed"),
    "user.password_set": _("Password changed"),
    "user.second_factor_added": _("Second factor set up"),
    "user.second_factor_removed": _("Second factor removed"),
    "user.recovery_code_used": _("Recovery code used"),
    "user.recovery_codes_renewed": _("Recovery codes renewed"),
    "user.token_issued": _("API token issued"),
    "user.token_revoked": _("API token revoked"),
    "partner.token_issued": _("API token issued"),
    "centre.updated": _("Centre's settings changed"),
}
ALARMING = ("user.sign_in_failed", "user.locked")
_PHRASES = {
    ("method", "password"): _("With a password"),
    ("method", "oidc"): _("By single sign-on"),
    ("method", "demo"): _("With the demo's button"),
    ("second_factor", "code"): _("With a second factor"),
    ("step", "password"): _("Password refused"),
    ("step", "confirmation"): _("Password refused while signed in"),
    ("step", "code"): _("Code refused, after a correct first step"),
    ("step", "oidc"): _("Single sign-on to a deactivated account"),
    ("cause", "idle"): _("After a time without activity"),
    ("cause", "age"): _("After 24 hours"),
    ("cause", "second_factor"): _("A second factor is now required"),
}


def details(event: Event) -> Iterator[str]:
    data = event.data
    yield from (str(words) for (key, value), words in _PHRASES.items() if data.get(key) == value)
    yield from (data[key] for key in ("name", "number") if data.get(key))
    if "left" in data:
        yield _("Recovery codes left: %(count)s") % {"count": data["left"]}
    model = Centre if event.code == "centre.updated" else User
    labels = {field.name: capfirst(field.verbose_name) for field in model._meta.fields}
    for name, (old, new) in data.get("changes", {}).items():
        before = "" if event.code == "user.created" else f"{_value(old)} → "
        yield f"{labels.get(name, name)}: {before}{_value(new)}"


def _value(value: Any) -> str:
    if isinstance(value, bool):
        return str(_("Yes") if value else _("No"))
    if isinstance(value, list):
        value = ", ".join(str(Role(role).label) for role in value)
    return str(value or "—")
