"""Refuse to start a service whose settings are missing or unsafe, or whose database is behind."""

import logging
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NoReturn

import django
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.db import DatabaseError, connection
from redis import Redis

# Gunicorn gives up on this status, where it would start a worker again after any other.
CANNOT_START = 4
# On this one systemd goes on trying, so the service comes up once the database is migrated.
NOT_MIGRATED = 3
_GENERATE = "Make one with: openssl rand -hex 32"
_HOST = re.compile(r"\.?[A-Za-z0-9_-][A-Za-z0-9._-]*|\[[0-9A-Fa-f:.]+\]")


def begin(service: str) -> None:
    read_settings()
    found = [*problems(), *(seal_folder_problems() if service == "worker" else ())]
    if found:
        _stop("\n  ".join([f"the {service} cannot start.", *found]))
    logging.captureWarnings(True)
    # `make dev` must go on serving while a migration is being written.
    if not settings.DEBUG:
        _check_database(service)


def _check_database(service: str) -> None:
    """If it does not answer, the service starts and waits for it, and /health/ checks later."""
    django.setup()
    from .upgrading import readiness

    try:
        if missing := readiness.missing_migrations():
            lacks = f"it lacks {len(missing)} migration(s), such as {missing[0]}"
            reason = f"The database is not migrated: {lacks}. Run `vigie migrate`."
            _stop(f"the {service} cannot start.\n  {reason}", NOT_MIGRATED)
        if service == "web server":
            readiness.get_ready()
    except DatabaseError:
        pass
    finally:
        # The processes that are forked next must not share it.
        connection.close()


def read_settings() -> None:
    try:
        settings.INSTALLED_APPS  # noqa: B018
    except ImproperlyConfigured as error:
        _stop(str(error))


def _stop(message: str, status: int = CANNOT_START) -> NoReturn:
    print(f"vigie: {message}", file=sys.stderr, flush=True)
    raise SystemExit(status)


def problems() -> Iterator[str]:
    """No server is contacted: a service that starts before its database waits for it."""
    try:
        secret = settings.SECRET_KEY
    except ImproperlyConfigured:
        yield f"VIGIE_SECRET_KEY is not set. {_GENERATE}"
    else:
        yield from _weakness("VIGIE_SECRET_KEY", str(secret), 50)
    if settings.METRICS_TOKEN:
        yield from _weakness("VIGIE_METRICS_TOKEN", settings.METRICS_TOKEN, 32)

    if not settings.PUBLIC_HOSTS:
        yield "VIGIE_ALLOWED_HOSTS is not set. Give the site's host name: vigie.example.org"
    for host in settings.PUBLIC_HOSTS:
        if not _HOST.fullmatch(host):
            yield f"VIGIE_ALLOWED_HOSTS holds {host!r}. Give host names, with no scheme, port or *."

    if not settings.DATABASES.get("default", {}).get("NAME"):
        yield "DATABASE_URL is not set, or names no database: postgresql://USER:PASSWORD@HOST/NAME"
    try:
        Redis.from_url(settings.REDIS_URL)
    except ValueError:
        fault = "cannot be read" if settings.REDIS_URL else "is not set"
        yield f"REDIS_URL {fault}: redis://:PASSWORD@HOST:6379/0"


def _weakness(name: str, secret: str, length: int) -> Iterator[str]:
    repeats = secret in (secret + secret)[1:-1]
    if len(secret) < length or len(set(secret)) < 8 or repeats or "django-insecure" in secret:
        yield f"{name} is weak: it takes {length} random characters or more. {_GENERATE}"


def seal_folder_problems() -> Iterator[str]:
    """Only the worker signs, so the web server can be kept away from the key."""
    if not settings.SEAL_DIR:
        yield "VIGIE_SEAL_DIR is not set. Give the folder for the audit trail's keys and seal file."
        return
    # The first seal makes the folder.
    folder = Path(settings.SEAL_DIR).absolute()
    nearest = next(path for path in (folder, *folder.parents) if os.path.exists(path))
    if not nearest.is_dir() or not os.access(nearest, os.R_OK | os.W_OK | os.X_OK):
        yield f"VIGIE_SEAL_DIR cannot be used: {nearest} is not a folder that this user may write."
