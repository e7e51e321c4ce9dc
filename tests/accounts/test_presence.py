from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from audit import trail

from .signing_in import PAGE, is_in, password_step, signed_in


@pytest.fixture
def for_hours(clock):
    """Do something every 40 minutes. The centre allows 60 without activity."""

    def repeat(hours, action):
        for _ in range(hours * 3 // 2):
            action()
            clock.shift(timedelta(minutes=40))

    return repeat


def test_background_polls_are_not_activity(for_hours, taker):
    client = signed_in(taker)
    for_hours(2, lambda: [client.get(path) for path in ("/notices/", "/session/")])
    assert client.get("/api/v1/cases/").status_code == 401
    assert "after a time without activity" in client.get("/sign-in/").text
    last = trail.events(taker.audit_subject).last()
    assert (last.code, last.data["cause"]) == ("user.signed_out", "idle")


def test_a_new_call_pressed_too_late_leads_back_to_a_page(clock, taker):
    client = signed_in(taker)
    clock.shift(timedelta(hours=2))
    assert client.post("/cases/new/").url == "/sign-in/?next=/cases/new/"
    assert password_step(taker, client=client, next="/cases/new/").url == "/"
    assert password_step(taker, next="word").url == "/"


def test_pages_and_typing_are_activity(for_hours, taker):
    client = signed_in(taker)
    for_hours(2, lambda: client.get("/account/", headers=PAGE))
    for_hours(2, lambda: client.post("/session/"))
    assert is_in(client)


@pytest.mark.parametrize(
    ("role", "path", "stays"),
    [
        ("dispatcher", "/board/state/", True),
        ("doctor", "/queue/state/", True),
        ("crew", "/crew/state/", True),
        ("medical_director", "/board/state/", False),
    ],
)
def test_someone_on_watch_stays(for_hours, staff, role, path, stays):
    client = signed_in(staff(role))
    for_hours(4, lambda: client.get(path))
    assert is_in(client) == stays


def test_a_console_holds_for_weeks_but_only_while_its_case_is_open(
    for_hours, clock, case, api, url
):
    client, state = signed_in(case.opened_by), f"/cases/{case.reference}/console/state/"
    query = {"revision": case.revision}
    for _ in range(33):
        assert client.get(state, query).status_code == 204
        clock.shift(timedelta(hours=11))
    assert api.post(url + "close/", {"outcome": "false_call"}).status_code == 200
    for_hours(2, lambda: client.get(state))
    assert not is_in(client)


def test_a_board_outlasts_an_outage_but_not_being_closed(clock, staff):
    cut_off, closed = signed_in(staff("dispatcher")), signed_in(staff("supervisor"))
    for client in (cut_off, closed):
        client.get("/board/", headers=PAGE)
        client.get("/board/state/")
    clock.shift(timedelta(hours=3))
    assert cut_off.get("/notices/").status_code == 200
    assert closed.get("/board/", headers=PAGE).status_code == 302


def test_a_crew_on_a_mission_stays_with_its_tablet_off(clock, staff, api, url, unit):
    engaged, resting = signed_in(staff("crew")), signed_in(staff("crew", "BBB"))
    assert api.post(url + "engagements/", {"unit": unit("A1")}).status_code == 201
    clock.shift(timedelta(hours=30))
    assert engaged.get("/crew/", headers=PAGE).status_code == 200
    assert resting.get("/crew/", headers=PAGE).status_code == 302


def test_only_an_office_session_ends_after_a_day(for_hours, staff, taker):
    office, room = signed_in(staff("administrator")), signed_in(taker)
    for_hours(24, lambda: [client.post("/session/") for client in (office, room)])
    assert (is_in(office), is_in(room)) == (False, True)


def test_a_poll_costs_no_query_more_but_once_a_minute(clock, case, settings):
    client, state = signed_in(case.opened_by), f"/cases/{case.reference}/console/state/"

    def queries(client):
        with CaptureQueriesContext(connection) as captured:
            client.get(state, {"revision": case.revision})
        return len(captured)

    queries(client)
    usual = queries(client)
    clock.shift(timedelta(seconds=61))
    assert queries(client) > usual == queries(client)
    settings.MIDDLEWARE = [name for name in settings.MIDDLEWARE if "Presence" not in name]
    assert queries(signed_in(case.opened_by)) == usual


def test_a_late_poll_leaves_the_cookie_of_a_new_sign_in_alone(client, db):
    client.cookies["sessionid"] = "that-of-the-session-before"
    assert "sessionid" not in client.get("/notices/").cookies
