"""Settings that come from the environment: see docs/operations.md."""

from typing import Any

import environ
from django.core.exceptions import ImproperlyConfigured

env = environ.Env()

SECRET_KEY = env.str("VIGIE_SECRET_KEY", "")
ALLOWED_HOSTS = env.list("VIGIE_ALLOWED_HOSTS", default=[])
REDIS_URL = env.str("REDIS_URL", "")
SEAL_DIR = env.str("VIGIE_SEAL_DIR", "")


def database(url: str) -> dict[str, Any]:
    if not url.startswith(("postgres://", "postgresql://")):
        raise ImproperlyConfigured("DATABASE_URL must start with postgresql://")
    try:
        config: dict[str, Any] = env.db_url_config(url)
    except ValueError:
        raise ImproperlyConfigured("DATABASE_URL cannot be read as a URL") from None
    options = {"connect_timeout": 5, **config.get("OPTIONS", {})}
    return config | {"CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True, "OPTIONS": options}


# Some commands need no database, so its absence is reported only on use.
DATABASES = {"default": database(url)} if (url := env.str("DATABASE_URL", "")) else {}

SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "handlers": {"stderr": {"class": "logging.StreamHandler"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
}
