"""Against a real provider on loopback."""

from urllib.parse import parse_qs, urlsplit

import pytest
import requests
from django.test import Client

from accounts.actions import update_user
from accounts.models import User
from tests.demo import vigie

from .signing_in import app_code, codes, enrol, is_in, require_second_factor, signed_in

# The provider's own use of Authlib.
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


@pytest.fixture(scope="module")
def provider():
    from oidc_provider_mock import run_server_in_thread

    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("AUTHLIB_INSECURE_TRANSPORT", "1")
        with run_server_in_thread(require_nonce=True) as server:
            yield f"http://localhost:{server.server_port}"


@pytest.fixture(autouse=True)
def linked(provider, settings, taker):
    settings.OIDC_ISSUER, settings.OIDC_CLIENT_ID = provider, "vigie"
    settings.OIDC_CLIENT_SECRET = "shared with the provider"
    update_user(None, taker, {"oidc_subject": "4711"})


def way_back(client, subject="4711", next_url="/cases/", tamper=lambda url: url):
    there = client.get("/sign-in/oidc/", {"next": next_url}).url
    assert {"state", "nonce", "code_challenge"} <= parse_qs(urlsplit(there).query).keys()
    answer = requests.post(tamper(there), {"sub": subject}, allow_redirects=False, timeout=10)
    return answer.headers["Location"]


@pytest.mark.parametrize(("asked", "reached"), [("/cases/", "/cases/"), ("//elsewhere.test", "/")])
def test_a_linked_user_signs_in(client, taker, asked, reached):
    assert "/sign-in/oidc/" in client.get("/sign-in/").text
    assert client.get(way_back(client, next_url=asked)).url == reached
    assert client.get("/session/").text == taker.username
    assert codes(taker)[-1] == "signed_in"


def test_no_account_is_made_or_matched_by_name(client, staff):
    users, name = User.objects.count(), staff("supervisor").username
    assert f"this identifier: {name}" in client.get(way_back(client, name), follow=True).text
    assert (is_in(client), User.objects.count()) == (False, users)


@pytest.mark.parametrize("change", [{"is_active": False}, {"roles": ["partner"]}])
def test_deactivated_users_and_partners_stay_out(client, taker, change):
    update_user(None, taker, change)
    client.get(way_back(client))
    assert "_auth_user_id" not in client.session
    assert codes(taker)[-1] == "sign_in_failed"


def test_the_second_factor_is_still_asked_for(client, taker):
    key, _ = enrol(taker)
    require_second_factor("call_taker")
    assert client.get(way_back(client)).url == "/sign-in/code/"
    assert not is_in(client)
    assert client.post("/sign-in/code/", {"code": app_code(key, 30)}).url == "/cases/"


def test_an_answer_serves_once_and_in_one_browser(client):
    back, other = way_back(client), Client()
    assert "did not confirm" in other.get(back, follow=True).text
    client.get(back)
    client.post("/sign-out/")
    client.get(back)
    assert not is_in(client)


def test_a_token_for_another_sign_in_or_from_another_issuer_is_refused(client, settings):
    client.get(way_back(client, tamper=lambda url: url.replace("nonce=", "nonce=x")))
    assert not is_in(client)
    settings.OIDC_ISSUER += "/"
    client.get(way_back(client))
    assert not is_in(client)


def test_passwords_work_while_the_provider_does_not(client, settings, taker):
    settings.OIDC_ISSUER += "/gone"
    assert "does not answer" in client.get("/sign-in/oidc/", follow=True).text
    assert is_in(signed_in(taker))


def test_a_linked_user_needs_no_password_and_an_identity_has_one_user(staff):
    client = signed_in(staff("administrator"))
    new = {"username": "new", "full_name": "New", "roles": ["doctor"], "is_active": "on"}
    add = "/admin/accounts/user/add/"
    assert "already has this identifier" in client.post(add, new | {"oidc_subject": "4711"}).text
    client.post(add, new | {"oidc_subject": "4712"})
    assert not User.objects.get(oidc_subject="4712").has_usable_password()


def test_half_a_configuration_stops_the_start():
    done = vigie("verify_audit", VIGIE_OIDC_ISSUER="https://provider.test")
    assert (done.returncode, "VIGIE_OIDC_CLIENT_ID" in done.stderr) == (1, True)
