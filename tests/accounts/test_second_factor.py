import base64
from datetime import timedelta

import pytest
from django.core import serializers
from django.core.management import CommandError, call_command

from accounts.actions import update_user
from accounts.models import SecondFactor, User
from audit import verify
from audit.models import Event
from tests.factories import PASSWORD

from .signing_in import (
    app_code,
    codes,
    enrol,
    is_in,
    password_step,
    require_second_factor,
    secrets_on,
    signed_in,
)

pytestmark = pytest.mark.usefixtures("clock")


def gets_in(user, code):
    client = signed_in(user)
    client.post("/sign-in/code/", {"code": code})
    return is_in(client)


def test_the_password_alone_opens_nothing(staff):
    administrator = staff("administrator")
    key, _ = enrol(administrator)
    first = password_step(administrator, next="/protocols/")
    client = first.client
    assert first.url == "/sign-in/code/"
    for path in ("/", "/admin/", "/admin/login/", "/account/", "/account/second-factor/"):
        assert "?next=" in client.get(path).url
    client.post("/admin/login/", {"username": administrator.username, "password": PASSWORD})
    assert client.get("/api/v1/rulebook/").status_code == 401
    assert secrets_on(client.get("/sign-in/code/")) == []
    assert client.post("/sign-in/code/", {"code": app_code(key, 30)}).url == "/protocols/"
    assert client.get("/api/v1/rulebook/").status_code == 200


def test_a_code_works_once_and_only_about_now(taker, clock):
    key, _ = enrol(taker)
    assert not gets_in(taker, app_code(key))
    clock.shift(timedelta(minutes=5))
    assert not gets_in(taker, app_code(key, -90))
    assert not gets_in(taker, "１２３４５６")
    assert gets_in(taker, app_code(key, -30))
    assert gets_in(taker, app_code(key))
    assert not gets_in(taker, app_code(key))


def test_a_recovery_code_works_once_even_with_another_secret_key(taker, settings):
    key, recovery = enrol(taker)
    settings.SECRET_KEY = "the first was lost"
    assert not gets_in(taker, app_code(key, 30))
    assert gets_in(taker, recovery[0].upper())
    assert not gets_in(taker, recovery[0])
    assert codes(taker).count("recovery_code_used") == 1


def test_a_required_factor_is_set_up_before_the_first_page(taker):
    require_second_factor("call_taker")
    client = signed_in(taker)
    (key,) = secrets_on(client.get("/sign-in/code/"))
    assert "This code is wrong" in client.post("/sign-in/code/", {"code": "x"}).text
    assert not is_in(client)
    assert len(secrets_on(client.post("/sign-in/code/", {"code": app_code(key)}))) == 10
    assert is_in(client)


@pytest.mark.parametrize("change", ["late", "password", "deactivated"])
def test_a_half_made_sign_in_lapses(taker, clock, change):
    key, _ = enrol(taker)
    client = signed_in(taker)
    clock.shift(timedelta(minutes=11 if change == "late" else 1))
    password = "another long password" if change == "password" else ""
    update_user(None, taker, {"is_active": change != "deactivated"}, password)
    assert client.post("/sign-in/code/", {"code": app_code(key)}).url == "/sign-in/"
    assert "_auth_user_id" not in client.session


def test_a_new_requirement_cuts_no_call_but_closes_the_admin(taker, staff, url):
    update_user(None, taker, {"roles": ["call_taker", "administrator"]})
    room, office = signed_in(taker), signed_in(staff("administrator"))
    require_second_factor("administrator")
    assert room.post(url + "notes/", {"text": "x"}, "application/json").status_code == 201
    assert "Set up a second factor" in room.post("/cases/new/", follow=True).text
    for path in (
        "/admin/",
        f"/staff/{taker.pk}/",
        "/audit/retention/",
        "/api/v1/protocol-versions/",
    ):
        assert room.get(path).url == "/account/second-factor/"
    assert "now requires a second factor" in office.get("/admin/", follow=True).text
    assert not is_in(office)


def test_adding_takes_the_password_and_changing_takes_a_code(taker):
    client = signed_in(taker)
    (key,) = secrets_on(client.get("/account/second-factor/"))
    client.post("/account/second-factor/", {"password": "wrong", "code": app_code(key)})
    assert not SecondFactor.objects.exists()
    _, old = enrol(taker)
    client.post("/account/", {"action": "factor", "remove": "", "code": "wrong"})
    new = secrets_on(client.post("/account/", {"action": "factor", "code": old[0]}))
    assert not gets_in(taker, old[1])
    client.post("/account/", {"action": "factor", "remove": "", "code": new[0]})
    assert is_in(signed_in(taker))


def test_an_administrator_or_the_command_removes_a_lost_factor(taker, staff):
    administrator = staff("administrator")
    client = signed_in(administrator)
    for user in (taker, administrator):
        enrol(user)
        client.post(f"/staff/{user.pk}/", {"reset": ""})
    assert is_in(signed_in(taker))
    assert not is_in(signed_in(administrator))
    call_command("reset_sign_in", administrator.username)
    assert is_in(signed_in(administrator))
    with pytest.raises(CommandError, match="no user named nobody"):
        call_command("reset_sign_in", "nobody")


def test_no_secret_is_stored_as_it_is(taker):
    key, recovery = enrol(taker)
    assert gets_in(taker, recovery[0])
    rows = [*Event.objects.filter(subject=taker.audit_subject), *User.history.filter(id=taker.pk)]
    stored = serializers.serialize("json", [*rows, SecondFactor.objects.get()])
    key = key.replace(" ", "")
    for secret in (key, base64.b32decode(key).hex(), PASSWORD, *recovery):
        assert secret not in stored
        assert secret.replace("-", "") not in stored
    assert list(verify.faults_of(taker.audit_subject)) == []
