from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.test import Client

from accounts.models import Strike, User
from accounts.sign_in import attempts, origins
from tests.factories import PASSWORD

from .signing_in import app_code, codes, enrol, is_in, password_step, signed_in


def fail(user, times, **options):
    for _ in range(times):
        assert password_step(user, "wrong", **options).status_code == 200


def test_five_failures_lock_one_name_at_one_address_for_a_while(taker, staff, clock):
    at_work = signed_in(taker)
    fail(taker, 5)
    refused = password_step(taker)
    assert refused.status_code == 429
    assert "Wait 15 minutes" in refused.text
    assert codes(taker) == ["signed_in", *["sign_in_failed"] * 5, "locked"]
    assert is_in(at_work)
    assert is_in(signed_in(staff("dispatcher")))
    clock.shift(timedelta(minutes=15, seconds=1))
    assert is_in(signed_in(taker))


def test_a_success_clears_the_count(taker):
    for _ in range(2):
        fail(taker, 4)
        assert is_in(signed_in(taker))


def test_strangers_lock_out_only_strangers(taker, staff):
    workstation = signed_in(staff("dispatcher"))
    password_step(taker, address="192.0.2.200")
    for host in range(4):
        fail(taker, 5, address=f"192.0.2.{host}" if host else "127.0.0.1")
    assert password_step(taker, address="192.0.2.99").status_code == 429
    assert password_step(taker, address="192.0.2.200").status_code == 302
    assert password_step(taker, client=workstation).status_code == 302


def test_one_address_cannot_try_every_name(taker, monkeypatch, caplog):
    monkeypatch.setattr(attempts, "FOR_ONE_ADDRESS", 3)
    for number in range(3):
        fail(User(username=f"typed-here-{number}"), 1)
    assert password_step(taker).status_code == 429
    assert "typed-here" not in caplog.text + str(Strike.objects.values())


def test_a_name_that_does_not_exist_locks_the_same(db):
    fail(User(username="nobody"), 5)
    assert password_step(User(username="nobody")).status_code == 429


def test_guesses_still_being_checked_count(taker, rf):
    checked = []

    def guess():
        checked.append(1)
        return attempts.try_password(rf.get("/"), taker.username, guess)

    with pytest.raises(ValidationError):
        guess()
    assert len(checked) == 1 + 5


def test_codes_are_limited_wherever_they_come_from_until_unlocked(taker, staff):
    key, _ = enrol(taker)
    for host in range(6):
        client = password_step(taker, address=f"192.0.2.{host}").client
        code = app_code(key, 30) if host == 5 else "wrong"
        answer = client.post("/sign-in/code/", {"code": code})
    assert answer.status_code == 429
    administrator = signed_in(staff("administrator"))
    assert ">Locked<" in administrator.get("/admin/accounts/user/").text
    administrator.post(f"/staff/{taker.pk}/", {"unlock": ""})
    client.post("/sign-in/code/", {"code": code})
    assert is_in(client)
    assert codes(taker)[-3:] == ["locked", "unlocked", "signed_in"]


def test_the_password_form_is_no_place_to_guess(taker):
    client = signed_in(taker)
    for password in [*["wrong"] * 5, PASSWORD]:
        page = client.post("/account/", {"action": "password", "password": password})
    assert "Too many failed attempts" in page.text


def test_a_forged_workstation_mark_counts_for_nothing(taker):
    fail(taker, 5)
    client = Client()
    client.cookies[origins.COOKIE] = "made-up"
    assert password_step(taker, client=client).status_code == 429


@pytest.mark.parametrize(
    ("proxy", "forwarded", "address"),
    [
        (False, "192.0.2.1", "127.0.0.1"),
        (True, "192.0.2.9, 192.0.2.1", "192.0.2.1"),
        (True, "2001:db8::17", "2001:db8::/64"),
        (True, "::ffff:192.0.2.1", "192.0.2.1"),
        (True, "nonsense", "127.0.0.1"),
    ],
)
def test_a_forwarded_address_is_believed_only_behind_a_proxy(
    rf, settings, proxy, forwarded, address
):
    settings.BEHIND_PROXY = proxy
    assert origins.address(rf.get("/", headers={"X-Forwarded-For": forwarded})) == address
