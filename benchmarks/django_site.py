"""Reach a running demo's database with Vigie's own code."""

import json
import os
from uuid import uuid4

import django
from django.db.backends.signals import connection_created

from tests.demo import Demo
from vigie.cli import lift_limits


def settings_of(demo: Demo) -> dict[str, str]:
    return {
        "DJANGO_SETTINGS_MODULE": "vigie.demo.settings",
        "DATABASE_URL": demo.details["database_url"],
        "REDIS_URL": demo.env.get("REDIS_URL") or demo.redis_url,
        "VIGIE_SEAL_DIR": str(demo.folder / "seals"),
        "VIGIE_SECRET_KEY": json.loads((demo.folder / "secrets.json").read_text())["secret_key"],
    }


def attach(demo: Demo) -> None:
    os.environ.update(settings_of(demo))
    connection_created.connect(lift_limits)
    django.setup()


def add_staff(demo: Demo, roles: list[str]) -> list[tuple[str, str]]:
    """A username and a password at the Belgian centre for each role."""
    attach(demo)
    from django.db import connection

    from accounts.actions import create_user
    from accounts.models import User

    centre = User.objects.get(username="be.dispatcher").centre
    accounts = [(f"{role}.{place}", str(uuid4())) for place, role in enumerate(roles)]
    for role, (name, password) in zip(roles, accounts, strict=True):
        create_user(None, centre, {"username": name, "full_name": name, "roles": [role]}, password)
    connection.close()
    return accounts
