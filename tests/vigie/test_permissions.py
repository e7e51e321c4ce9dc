"""Every URL, crossed with every role, and with another centre for the roles that may use it."""

from http.cookies import SimpleCookie
from importlib import import_module
from pathlib import Path
from random import Random

import pytest
from django.conf import settings
from django.contrib.sessions.models import Session
from django.db import transaction
from django.http import HttpResponse
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse
from knox.models import AuthToken

from accounts.models import User
from accounts.roles import Role
from audit.models import Event
from tests import factories
from tests.audiences import READERS, STAFF

RULES = {
    name: rule
    for path in sorted(Path(__file__).parent.parent.glob("*/url_rules.py"))
    for name, rule in import_module(f"tests.{path.parent.name}.url_rules").RULES.items()
}


def url_names(resolver, prefix=""):
    for entry in resolver.url_patterns:
        if isinstance(entry, URLResolver):
            yield from url_names(entry, f"{entry.namespace}:" if entry.namespace else prefix)
        elif entry.name or prefix != "admin:":
            yield f"{prefix}{entry.name}"


def test_every_url_has_a_rule():
    assert set(url_names(get_resolver())) == RULES.keys()


@pytest.fixture(scope="module")
def credentials(django_db_setup, django_db_blocker):
    """A session and a token for each user, made once: they cost more than most requests."""
    with django_db_blocker.unblock():
        found = {}
        for user in User.objects.filter(centre__code__in=["AAA", "BBB"]):
            client = Client()
            client.force_login(user)
            found[user.username] = (client.session.session_key, factories.token(user))
    yield found
    with django_db_blocker.unblock():
        Session.objects.all().delete()
        AuthToken.objects.all().delete()


def attempt(client, user, method, path, body):
    """Whether the request was let in, and its answer. Nothing that it does is kept."""
    session, token = user or (None, None)
    client.cookies, options = SimpleCookie(), {}
    if path.startswith("/api/"):
        options["content_type"] = "application/json"
        options["headers"] = {"Authorization": f"Token {token}"} if user else {}
    elif user:
        client.cookies[settings.SESSION_COOKIE_NAME] = session
    with transaction.atomic():
        events = Event.objects.count()
        response = getattr(client, method)(path, body, **options)
        if response.streaming:
            response = HttpResponse(response.getvalue(), status=response.status_code)
        wrote = Event.objects.count() > events
        transaction.set_rollback(True)

    status, target = response.status_code, response.get("Location", "")
    assert status in (200, 201, 204, 302, 401, 403, 404, 409), (path, status)
    bounced = "?next=" in target or (path.startswith("/admin/") and target == "/admin/")
    let_in = status not in (401, 403, 404) and not bounced
    assert let_in or not wrote
    return let_in, response


def every_role(name, allowed):
    return Role.values


def two_roles(name, allowed):
    """One that is let in, and one of the staff that is not. They differ from one URL to another."""
    dice = Random(name)
    groups = (set(Role.values) & set(allowed), STAFF - set(allowed))
    return [dice.choice(sorted(group)) for group in groups if group]


@pytest.mark.ignore_template_errors
@pytest.mark.parametrize("roles", [two_roles, pytest.param(every_role, marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", RULES)
def test_the_roles_of_both_centres(name, roles, client, credentials, case, taker):
    arguments, methods = RULES[name]
    ours = {key: value(case) for key, value in arguments.items() if callable(value)}
    path = reverse(name, kwargs=arguments | ours)
    belongs_to_us = bool(ours)

    for method, rule in methods.items():
        allowed, body = rule if isinstance(rule, tuple) else (rule, {})
        body = body(case) if callable(body) else body
        assert attempt(client, None, method, path, body)[0] == ("anonymous" in allowed), method
        for role in roles(name, allowed):
            let_in, response = attempt(client, credentials[f"AAA.{role}"], method, path, body)
            assert let_in == (role in allowed), (method, role)
            if role not in READERS and not belongs_to_us:
                assert case.reference not in response.text, (method, role)

            if role not in allowed:
                continue
            let_in, response = attempt(client, credentials[f"BBB.{role}"], method, path, body)
            assert let_in == (not belongs_to_us), (method, role, "other centre")
            if not belongs_to_us:
                for private in (case.reference, taker.username, taker.centre.name):
                    assert private not in response.text, (method, role, "other centre")


def test_one_click_sign_in_does_not_exist_outside_the_demo(client, centre, settings):
    factories.create_user(
        None, centre, {"username": "be.doctor", "full_name": "x", "roles": ["doctor"]}, None
    )
    assert "demo" not in client.get("/sign-in/").text.lower()
    assert client.post("/demo/sign-in/be.doctor/").status_code == 404
    settings.ROOT_URLCONF = "vigie.demo.urls"
    assert client.post("/demo/sign-in/be.doctor/").status_code == 404
    assert "_auth_user_id" not in client.session
