"""Settings that come from the environment: see docs/operations.md.

Some commands need none of them, so `vigie.startup` reports what is missing when a service starts.
"""

import re
from typing import Any

import environ
from django.core.exceptions import ImproperlyConfigured

env = environ.Env()

SECRET_KEY = env.str("VIGIE_SECRET_KEY", "")
PUBLIC_HOSTS = [host.strip() for host in env.list("VIGIE_ALLOWED_HOSTS", default=[])]
# A probe on the same machine asks for /health/ by one of these.
ALLOWED_HOSTS = [*PUBLIC_HOSTS, "localhost", "127.0.0.1", "[::1]"]
REDIS_URL = env.str("REDIS_URL", "")
SEAL_DIR = env.str("VIGIE_SEAL_DIR", "")
METRICS_TOKEN = env.str("VIGIE_METRICS_TOKEN", "")


def _tile_origin(url: str) -> str:
    found = re.match(r"(https?://[\w.-]+(?::[0-9]+)?)?/(?!/)", url)
    if url and not (found and all(part in url for part in ("{z}", "{x}", "{y}"))):
        raise ImproperlyConfigured(
            "VIGIE_TILE_URL must look like https://tiles.example.org/{z}/{x}/{y}.png"
        )
    return found[1] or "" if found else ""


# The centre's own tile server, in place of the map that Vigie draws.
TILE_URL = env.str("VIGIE_TILE_URL", "")
TILE_ORIGIN = _tile_origin(TILE_URL)
TILE_CREDIT = env.str("VIGIE_TILE_CREDIT", "")

# An RFC 3161 authority, and a file of the certificates by which it is trusted.
TIMESTAMP_URL = env.str("VIGIE_TIMESTAMP_URL", "")
TIMESTAMP_CERTIFICATE = env.str("VIGIE_TIMESTAMP_CERTIFICATE", "")
if TIMESTAMP_URL and not re.match(r"https?://[^/\s]+", TIMESTAMP_URL):
    raise ImproperlyConfigured("VIGIE_TIMESTAMP_URL must look like https://tsa.example.org/")
if TIMESTAMP_URL and not TIMESTAMP_CERTIFICATE:
    raise ImproperlyConfigured(
        "VIGIE_TIMESTAMP_URL needs VIGIE_TIMESTAMP_CERTIFICATE: the authority's root, in PEM form."
    )


def _nightly_rows() -> int:
    """With fewer, every table could not have its turn each night."""
    value = env.str("VIGIE_NIGHTLY_ROWS", "").strip() or "10000000"
    if not (value.isdecimal() and int(value) >= 100_000):
        raise ImproperlyConfigured("VIGIE_NIGHTLY_ROWS must be a whole number, 100000 or more.")
    return int(value)


NIGHTLY_ROWS = _nightly_rows()


def _switch(name: str) -> bool:
    """`env.bool` would take a slip of the keyboard for "off"."""
    value = env.str(name, "").strip().lower()
    if value not in ("", "on", "true", "yes", "1", "off", "false", "no", "0"):
        raise ImproperlyConfigured(f"{name} must be on or off.")
    return value in ("on", "true", "yes", "1")


# The proxy sets X-Forwarded-Proto, and X-Forwarded-For to the client's address alone.
BEHIND_PROXY = _switch("VIGIE_BEHIND_PROXY")
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if BEHIND_PROXY else None

# A stuck lock, a runaway query or a frozen process must not hold a thread or a case for long.
LOCK_SECONDS = 2
_LIMITS = (
    f"-c lock_timeout={LOCK_SECONDS}s -c statement_timeout=30s"
    " -c idle_in_transaction_session_timeout=30s"
)


def database(url: str) -> dict[str, Any]:
    if not url.startswith(("postgres://", "postgresql://")):
        raise ImproperlyConfigured("DATABASE_URL must start with postgresql://")
    try:
        config: dict[str, Any] = env.db_url_config(url)
    except ValueError:
        raise ImproperlyConfigured("DATABASE_URL cannot be read as a URL") from None
    options = {"connect_timeout": 5, **config.get("OPTIONS", {})}
    # Those of the URL come last, and so prevail.
    options["options"] = f"{_LIMITS} {options.get('options', '')}".strip()
    return config | {"CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True, "OPTIONS": options}


DATABASES = {"default": database(url)} if (url := env.str("DATABASE_URL", "")) else {}

SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = True
SECURE_REDIRECT_EXEMPT = [r"^health/$", r"^metrics/$"]
SECURE_HSTS_SECONDS = 365 * 86_400
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"discreet": {"()": "vigie.logs.Formatter"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "discreet"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        # Naming a logger takes its own handlers away, so all it says goes through the formatter.
        "gunicorn.error": {"propagate": True},
        "celery.apps.worker": {"level": "INFO"},
    },
}
