import pytest
from django.core.exceptions import ValidationError
from django.db import transaction

from audit.conflicts import Conflict
from dispatch.actions import cases, merges, people, triage
from dispatch.models import Case
from tests.dispatch.test_api import CHEST_PAIN


@pytest.mark.parametrize(
    ("route", "body", "field"),
    [
        ("answers/", {"facts": {"age": "P3Y", "pain": 14}}, "facts.pain"),
        ("answers/", {"facts": {"age": "elderly"}}, "facts.age"),
        ("answers/", {"facts": {"mood": "low"}}, "facts.mood"),
        ("answers/", {"facts": {"a\x00": 1}}, "facts.a\x00"),
        ("answers/", {"facts": {"dnr_reported_by": "a\x00b"}}, "facts.dnr_reported_by"),
        ("answers/", {"rows": {"011.missing": True}}, "rows.011.missing"),
        ("answers/", {"rows": {"011.shock": "maybe"}}, "rows.011.shock"),
        ("answers/", {"protocols": ["999"]}, "protocols"),
        ("answers/", {"protocols": "011"}, "protocols"),
        ("answers/", {"facts": [1]}, "facts"),
        ("answers/", {"fact": {"pain": 1}}, "fact"),
        ("answers/", {"patient": 2}, "patient"),
        ("answers/", {"patient": 10**30}, "patient"),
        ("decisions/", {}, "level"),
        ("decisions/", {"level": "9"}, "level"),
        ("decisions/", {"level": "1", "reason": "a\x00"}, "reason"),
        ("decisions/", {"level": "1", "reason": "x" * 1001}, "reason"),
        ("notes/", {"text": "a\x00"}, "text"),
        ("notes/", {"text": "x" * 5001}, "text"),
        ("calls/", {"line": "999"}, "line"),
        ("calls/", {"relation": "cat"}, "relation"),
        ("calls/", {"phone": None}, "phone"),
        ("patients/", {"birth_date": "31/02/2000"}, "birth_date"),
        ("patients/", {"birth_date": "01/01/2999"}, "birth_date"),
        ("patients/", {"birth_date": "01/01/1066"}, "birth_date"),
        ("patients/", {"level": "8"}, "level"),
        ("cards/", {"card": "juggling"}, "card"),
        ("close/", {"outcome": "fine"}, "outcome"),
    ],
    ids=lambda value: ascii(value)[:40],
)
def test_a_bad_value_names_its_field_and_changes_nothing(api, url, route, body, field):
    api.post(url + "answers/", CHEST_PAIN)
    before = api.get(url).data
    refused = api.post(url + route, body)
    assert (refused.status_code, list(refused.json())) == (400, [field])
    assert api.get(url).data == before


@pytest.mark.parametrize(
    "body",
    [
        b"{",
        b"[]",
        b"null",
        b"\xff\xfe",
        b"[" * 100_000,
        b'{"facts": {"pain": NaN}}',
        b'{"facts": {"pain": 1e999}}',
        b'{"facts": {"pain": ' + b"9" * 5000 + b"}}",
        b'{"facts": {"\\ud800": 1}}',
        b'{"facts": {"dnr_reported_by": "\\ud800"}}',
        b'{"seen": {"a": ' + b"[" * 500 + b"]" * 500 + b"}}",
        b'{"text": "\\ud800", "latitude": "nan", "relation": "\\ud800", "outcome": "\\ud800"}',
        b'{"relation": "\\ud800"}',
        b'{"latitude": "nan"}',
        b'{"latitude": 1e999}',
    ],
    ids=lambda body: ascii(body[:30]),
)
def test_an_unreadable_body_is_a_400_on_every_route(api, url, body):
    for path in ("/api/v1/cases/", *(url + r for r in ("answers/", "notes/", "calls/", "close/"))):
        headers = {"Idempotency-Key": "k"}
        response = api.post(path, body, content_type="application/json", headers=headers)
        assert response.status_code == 400, path


def test_an_oversized_body_is_refused_with_the_limit(api, url):
    refused = api.post(url + "notes/", {"text": "x" * 300_000})
    assert (refused.status_code, "256 KB" in refused.json()["detail"]) == (413, True)


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("/api/v1/cases/?q=a%00", 400),
        ("/api/v1/cases/a%00/", 400),
        ("/api/v1/cases/?state=lost", 400),
        ("/api/v1/cases/?cursor=cD14", 404),
        ("/api/v1/cases/?cursor=%ff", 404),
        ("/api/v1/cases/UNKNOWN/timeline/", 404),
        ("/api/v1/nowhere/", 404),
    ],
)
def test_a_bad_address_gets_a_json_refusal(api, path, status):
    response = api.get(path)
    assert (response.status_code, response["Content-Type"]) == (status, "application/json")


@pytest.mark.parametrize("header", ["Token", "Token a b", "Token wrong", "Token \xff\xfe"])
def test_a_bad_token_is_a_401(db, client, header):
    assert client.get("/api/v1/cases/", headers={"Authorization": header}).status_code == 401


def test_a_refusal_is_in_the_callers_language(api, url):
    refused = api.post(url + "answers/", {"facts": {"pain": 14}}, headers={"Accept-Language": "nl"})
    assert refused.json() == {"facts.pain": ["Geef een getal van 0 tot 10 op."]}


@pytest.mark.parametrize(
    ("act", "field"),
    [
        (lambda user, case: cases.close_case(user, case, ""), "outcome"),
        (lambda user, case: triage.decide(user, case, "1", "x" * 1001), "reason"),
        (lambda user, case: triage.requalify(user, case, ["011"], "The same"), "protocols"),
        (lambda user, case: merges.attach(user, case, case), "into"),
    ],
)
def test_an_action_refuses_a_bad_value_without_the_apis_help(api, url, taker, case, act, field):
    api.post(url + "answers/", CHEST_PAIN)
    before = api.get(url).data
    with pytest.raises(ValidationError) as refused:
        act(taker, case)
    assert (list(refused.value.message_dict), api.get(url).data) == ([field], before)


def test_nothing_is_written_to_a_case_that_no_longer_exists(taker):
    with transaction.atomic():
        gone = cases.open_case(taker)
        transaction.set_rollback(True)
    with pytest.raises(Case.DoesNotExist):
        triage.decide(taker, gone, "1")


def test_a_case_holds_at_most_five_hundred_calls_or_patients():
    assert people.next_number(499) == 500
    with pytest.raises(Conflict, match="Open another case"):
        people.next_number(500)
