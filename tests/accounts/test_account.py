import pytest
from django.test import Client
from knox.models import AuthToken

from accounts.actions import update_user
from accounts.sign_in import tokens
from audit import verify
from audit.models import Event
from tests import factories
from tests.factories import PASSWORD

from .signing_in import codes, is_in, password_step, secrets_on, signed_in

NEW = "quite another password"


def works(token):
    answer = Client().get("/api/v1/units/", headers={"Authorization": f"Token {token}"})
    return answer.status_code == 200


@pytest.fixture
def administrator(staff):
    return signed_in(staff("administrator"))


def issue(client, user, password=PASSWORD):
    form = {"action": "issue", "purpose": "Switchboard", "password": password}
    return secrets_on(client.post(f"/staff/{user.pk}/", form))


def test_a_token_is_shown_once_and_revoked_alone(administrator, taker):
    older = factories.token(taker)
    assert issue(administrator, taker, "wrong") == []
    (token,) = issue(administrator, taker)
    assert works(token)
    listing = administrator.get(f"/staff/{taker.pk}/").text
    assert "Switchboard" in listing
    assert token[:8] not in listing + str(list(Event.objects.values_list("data")))
    assert token not in str(list(AuthToken.objects.values()))
    administrator.post(f"/staff/{taker.pk}/", {"revoke": tokens.number(tokens.of(taker).last())})
    assert (works(token), works(older)) == (False, True)
    assert codes(taker) == ["token_issued", "token_revoked"]


def test_people_revoke_their_own_tokens_and_nobody_elses(taker, staff):
    token = factories.token(taker)
    form = {"revoke": tokens.number(tokens.of(taker).last())}
    signed_in(staff("dispatcher")).post("/account/", form)
    assert works(token)
    signed_in(taker).post("/account/", form)
    assert not works(token)


def test_reactivating_someone_revives_no_token_or_session(administrator, taker):
    token, client = factories.token(taker), signed_in(taker)
    update_user(None, taker, {"is_active": False})
    assert not is_in(signed_in(taker))
    assert issue(administrator, taker) == []
    update_user(None, taker, {"is_active": True})
    assert (works(token), is_in(client), is_in(administrator)) == (False, False, True)


def test_a_partner_has_no_way_in_by_password(staff):
    assert password_step(staff("partner")).status_code == 200
    assert codes(staff("partner")) == ["sign_in_failed"]


def test_changing_ones_password_ends_the_other_sessions(taker):
    here, elsewhere = signed_in(taker), signed_in(taker)
    form = {"action": "password", "password": PASSWORD, "new_password": NEW, "again": NEW}
    for slip, cause in [
        ({"password": "wrong"}, "not your password"),
        ({"again": NEW + "!"}, "differ"),
        ({"new_password": "short", "again": "short"}, "too short"),
    ]:
        assert cause in here.post("/account/", form | slip).text
    here.post("/account/", form)
    assert (is_in(here), is_in(elsewhere)) == (True, False)
    assert is_in(password_step(taker, NEW).client)


def test_the_log_tells_it_in_plain_words(administrator, taker, staff):
    password_step(taker, "wrong")
    signed_in(taker).post("/sign-out/")
    update_user(staff("administrator"), taker, {"roles": ["call_taker", "supervisor"]})
    administrator.post("/admin/logout/")
    assert codes(staff("administrator")) == ["signed_in", "signed_out"]
    reader = signed_in(staff("supervisor"))
    rows = reader.get("/staff/log/", {"user": taker.username}).context["rows"]
    assert [(row["title"], row["details"]) for row in rows[:4]] == [
        ("Account changed", ["Roles: Call-taker → Call-taker, Supervisor"]),
        ("Signed out", []),
        ("Signed in", ["With a password"]),
        ("Failed attempt", ["Password refused"]),
    ]
    assert "Signed in" not in reader.get("/staff/log/", {"unusual": "on", "page": "x"}).text
    assert list(verify.faults()) == []
