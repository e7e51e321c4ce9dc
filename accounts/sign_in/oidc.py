"""The OpenID Connect code flow, with PKCE. Authlib is loaded only once someone uses it."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.urls import reverse

logger = logging.getLogger(__name__)
TIMEOUT = 5


class ProviderError(Exception):
    """The provider is out of reach, said no, or gave an answer that does not hold."""


def start(request: HttpRequest) -> str:
    """The address at which the provider asks who this is."""
    back = request.build_absolute_uri(reverse("oidc-return"))
    with _provider() as provider:
        # On a shared workstation, the provider may still remember the last person.
        return str(provider.authorize_redirect(request, back, prompt="login").url)


def subject(request: HttpRequest) -> str:
    """Whom the provider vouches for. A name or an email address could be changed or reused."""
    expected = {
        "iss": {"essential": True, "value": settings.OIDC_ISSUER},
        "aud": {"essential": True, "value": settings.OIDC_CLIENT_ID},
    }
    with _provider() as provider:
        token = provider.authorize_access_token(request, claims_options=expected)
        if "id_token" not in token or not token["userinfo"]["sub"]:
            raise ValueError("no ID token")
        return str(token["userinfo"]["sub"])


@contextmanager
def _provider() -> Iterator[Any]:
    from authlib.common.errors import AuthlibBaseError
    from authlib.integrations.django_client import OAuth
    from joserfc.errors import JoseError

    try:
        yield OAuth().register(
            "provider",
            client_id=settings.OIDC_CLIENT_ID,
            client_secret=settings.OIDC_CLIENT_SECRET,
            server_metadata_url=f"{settings.OIDC_ISSUER.rstrip('/')}/.well-known/openid-configuration",
            client_kwargs={
                "scope": "openid",
                "code_challenge_method": "S256",
                "default_timeout": TIMEOUT,
            },
        )
    except (AuthlibBaseError, JoseError, OSError, KeyError, RuntimeError, ValueError) as error:
        logger.warning("Single sign-on failed: %s %.200r", type(error).__name__, str(error))
        raise ProviderError from error
