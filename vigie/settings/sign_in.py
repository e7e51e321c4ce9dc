"""Who gets in: see docs/sign-in.md."""

from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured

from .environment import env

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["accounts.sign_in.loading.Backend"]
SESSION_ENGINE = "accounts.sign_in.loading"
AUTH_PASSWORD_VALIDATORS = [
    {
        "NAME": "django.contrib.auth.password_validation.MinimumLengthValidator",
        "OPTIONS": {"min_length": 12},
    },
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "sign-in"
LOGIN_REDIRECT_URL = "home"

OIDC_ISSUER = env.str("VIGIE_OIDC_ISSUER", "")
OIDC_CLIENT_ID = env.str("VIGIE_OIDC_CLIENT_ID", "")
OIDC_CLIENT_SECRET = env.str("VIGIE_OIDC_CLIENT_SECRET", "")


def _is_private(url: str) -> bool:
    try:
        parts = urlsplit(url)
    except ValueError:
        return False
    on_loopback = parts.scheme == "http" and parts.hostname in ("127.0.0.1", "localhost")
    return on_loopback or (parts.scheme == "https" and bool(parts.hostname))


if any(_oidc := (OIDC_ISSUER, OIDC_CLIENT_ID, OIDC_CLIENT_SECRET)):
    if not all(_oidc):
        raise ImproperlyConfigured(
            "Set all of VIGIE_OIDC_ISSUER, VIGIE_OIDC_CLIENT_ID and VIGIE_OIDC_CLIENT_SECRET,"
            " or none."
        )
    if not _is_private(OIDC_ISSUER):
        raise ImproperlyConfigured("VIGIE_OIDC_ISSUER must be an https:// address.")
