"""Positions from callers' phones (AML)."""

import base64
from datetime import timedelta
from urllib.parse import urlencode

import pytest
from django.utils import timezone

from dispatch import nearest, tasks
from dispatch.actions import caller_positions, cases, merges, people
from dispatch.models import IncomingPosition
from dispatch.whereabouts import latest_fixes
from reporting.oversight import ownership
from tests import factories
from tests.places.river import BERGE_12

URL, FORM = "/api/v1/aml/", "application/x-www-form-urlencoded"
CALL = {"phone": "0470 00 00 11"}
FIX = {
    "device_number": "+32470000011",
    "location_latitude": BERGE_12[0],
    "location_longitude": BERGE_12[1],
    "location_accuracy": 14.6,
    "location_source": "GPS",
}


@pytest.fixture
def token(staff):
    return factories.token(staff("telephone"))


@pytest.fixture
def send(client, token):
    def post(body=None, **changes):
        body = urlencode(FIX | changes) if body is None else body
        response = client.post(f"{URL}?token={token}", body, content_type=FORM)
        assert response.status_code == 200
        return response.json()

    return post


@pytest.fixture
def shown(client, taker):
    def read(case):
        client.force_login(taker)
        return " ".join(client.get(f"/cases/{case.reference}/console/place/").text.split())

    return read


def radii(case):
    return [fix.radius for _call, fix in latest_fixes(case)]


def test_a_position_that_comes_after_the_call_is_put_on_its_case(api, send, taker):
    case = cases.open_case(taker, call=CALL)
    assert send(location_floor="3")["used"]
    event = api.get(f"/api/v1/cases/{case.reference}/timeline/").json()["results"][-1]
    assert event["code"] == "caller.located"
    assert [line["new"] for line in event["words"]["lines"]][::2] == [
        "50.01808, 4.00168 ± 15\xa0m",
        "3",
    ]
    case.refresh_from_db()
    assert case.position is None, "The caller may not be with the patient."
    assert case.caller_positions.model in ownership.paths()


def test_a_position_that_comes_first_waits_for_the_number(api, send, taker, case):
    send()
    people.update_call(taker, case, 1, CALL)
    assert radii(case) == [15]
    rung = api.post("/api/v1/ringing/", CALL).json()
    assert radii(type(case).objects.get(reference=rung["reference"])) == [15]


def test_a_mistyped_number_does_not_leave_a_strangers_position(send, taker):
    send()
    case = cases.open_case(taker, call=CALL)
    people.update_call(taker, case, 1, {"phone": "0470 00 00 12"})
    assert radii(case) == []


def test_a_position_follows_its_call_into_the_case_that_it_is_attached_to(send, taker, case):
    send()
    merges.attach(taker, cases.open_case(taker, call=CALL), case)
    assert radii(case) == [15]


def test_a_position_is_not_given_to_a_much_later_call_or_to_another_centre(
    send, taker, staff, clock
):
    send()
    assert radii(cases.open_case(staff("call_taker", "BBB"), call=CALL)) == []
    clock.shift(timedelta(minutes=11))
    assert radii(cases.open_case(taker, call=CALL)) == []
    clock.shift(timedelta(minutes=20))
    tasks.tend_positions()
    assert not IncomingPosition.objects.exists()


def test_the_worker_passes_on_a_position_that_crossed_with_its_call(taker, staff):
    case = cases.open_case(taker, call=CALL)
    values = {"phone": "+32470000011", "latitude": 50, "longitude": 4, "radius": 9}
    caller_positions.receive(staff("telephone"), values | {"taken_at": timezone.now()})
    tasks.tend_positions()
    tasks.tend_positions()
    assert [fix.radius for fix in case.caller_positions.all()] == [9]


def test_a_vaguer_or_older_position_does_not_replace_a_precise_one(send, taker, clock):
    case, began = cases.open_case(taker, call=CALL), timezone.now().timestamp() * 1000
    clock.shift(60)
    send(location_time=began + 20_000)
    send(location_time=began + 30_000, location_accuracy=2000, location_latitude=50.02)
    send(location_time=began + 10_000, location_accuracy=8)
    assert radii(case) == [15]
    # But a phone that has moved is followed.
    send(location_time=began + 40_000, location_accuracy=100, location_latitude=50.05)
    assert radii(case) == [100]


@pytest.mark.parametrize(
    "changes",
    [
        {"location_latitude": 0, "location_longitude": 0},
        {"location_latitude": ""},
        {"location_latitude": "nan"},
        {"location_longitude": 400},
        {"device_number": ""},
    ],
)
def test_a_post_with_no_use_is_answered_2xx_and_not_believed(send, db, changes):
    assert send(**changes)["detail"]
    assert not IncomingPosition.objects.exists()


@pytest.mark.parametrize(
    "extra",
    [
        "",
        "&location_time=0&location_accuracy=0",
        "&location_time=99999999999999999999&location_accuracy=1e300&location_floor=%00",
    ],
)
def test_odd_fields_do_not_lose_the_position(send, taker, extra):
    case = cases.open_case(taker, call=CALL)
    send(f"device_number=+32470000011&location_latitude=+50,01&location_longitude=4{extra}")
    ((_call, fix),) = latest_fixes(case)
    assert fix.position == (50.01, 4)
    assert timezone.now() - fix.taken_at < timedelta(minutes=1)


def test_the_token_may_be_a_password_and_is_required(client, token):
    def status(password):
        basic = base64.b64encode(f"aml:{password}".encode()).decode()
        headers = {"Authorization": f"Basic {basic}"}
        return client.post(URL, urlencode(FIX), content_type=FORM, headers=headers).status_code

    assert (status(token), status("wrong")) == (200, 401)
    assert client.post(URL, urlencode(FIX), content_type=FORM).status_code == 401


def test_the_console_gives_the_radius_and_the_nearest_address(send, shown, taker, river_map):
    case = cases.open_case(taker, call=CALL)
    send()
    assert "± 15 m" in shown(case)
    assert "12 Rue de la Berge, 59001 Rivebourg" in shown(case)
    assert "data-clock" in shown(case)


@pytest.mark.parametrize(
    ("place", "radius", "warns"),
    [
        ({"address": "14 rue de la Berge"}, 15, False),
        # These are 8.5 km away. Nobody has taken the suggestion for the first.
        ({"address": "5 avenue des Mouettes"}, 15, True),
        ({"latitude": 50.0944, "longitude": 4}, 15, True),
        ({"latitude": 50.0944, "longitude": 4}, 5000, False),
    ],
)
def test_a_phone_far_from_the_address_is_a_warning(
    send, shown, taker, river_map, place, radius, warns
):
    case = cases.open_case(taker, place, CALL)
    send(location_accuracy=radius)
    assert ("The phone is 8.5 km from the address" in shown(case)) == warns


def test_a_phone_that_leaves_the_spot_where_the_case_was_placed_is_a_warning(
    send, shown, taker, rows, clock
):
    case = cases.open_case(taker, call=CALL)
    send()
    place = {"latitude": BERGE_12[0], "longitude": BERGE_12[1], "position_source": "phone"}
    cases.update_case(taker, case, place)
    assert not rows()[case].phone_is_far
    clock.shift(30)
    send(location_latitude=BERGE_12[0] + 0.018)
    assert "The phone is now 2.0 km from where the case was placed" in shown(case)
    assert rows()[case].phone_is_far


def test_units_are_timed_to_the_phone_while_nothing_else_is_known(client, taker, send, river_map):
    case = cases.open_case(taker, {}, CALL)
    send()
    north, south = (c for c in nearest.candidates(case) if c.unit.kind == "ambulance")
    assert north.seconds < south.seconds
    client.force_login(taker)
    desk = client.get(f"/cases/{case}/desk/").text
    assert "Times are to a presumed place: Position of the caller’s phone." in desk
