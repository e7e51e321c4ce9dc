import pytest
from django.db import DatabaseError, transaction
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from audit import access
from audit.models import Access
from dispatch import access as dispatch_access
from dispatch.actions import callbacks, cases, engagements, handovers, people
from dispatch.models import Case
from tests.vigie.test_permissions import RULES

PRIVATE = ("Zéphyrin", "Impasse du Secret", "0470 11 22 33")
NAME, ADDRESS, PHONE = PRIVATE


def named_case(taker):
    case = cases.open_case(taker, {"address": ADDRESS}, {"phone": PHONE})
    people.update_patient(taker, case, 1, {"family_name": NAME})
    return case


@pytest.fixture
def case(taker):
    return named_case(taker)


def looks(user):
    entries = Access.objects.filter(user=user).order_by("pk")
    return [(entry.kind, [s.removeprefix("case:") for s in entry.subjects]) for entry in entries]


@pytest.mark.slow
@pytest.mark.ignore_template_errors
def test_no_url_shows_a_case_without_logging_it(case, taker, staff):
    """One case with all that the rules give it, and a repeat call with the same details."""
    repeat = named_case(taker)
    callbacks.schedule(taker, repeat, timezone.now(), "x")
    handovers.hand_over(taker, repeat, owner=staff("supervisor").username)
    clients = {role: Client() for role in ("supervisor", "crew", "administrator", "telephone")}
    for role, client in clients.items():
        client.force_login(staff(role))
    disclosing = set()

    def cross(name, path, method, role, body):
        options = {"content_type": "application/json"} if path.startswith("/api/") else {}
        access.logged_in.cache_clear()
        response = getattr(clients[role], method)(path, body, **options)
        text = b"".join(response).decode(errors="replace")
        logged = {reference for _, references in looks(staff(role)) for reference in references}
        shown = {each.reference for each in (case, repeat) if each.reference in text}
        # A file cannot be read from here, so one that was asked for by its case must name it.
        file = "Content-Disposition" in response and any(map(callable, RULES[name][0].values()))
        if shown or file or any(private in text for private in PRIVATE):
            disclosing.add(name)
            # A Hub Santé message that is held has no case to name.
            assert logged or (name == "hub-held" and looks(staff(role))), (name, method, role)
            assert shown <= logged, (name, method, role)

    # Signing out would end the session of the clients.
    for name in sorted(name for name in RULES if not name.endswith(("sign-out", "logout"))):
        arguments, methods = RULES[name]
        with transaction.atomic():
            path = reverse(
                name, kwargs={k: v(case) if callable(v) else v for k, v in arguments.items()}
            )
            for method, rule in methods.items():
                allowed, body = rule if isinstance(rule, tuple) else (rule, {})
                body = body(case) if callable(body) else body
                for role in sorted(allowed & clients.keys()):
                    with transaction.atomic():
                        cross(name, path, method, role, body)
                        transaction.set_rollback(True)
            transaction.set_rollback(True)
    expected = {"cases", "case", "board-state", "desk", "notices", "console-repeats", "api:case"}
    assert expected <= disclosing


def test_polling_is_folded_and_costs_no_query(clock, case, taker, client, supervisor, monkeypatch):
    url = reverse("desk", args=[case.reference])
    client.get(url)
    with monkeypatch.context() as patch:
        patch.setattr(access, "Access", None)
        assert client.get(url).status_code == 200
    # As another process would.
    access.logged_in.cache_clear()
    client.get(url)
    assert looks(supervisor) == [("view", [case.reference])]
    clock.shift(600)
    client.get(url)
    client.get("/cases/")
    other = cases.open_case(taker)
    client.get("/cases/")
    assert looks(supervisor)[1:] == [
        ("view", [case.reference]),
        ("list", [case.reference]),
        ("list", [other.reference]),
    ]


def test_the_crew_is_logged_on_its_page(case, taker, staff, unit, client):
    engagements.engage(taker, case, unit("A1"))
    client.force_login(staff("crew"))
    assert NAME in client.get("/crew/state/").text
    assert looks(staff("crew")) == [("list", [case.reference])]


def test_every_search_and_export_is_logged_with_its_terms(case, taker, api, monkeypatch):
    for terms in ("zephyr", "zephyr", "nobody"):
        api.get("/api/v1/cases/", {"q": terms})
    monkeypatch.setattr(dispatch_access, "CASES_AN_ENTRY", 1)
    other = cases.open_case(taker)
    dispatch_access.log_export(taker, Case.objects.order_by("pk"), "All, with names")
    assert looks(taker) == [
        *[("search", [case.reference])] * 2,
        ("search", []),
        ("export", [case.reference]),
        ("export", [other.reference]),
    ]
    terms = [entry.terms.text for entry in Access.objects.order_by("pk")]
    assert terms[1:4] == ["zephyr", "nobody", "All, with names"]


def test_a_log_that_fails_holds_up_no_help(api, url, monkeypatch, caplog):
    def fail(*args):
        raise DatabaseError

    monkeypatch.setattr(access, "log", fail)
    assert api.post(url + "decisions/", {"level": "1"}).status_code == 201
    assert "was not logged" in caplog.text


def test_who_looked_at_a_patient_and_what_a_user_looked_at(case, taker, api_as, client, supervisor):
    other = cases.open_case(taker)
    api_as("doctor").get(f"/api/v1/cases/{case.reference}/")
    api_as("dispatcher").get(f"/api/v1/cases/{other.reference}/")
    api_as("dispatcher").get("/api/v1/cases/", {"q": "<i>curious"})

    page = client.get("/audit/access/", {"q": "zephyrin"})
    assert [person["username"] for person in page.context["people"]] == ["AAA.doctor"]
    assert other.reference not in page.text
    assert looks(supervisor) == [("search", [case.reference])]

    page = client.get("/audit/access/", {"user": "AAA.dispatcher"})
    assert [references for _, references, _ in page.context["rows"]] == [[], [other.reference]]
    assert "&lt;i&gt;curious" in page.text
    assert not client.get("/audit/access/", {"last": "2020-01-01"}).context["rows"]
    for bad in ({"user": "BBB.doctor"}, {"first": "soon"}):
        assert client.get("/audit/access/", bad).status_code == 400
    for extreme in ({"first": "0001-01-01", "last": "9999-12-31"}, {"entry": "9" * 30}):
        assert client.get("/audit/access/", extreme).status_code == 200
