from typing import Any
from urllib.parse import unquote

import drf_spectacular.authentication
import knox.auth
from django.utils import timezone
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework import authentication, exceptions, permissions
from rest_framework.request import Request

from accounts import emergency


class TokenAuthentication(knox.auth.TokenAuthentication):
    """`Authorization: Token …`. Times are then given in the zone of the user's centre."""

    def authenticate(self, request: Request) -> Any:
        try:
            found = super().authenticate(request)
        except ValueError:
            # Knox fails on a token that is not text.
            raise exceptions.AuthenticationFailed from None
        if found:
            timezone.activate(found[0].centre.zone)
            emergency.activate(found[0].centre)
        return found


class SessionAuthentication(authentication.SessionAuthentication):
    """For Vigie's own pages, which name the user that they were made for.

    On a shared workstation, a tab left open must not send its entries in the next person's name.
    """

    def authenticate(self, request: Request) -> Any:
        found = super().authenticate(request)
        named = request.headers.get("X-Vigie-User")
        if found and named and unquote(named) != found[0].get_username():
            raise exceptions.AuthenticationFailed
        return found


class SignedIn(permissions.IsAuthenticated):
    """A partner's token is let in only where a view says that it is `open_to_partners`."""

    def has_permission(self, request: Request, view: Any) -> bool:
        barred = getattr(request.user, "is_partner", False)
        return super().has_permission(request, view) and (
            not barred or getattr(view, "open_to_partners", False)
        )


class SessionScheme(drf_spectacular.authentication.SessionScheme):  # type: ignore[no-untyped-call]
    target_class = "accounts.api.authentication.SessionAuthentication"


class TokenScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = TokenAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "apiKey", "in": "header", "name": "Authorization", "description": "Token …"}
