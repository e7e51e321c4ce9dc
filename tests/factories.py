from knox.models import AuthToken

from accounts.actions import create_centre, create_user
from protocols.actions import publish_rulebook
from protocols.engine import files
from protocols.engine.rulebook import Rulebook
from protocols.engine.schema import Protocol

PASSWORD = "a long enough password"


def centre(code, language):
    created = create_centre(
        code=code,
        name=f"Centre {code}",
        rulebook="be",
        time_zone="Europe/Brussels",
        language=language,
        phone_region="BE",
    )
    publish_rulebook(None, created, files.shipped("be"), reason="")
    return created


def user(centre, role):
    values = {"username": f"{centre.code}.{role}", "full_name": f"Test {role}", "roles": [role]}
    return create_user(None, centre, values, PASSWORD)


def token(user):
    return AuthToken.objects.create(user)[1]


def row(key, *rows, **fields):
    return {"key": key, "label": {"en": key}, "rows": rows, **fields}


def rulebook_with(*rows, number="900", **fields):
    """The Belgian rulebook, with one protocol added or replaced."""
    be = files.shipped("be")
    protocol = Protocol(format=1, number=number, title={"en": "Test"}, rows=rows, **fields)
    return Rulebook(be.frame, {**be.protocols, number: protocol}.values())
