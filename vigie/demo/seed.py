"""The demo's invented centres, staff and cases, entered through the ordinary actions."""

import secrets
from functools import cache
from importlib.resources import files as package_files
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import yaml
from django.db import transaction
from knox.crypto import hash_token
from knox.models import AuthToken

from accounts.actions import create_centre, create_user, update_user
from accounts.models import Centre, User
from dispatch.models import Case, Hospital, Post, Unit
from places.actions import import_map
from places.files import Given
from places.models import MapImport
from protocols.actions import publish_rulebook
from protocols.engine import files
from reporting.paperwork import demo as paperwork
from reporting.practice import demo as practice

from . import shift
from .territory import write_files

Account = dict[str, str]


@cache
def centres() -> list[dict[str, Any]]:
    folder = package_files("fixtures") / "demo"
    return [yaml.safe_load(file.read_bytes()) for file in sorted(folder.iterdir(), key=str)]


def _username(plan: dict[str, Any], role: str) -> str:
    return f"{plan['centre']['rulebook']}.{role}"


def usernames() -> list[str]:
    names = [_username(plan, role) for plan in centres() for role in plan["staff"]]
    return names + [_username(plan, "nurse") for plan in centres() if "nurse" in plan]


@transaction.atomic
def seed(earlier: list[Account]) -> list[Account]:
    """Add the centres that are missing, and return a working account for each role of each."""
    known = {account["username"]: account for account in earlier}
    accounts = []
    for plan in centres():
        centre = Centre.objects.filter(code=plan["centre"]["code"]).first() or _add_centre(plan)
        # A folder from a release that had no map, units or GP posts gets them too.
        if not MapImport.objects.filter(centre=centre).exists():
            _add_map(centre, plan)
        staff = {role: _member(centre, plan, role) for role in plan["staff"]}
        cast = staff | ({"nurse": _nurse(centre, plan)} if "nurse" in plan else {})
        if "posts" in plan and not Post.objects.filter(centre=centre).exists():
            shift.add_posts(centre, plan, staff)
        if not Unit.objects.filter(centre=centre).exists():
            shift.add_fleet(centre, plan, cast)
            if not Case.objects.filter(centre=centre).exists():
                shift.add_standing_notes(plan, staff)
                shift.play([*paperwork.prepare(centre), *plan["cases"]], cast)
        if not Hospital.objects.filter(centre=centre).exclude(staff=[]).exists():
            shift.staff_the_hospital(centre, staff["hospital"])
        practice.seed(centre)
        for role, user in staff.items():
            account = known.get(user.username)
            tokens = AuthToken.objects.filter(user=user)
            if not account or not tokens.filter(digest=hash_token(account["token"])).exists():
                account = _new_account(user, role)
            accounts.append(account)
    return accounts


def _add_map(centre: Centre, plan: dict[str, Any]) -> None:
    with TemporaryDirectory() as folder:
        import_map(None, centre, [Given(p.name, p) for p in write_files(plan, Path(folder))])


def _new_account(user: User, role: str) -> Account:
    password = secrets.token_urlsafe(15)
    update_user(None, user, {}, password)
    return {
        "username": user.username,
        "password": password,
        "token": AuthToken.objects.create(user)[1],
        "role": role,
        "rulebook": user.centre.rulebook,
    }


def _add_centre(plan: dict[str, Any]) -> Centre:
    centre = create_centre(**plan["centre"])
    publish_rulebook(None, centre, files.shipped(centre.rulebook), reason="")
    return centre


def _member(centre: Centre, plan: dict[str, Any], role: str) -> User:
    username = _username(plan, role)
    values = {"username": username, "full_name": plan["staff"][role], "roles": [role]}
    found: User | None = User.objects.filter(username=username).first()
    return found or create_user(None, centre, values, password=None)


def _nurse(centre: Centre, plan: dict[str, Any]) -> User:
    username = _username(plan, "nurse")
    values = {"username": username, "full_name": plan["nurse"], "roles": ["crew"]}
    found: User | None = User.objects.filter(username=username).first()
    return found or create_user(None, centre, values | {"profession": "nurse"}, password=None)
