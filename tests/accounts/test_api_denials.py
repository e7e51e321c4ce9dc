"""A page gives up on a write only if it is `forbidden`. Signing in again mends the others."""

from rest_framework.test import APIClient

NOTE = {"text": "Chest pain"}
FORBIDDEN = {"code": "forbidden", "detail": "Your role does not allow this."}


def post_note(client, url, **options):
    return client.post(url + "notes/", NOTE, content_type="application/json", **options)


def test_a_role_that_lacks_the_permission_is_forbidden(client, api_as, staff, url):
    client.force_login(staff("protocol_editor"))
    for sender in (client, api_as("protocol_editor")):
        response = post_note(sender, url)
        assert (response.status_code, response.json()) == (403, FORBIDDEN)


def test_a_partner_is_forbidden_outside_its_routes(api_as, url):
    response = post_note(api_as("partner"), url)
    assert (response.status_code, response.json()["code"]) == (403, "forbidden")


def test_a_failed_csrf_check_has_no_code(taker, url):
    client = APIClient(enforce_csrf_checks=True)
    client.force_login(taker)
    response = post_note(client, url)
    assert (response.status_code, list(response.json())) == (403, ["detail"])


def test_a_signed_out_page_gets_no_code(client, url):
    response = post_note(client, url)
    assert (response.status_code, list(response.json())) == (401, ["detail"])


def test_another_persons_page_gets_no_code(client, staff, taker, url):
    client.force_login(staff("protocol_editor"))
    response = post_note(client, url, headers={"X-Vigie-User": taker.username})
    assert (response.status_code, list(response.json())) == (401, ["detail"])
