"""What a person does to get in, and the authenticator app in their pocket."""

import base64
import hmac
import re
import time

from django.test import Client

from accounts.actions import update_centre
from accounts.models import User
from audit import trail
from tests.factories import PASSWORD

PAGE = {"Accept": "text/html"}


def app_code(key, ahead=0):
    """RFC 6238, written apart from the code under test."""
    step = int(time.time() + ahead) // 30
    mac = hmac.digest(base64.b32decode(key.replace(" ", "")), step.to_bytes(8), "sha1")
    return f"{(int.from_bytes(mac[mac[-1] & 15 :][:4]) & 0x7FFFFFFF) % 10**6:06}"


def secrets_on(page):
    return re.findall(r'class="secret"[^>]*>([^<]+)', page.text)


def password_step(user, password=PASSWORD, client=None, address="127.0.0.1", **data):
    client = client or Client(REMOTE_ADDR=address)
    return client.post("/sign-in/", {"username": user.username, "password": password, **data})


def signed_in(user):
    return password_step(user).client


def is_in(client):
    return client.get("/session/").status_code == 200


def enrol(user):
    """The app's key and the recovery codes."""
    client = signed_in(user)
    (key,) = secrets_on(client.get("/account/second-factor/"))
    page = client.post("/account/second-factor/", {"password": PASSWORD, "code": app_code(key)})
    return key, secrets_on(page)


def require_second_factor(*roles):
    administrator = User.objects.get(username="AAA.administrator")
    update_centre(administrator, administrator.centre, {"second_factor_roles": list(roles)})


def codes(user):
    events = trail.events(user.audit_subject).exclude(code="user.created")
    return [event.code.removeprefix("user.") for event in events]
