"""Where an attempt to sign in comes from."""

import secrets
from contextlib import suppress
from datetime import timedelta
from ipaddress import IPv6Address, ip_address, ip_network

from django.conf import settings
from django.http import HttpRequest, HttpResponse

COOKIE = "vigie_workstation"
REMEMBERED = timedelta(days=180)


def address(request: HttpRequest) -> str:
    """For IPv6 it is the /64, all of which one host can use."""
    given = [request.META.get("REMOTE_ADDR", "")]
    if getattr(settings, "BEHIND_PROXY", False):
        given.insert(0, request.headers.get("X-Forwarded-For", "").rpartition(",")[2].strip())
    for text in given:
        with suppress(ValueError):
            found = ip_address(text)
            if isinstance(found, IPv6Address):
                return str(found.ipv4_mapped or ip_network((int(found), 64), strict=False))
            return str(found)
    return ""


def workstation(request: HttpRequest) -> str:
    """The mark of a browser in which someone has signed in before. It lets nobody in."""
    return request.get_signed_cookie(COOKIE, "", max_age=REMEMBERED) or ""


def remember_workstation(request: HttpRequest, response: HttpResponse) -> None:
    response.set_signed_cookie(
        COOKIE,
        workstation(request) or secrets.token_hex(16),
        max_age=REMEMBERED,
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )
