"""Units' positions, from crews and trackers."""

import re
from datetime import UTC, datetime, timedelta

import pytest

from audit.models import Event
from dispatch import nearest, tasks
from dispatch.actions import engagements, tracking
from dispatch.models import Unit, UnitPosition

URL = "/api/v1/osmand/"
# Beside the station South. A1 is based at North, 11 km away.
CASE = {"latitude": 50.001, "longitude": 4}
HERE = {"latitude": 50.0011, "longitude": 4}
# The `clock` fixture stands at 10:00:00 on that day.
A_MINUTE_AGO = datetime(2026, 7, 1, 9, 59, tzinfo=UTC)


@pytest.fixture
def token(staff, unit):
    return tracking.issue_token(staff("administrator"), Unit.objects.get(pk=unit("A1")))


@pytest.fixture
def report(api_as, unit):
    return lambda **body: api_as("crew").post(f"/api/v1/units/{unit('A1')}/position/", body)


def first(case):
    return next(c for c in nearest.candidates(case) if c.unit.kind == "ambulance").unit.name


def test_a_fresh_position_counts_and_a_stale_one_says_so(client, taker, report, decided, clock):
    case = decided("5", **CASE)
    assert first(case) == "A2 AAA"
    assert report(**HERE).json()["used"]
    assert first(case) == "A1 AAA"

    clock.shift(timedelta(minutes=4))
    assert first(case) == "A2 AAA"
    client.force_login(taker)
    assert "old, so its station counts" in client.get(f"/cases/{case.reference}/desk/").text


def test_only_a_position_that_was_used_enters_the_record(taker, report, decided, unit, clock):
    case, events = decided("5", **CASE), Event.objects.count()
    report(latitude=50.05, longitude=4)
    report(**HERE)
    assert (Event.objects.count(), UnitPosition.objects.count()) == (events, 1)
    engagement = engagements.engage(taker, case, unit("A1"))

    clock.shift(timedelta(minutes=31))
    tasks.tend_positions()
    assert not UnitPosition.objects.exists()
    engagement.refresh_from_db()
    assert engagement.journeys[0]["position"] == [50.0011, 4]
    assert engagement.journeys[0]["reported_at"].startswith("2026-07-01T10:00")


def test_a_crew_reports_only_for_its_own_unit_and_can_take_it_back(api_as, report, unit):
    crew = api_as("crew")
    assert crew.post(f"/api/v1/units/{unit('A2')}/position/", HERE).status_code == 404
    report(**HERE)
    assert crew.delete(f"/api/v1/units/{unit('A1')}/position/").status_code == 204
    assert not UnitPosition.objects.exists()


@pytest.mark.parametrize(
    "body",
    [
        {"latitude": 0, "longitude": 0},
        {"latitude": 51, "longitude": 4, "accuracy": 3000},
        {"latitude": 51, "longitude": 4, "at": "2026-07-01T09:58:00Z"},
    ],
)
def test_no_fix_a_vague_one_and_a_late_one_replace_nothing(report, clock, body):
    report(**HERE)
    assert not report(**body).json()["used"]
    assert UnitPosition.objects.get().latitude == 50.0011


def test_a_fast_clock_does_not_keep_a_position_fresh(report, clock):
    report(**HERE, at="2026-07-02T10:00:00Z")
    clock.shift(timedelta(minutes=4))
    assert not UnitPosition.objects.get().is_fresh


@pytest.mark.parametrize(
    "timestamp",
    [
        "1782899940",
        "1782899940000",
        "2026-07-01T09:59:00Z",
        "2026-07-01T11:59:00+02:00",
        "2026-07-01%2009:59:00",
    ],
)
def test_a_tracker_may_write_its_time_in_any_usual_way(client, token, clock, timestamp):
    query = f"?token={token}&id=123&lat=50.2&lon=4.1&accuracy=-1&timestamp={timestamp}"
    assert client.get(URL + query).status_code == 200
    last = UnitPosition.objects.get()
    assert (last.unit.name, last.position, last.taken_at) == ("A1 AAA", (50.2, 4.1), A_MINUTE_AGO)


def test_a_tracker_may_post_a_query_a_form_or_json(client, token):
    form, located = "application/x-www-form-urlencoded", UnitPosition.objects.get
    client.generic("POST", f"{URL}?id={token}&lat=50.1&lon=4")
    assert located().latitude == 50.1
    client.post(f"{URL}?token={token}", "id=x&lat=50.2&lon=4", content_type=form)
    assert located().latitude == 50.2
    body = {"device_id": "x", "location": {"coords": {"latitude": 50.3, "longitude": 4}}}
    client.post(URL, body, "application/json", headers={"Authorization": f"Bearer {token}"})
    assert located().latitude == 50.3


def test_a_bad_coordinate_is_named(client, token):
    response = client.get(f"{URL}?token={token}&lat=north&lon=4")
    assert (response.status_code, list(response.json())) == (400, ["lat"])


def test_a_devices_name_is_no_proof(client, token, unit):
    for name in ("A1 AAA", unit("A1"), ""):
        assert client.get(URL, {"id": name, "lat": 50, "lon": 4}).status_code == 401


def test_an_administrator_issues_and_revokes_a_token(client, staff, unit, token):
    client.force_login(staff("administrator"))
    page = f"/admin/dispatch/unit/{unit('A1')}/tracker/"
    (address,) = re.findall(r"http://\S+token=\w+", client.post(page, {"issue": "1"}).text)
    assert "token=" not in client.get(page).text
    assert client.get(f"{URL}?token={token}&lat=50&lon=4").status_code == 401
    assert client.get(f"{address}&lat=50&lon=4").status_code == 200
    client.post(page, {"revoke": "1"})
    assert client.get(f"{address}&lat=50&lon=4").status_code == 401


def test_with_no_position_a_unit_that_has_left_the_town_loses_its_lead(staff, decided, unit):
    case = decided("5", municipality="Sudville")
    assert first(case) == "A2 AAA"
    tracking.report_by_tracker(Unit.objects.get(pk=unit("A2")), 50.5, 4)
    assert first(case) == "A1 AAA"
