from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone

from accounts.models import RepeatableRequest, User
from accounts.tasks import forget_expired
from audit import trail, verify
from tests.factories import PASSWORD

NEW = {"username": "new", "full_name": "New One", "roles": ["doctor"], "is_active": "on"}


@pytest.fixture
def administrator(client, staff):
    client.force_login(staff("administrator"))
    return client


def test_a_new_user_joins_the_centre_and_can_sign_in(administrator, centre, staff):
    administrator.post("/admin/accounts/user/add/", NEW | {"new_password": PASSWORD})
    (event,) = trail.events("user:new")
    assert (event.code, event.actor) == ("user.created", staff("administrator"))
    assert PASSWORD not in str(event.data)
    assert User.objects.get(username="new").centre == centre
    administrator.logout()
    signed_in = administrator.post("/sign-in/", {"username": "new", "password": PASSWORD})
    assert signed_in.url == "/"


@pytest.mark.parametrize("password", ["", "short"])
def test_a_new_user_needs_a_sound_password(administrator, password):
    page = administrator.post("/admin/accounts/user/add/", NEW | {"new_password": password})
    assert list(page.context["adminform"].form.errors) == ["new_password"]


def test_a_change_of_role_is_an_event_and_deactivating_ends_access(administrator, taker, api):
    values = {"full_name": taker.full_name, "roles": ["crew"]}
    administrator.post(f"/admin/accounts/user/{taker.pk}/change/", values)
    changes = trail.events(taker.audit_subject).last().data["changes"]
    assert changes == {"roles": [["call_taker"], ["crew"]], "is_active": [True, False]}
    assert api.get("/api/v1/cases/").status_code == 401
    assert list(verify.faults()) == []


def test_the_last_administrator_cannot_step_down(administrator, staff):
    page = administrator.post(f"/admin/accounts/user/{staff('administrator').pk}/change/", NEW)
    assert "must keep one active administrator" in page.text


def test_the_centre_is_edited_with_a_real_time_zone(administrator, centre):
    values = {"name": "Renamed", "language": "en", "phone_region": "BE"}
    values |= {"callback_retry": 2, "callback_attempts": 3, "callback_grace": 10}
    values |= {"ring_seconds": 20, "idle_minutes": 45, "second_factor_roles": ["doctor"]}
    path = f"/admin/accounts/centre/{centre.pk}/change/"
    assert "Enter a time zone" in administrator.post(path, values | {"time_zone": "Mars"}).text
    administrator.post(path, values | {"time_zone": "Europe/Paris"})
    centre.refresh_from_db()
    assert (centre.name, centre.time_zone) == ("Renamed", "Europe/Paris")
    assert (centre.idle_minutes, centre.second_factor_roles) == (45, ["doctor"])


def test_old_idempotency_answers_are_forgotten(api):
    for key, days in (("old", 8), ("recent", 6)):
        with time_machine.travel(timezone.now() - timedelta(days=days)):
            api.post("/api/v1/cases/", {}, headers={"Idempotency-Key": key})
    forget_expired()
    assert [request.key for request in RepeatableRequest.objects.all()] == ["recent"]
