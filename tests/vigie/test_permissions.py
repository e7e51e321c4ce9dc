"""Every URL, crossed with every role and with another centre."""

import pytest
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from accounts.roles import Role
from audit.models import Event
from tests import factories

STAFF = set(Role.values)
PUBLIC = STAFF | {"anonymous"}
ROOM = {"call_taker", "dispatcher", "doctor", "supervisor"}
READERS = ROOM | {"medical_director"}
ADMIN = {"administrator"}
CASE = {"reference": None}
NUMBERED = CASE | {"number": 1}
USER, CENTRE = {"object_id": "user"}, {"object_id": "centre"}

# By URL name: its arguments, and for each method who may use it and a body that is accepted.
RULES = {
    "home": ({}, {"get": STAFF}),
    "health": ({}, {"get": PUBLIC}),
    "sign-in": ({}, {"get": PUBLIC}),
    "sign-out": ({}, {"post": STAFF}),
    "language": ({}, {"post": PUBLIC}),
    "cases": ({}, {"get": READERS | {"crew"}}),
    "new-call": ({}, {"post": ROOM}),
    "case": (CASE, {"get": READERS, "post": (ROOM, {"form": "note", "note-text": "x"})}),
    "console": (CASE, {"get": ROOM}),
    "console-state": (CASE, {"get": ROOM}),
    "console-search": (CASE, {"get": ROOM}),
    "protocols": ({}, {"get": STAFF}),
    "protocol": ({"number": "011"}, {"get": STAFF}),
    "card": ({"key": "cpr"}, {"get": STAFF}),
    "protocol-review": ({}, {"get": {"supervisor", "protocol_editor", "medical_director"}}),
    "api:schema": ({}, {"get": PUBLIC}),
    "api:docs": ({}, {"get": PUBLIC}),
    "api:rulebook": ({}, {"get": STAFF}),
    "api:protocols": ({}, {"get": STAFF}),
    "api:protocol": ({"number": "011"}, {"get": STAFF}),
    "api:cases": ({}, {"get": READERS | {"crew"}, "post": ROOM}),
    "api:case": (CASE, {"get": READERS, "patch": ROOM}),
    "api:calls": (CASE, {"post": ROOM}),
    "api:call": (NUMBERED, {"patch": ROOM}),
    "api:patients": (CASE, {"post": ROOM}),
    "api:patient": (NUMBERED, {"patch": ROOM}),
    "api:notes": (CASE, {"get": READERS, "post": (ROOM, {"text": "x"})}),
    "api:answers": (CASE, {"get": READERS, "post": ROOM}),
    "api:decisions": (CASE, {"get": READERS, "post": (ROOM, {"level": "1"})}),
    "api:cards": (CASE, {"get": READERS, "post": (ROOM, {"card": "cpr"})}),
    "api:requalify": (CASE, {"post": (ROOM, {"protocols": ["011"], "reason": "x"})}),
    "api:close": (CASE, {"post": (ROOM, {"outcome": "advice"})}),
    "api:reopen": (CASE, {"post": (ROOM, {"reason": "x"})}),
    "api:timeline": (CASE, {"get": READERS}),
    "admin:index": ({}, {"get": ADMIN}),
    "admin:login": ({}, {"get": set()}),
    "admin:logout": ({}, {"post": ADMIN}),
    "admin:jsi18n": ({}, {"get": ADMIN}),
    "admin:app_list": ({"app_label": "accounts"}, {"get": ADMIN}),
    "admin:accounts_user_changelist": ({}, {"get": ADMIN}),
    "admin:accounts_user_add": ({}, {"get": ADMIN, "post": ADMIN}),
    "admin:accounts_user_change": (USER, {"get": ADMIN, "post": ADMIN}),
    "admin:accounts_user_history": (USER, {"get": ADMIN}),
    "admin:accounts_user_delete": (USER, {"get": set(), "post": set()}),
    "admin:accounts_centre_changelist": ({}, {"get": ADMIN}),
    "admin:accounts_centre_add": ({}, {"get": set(), "post": set()}),
    "admin:accounts_centre_change": (CENTRE, {"get": ADMIN, "post": ADMIN}),
    "admin:accounts_centre_history": (CENTRE, {"get": ADMIN}),
    "admin:accounts_centre_delete": (CENTRE, {"get": set(), "post": set()}),
}


def url_names(resolver, prefix=""):
    for entry in resolver.url_patterns:
        if isinstance(entry, URLResolver):
            yield from url_names(entry, f"{entry.namespace}:" if entry.namespace else prefix)
        elif entry.name or prefix != "admin:":
            yield f"{prefix}{entry.name}"


def test_every_url_has_a_rule():
    assert set(url_names(get_resolver())) == RULES.keys()


def attempt(user, method, path, body):
    """Whether the request was let in, and its answer. Nothing that it does is kept."""
    client, options = Client(), {}
    with transaction.atomic():
        if path.startswith("/api/"):
            options["content_type"] = "application/json"
            options["headers"] = {"Authorization": f"Token {factories.token(user)}"} if user else {}
        elif user:
            client.force_login(user)
        events = Event.objects.count()
        response = getattr(client, method)(path, body, **options)
        wrote = Event.objects.count() > events
        transaction.set_rollback(True)

    status, target = response.status_code, response.get("Location", "")
    assert status in (200, 201, 204, 302, 401, 403, 404, 409), (path, user, status)
    bounced = "?next=" in target or (path.startswith("/admin/") and target == "/admin/")
    let_in = status not in (401, 403, 404) and not bounced
    assert let_in or not wrote
    return let_in, response


@pytest.mark.ignore_template_errors
@pytest.mark.parametrize("name", RULES)
def test_every_role_of_both_centres(name, case, staff, taker):
    arguments, methods = RULES[name]
    ours = {None: case.reference, "user": taker.pk, "centre": taker.centre_id}
    path = reverse(name, kwargs={key: ours.get(value, value) for key, value in arguments.items()})
    belongs_to_us = any(value in ours for value in arguments.values())

    for method, rule in methods.items():
        allowed, body = rule if isinstance(rule, tuple) else (rule, {})
        assert attempt(None, method, path, body)[0] == ("anonymous" in allowed), method
        for role in Role.values:
            let_in, response = attempt(staff(role), method, path, body)
            assert let_in == (role in allowed), (method, role)
            if role not in READERS and not belongs_to_us:
                assert case.reference not in response.text, (method, role)

            let_in, response = attempt(staff(role, "BBB"), method, path, body)
            assert let_in == (role in allowed and not belongs_to_us), (method, role, "other centre")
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
