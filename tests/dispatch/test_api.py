import re
from datetime import UTC, datetime

import pytest
import time_machine
from django.db import connection

from dispatch.actions import cases
from dispatch.models import Case

CHEST_PAIN = {"protocols": ["011"], "facts": {"pain": 8}}


def codes(api, url):
    return [event["code"] for event in api.get(url + "timeline/").data["results"]]


def test_a_call_from_first_ring_to_audited_decision(api):
    opened = api.post("/api/v1/cases/", {})
    assert opened.status_code == 201
    assert re.fullmatch(r"AAA-\d{6}-\d{4}", opened.data["reference"])
    url = f"/api/v1/cases/{opened.data['reference']}/"

    assert api.post(url + "answers/", {"protocols": ["011"]}).data["level"] is None
    result = api.post(url + "answers/", {"facts": {"pain": 8}}).data
    assert (result["level"], result["resources"]) == ("2", ["smur", "ambulance"])
    assert api.get(url + "answers/").data == result

    decision = api.post(url + "decisions/", {"level": "2"})
    assert decision.status_code == 201
    assert decision.data["proposed_level"] == "2"
    assert decision.json()["answers"] == CHEST_PAIN | {"rows": {}, "unknown": []}
    assert decision.data["versions"] == {"000": 1, "011": 1, "NET": 1}

    timeline = api.get(url + "timeline/").json()
    assert timeline["next"] is None
    assert [event["code"] for event in timeline["results"]] == [
        "case.opened",
        "answers.recorded",
        "answers.recorded",
        "decision.recorded",
    ]
    assert {event["actor"] for event in timeline["results"]} == {"AAA.call_taker"}


def test_references_and_times_are_in_the_centres_zone(api):
    with time_machine.travel(datetime(2026, 7, 1, 22, 30, tzinfo=UTC), tick=False):
        opened = api.post("/api/v1/cases/", {}).data
    assert opened["reference"].startswith("AAA-260702-")
    assert opened["opened_at"] == "2026-07-02T00:30:00+02:00"


@time_machine.travel(datetime(2026, 7, 1, 12, tzinfo=UTC))
def test_references_stay_unique_past_ten_thousand_a_day(taker):
    first = cases.open_case(taker)
    connection.cursor().execute(
        "SELECT nextval('dispatch_reference') FROM generate_series(1, 9999)"
    )
    assert cases.open_case(taker).reference.startswith(first.reference[:11] + "1")


def test_help_can_be_sent_with_nothing_known(api, url):
    decision = api.post(url + "decisions/", {"level": "1"}).data
    assert (decision["proposed_level"], decision["resources"]) == (None, ["smur", "ambulance"])


def test_raising_takes_no_reason_and_lowering_takes_one(api, url):
    api.post(url + "answers/", CHEST_PAIN)
    refused = api.post(url + "decisions/", {"level": "3", "reason": "  "})
    assert (refused.status_code, list(refused.data)) == (400, ["reason"])
    assert api.post(url + "decisions/", {"level": "1"}).status_code == 201
    assert api.post(url + "decisions/", {"level": "2"}).status_code == 400
    lowered = api.post(url + "decisions/", {"level": "5", "reason": "Doctor on scene"}).data
    assert [lowered[name] for name in ("level", "proposed_level", "previous_level")] == list("521")
    assert [decision["level"] for decision in api.get(url + "decisions/").data["results"]] == [
        "1",
        "5",
    ]


def test_a_decision_on_a_stale_proposal_is_not_saved(api, url):
    api.post(url + "answers/", CHEST_PAIN)
    stale = {"reason": "Any", "seen": {"proposed_level": "3"}}
    refused = api.post(url + "decisions/", stale | {"level": "3"})
    assert (refused.status_code, refused.data["code"]) == (409, "proposal_changed")
    assert refused.data["current"]["proposed_level"] == "2"
    assert "decision.recorded" not in codes(api, url)
    assert api.post(url + "decisions/", stale | {"level": "2"}).status_code == 201


@pytest.mark.parametrize(
    ("shown", "level", "status"),
    [(None, "1", 201), ("3", "1", 201), ("5", "3", 409), (None, "5", 409), ("1", "1", 409)],
)
def test_a_changed_proposal_does_not_hold_up_a_level_above_both(api, url, shown, level, status):
    api.post(url + "answers/", CHEST_PAIN)
    body = {"level": level, "reason": "Any", "seen": {"proposed_level": shown}}
    assert api.post(url + "decisions/", body).status_code == status


def test_a_colleagues_more_urgent_decision_is_not_lowered_unseen(api, url):
    api.post(url + "decisions/", {"level": "3"})
    unaware = {"reason": "Any", "seen": {"previous_level": None}}
    assert api.post(url + "decisions/", unaware | {"level": "5"}).status_code == 409
    assert api.post(url + "decisions/", unaware | {"level": "1"}).status_code == 201


def test_a_gp_level_in_a_protocol_kept_from_gps_is_saved_with_a_warning(api, url):
    api.post(url + "answers/", {"protocols": ["024"]})
    (warning,) = api.post(url + "decisions/", {"level": "6"}).data["warnings"]
    assert "Protocol 024" in warning
    assert api.post(url + "decisions/", {"level": "5"}).data["warnings"] == []


def test_each_patient_is_triaged_apart_and_the_case_takes_the_most_urgent_level(api, url):
    assert api.post(url + "patients/", {}).data["number"] == 2
    api.post(url + "answers/", {"patient": 2, "facts": {"circulation": "arrest"}})
    assert api.get(url + "answers/").data["level"] is None
    api.post(url + "decisions/", {"patient": 2, "level": "1"})
    api.post(url + "decisions/", {"level": "7"})
    case = api.get(url).data
    assert (case["level"], [patient["level"] for patient in case["patients"]]) == ("1", ["7", "1"])


@pytest.mark.parametrize(
    ("route", "method", "first", "second", "name", "unknown"),
    [
        ("", "patch", {"address": "A"}, {"address": "B"}, "address", ""),
        ("calls/1/", "patch", {"phone": "A"}, {"phone": "B"}, "phone", ""),
        ("patients/1/", "patch", {"given_name": "A"}, {"given_name": "B"}, "given_name", ""),
        ("answers/", "post", {"facts": {"pain": 8}}, {"facts": {"pain": 2}}, "facts.pain", None),
    ],
)
def test_a_value_is_not_replaced_unseen(api, url, route, method, first, second, name, unknown):
    send = getattr(api, method)
    assert send(url + route, first | {"seen": {name: unknown}}).status_code == 200
    assert send(url + route, first | {"seen": {name: unknown}}).status_code == 200
    refused = send(url + route, second | {"seen": {name: unknown}})
    assert refused.status_code == 409
    assert send(url + route, second | {"seen": refused.data["current"]}).status_code == 200
    assert len(codes(api, url)) == 3


def test_null_takes_an_answer_back(api, url):
    api.post(url + "answers/", CHEST_PAIN | {"rows": {"011.shock": True}})
    result = api.post(url + "answers/", {"facts": {"pain": None}, "rows": {"011.shock": None}}).data
    assert (result["level"], result["facts"], result["rows"]) == (None, {}, {})


@pytest.mark.parametrize(
    ("typed", "e164"),
    [
        ("0470 00 00 01", "+32470000001"),
        ("0470.00.00.01", "+32470000001"),
        ("02/000.00.01", "+3220000001"),
        ("0033 6 39 98 00 01", "+33639980001"),
        ("0470 00", ""),
        ("withheld, ask the neighbour", ""),
    ],
)
def test_a_phone_number_is_kept_as_typed_and_read_where_it_can_be(api, url, typed, e164):
    call = api.post(url + "calls/", {"phone": typed, "line": "1733", "relation": "family"}).data
    assert (call["number"], call["phone"], call["phone_e164"]) == (2, typed, e164)


@time_machine.travel(datetime(2026, 3, 10, 12, tzinfo=UTC))
def test_a_date_of_birth_gives_the_age_unless_one_was_entered(api):
    url = f"/api/v1/cases/{api.post('/api/v1/cases/', {}).data['reference']}/"

    def age_after(born):
        return api.patch(url + "patients/1/", {"birth_date": born}).data["facts"].get("age")

    assert age_after("11/03/2012") == "P13Y"
    assert age_after("2012-03-10") == "P14Y"
    assert age_after("01.01.2026") == "P2M"
    assert age_after("18/02/2026") == "P20D"
    assert age_after("") is None
    api.post(url + "answers/", {"facts": {"age": "50"}})
    assert age_after("01/01/2000") == "P50Y"


def test_requalifying_changes_the_protocol_and_keeps_the_facts_and_the_decision(api, url):
    api.post(url + "answers/", CHEST_PAIN | {"rows": {"011.shock": True}})
    api.post(url + "decisions/", {"level": "1"})
    assert api.post(url + "requalify/", {"protocols": ["002"]}).status_code == 400
    result = api.post(url + "requalify/", {"protocols": ["002"], "reason": "A fight"}).data
    assert (result["protocols"], result["facts"], result["level"]) == (["002"], {"pain": 8}, "3")
    assert api.get(url).data["level"] == "1"
    assert codes(api, url)[-1] == "case.requalified"


def test_a_closed_case_takes_only_notes_until_it_is_reopened(api, url):
    assert api.post(url + "reopen/", {"reason": "Any"}).status_code == 409
    assert list(api.post(url + "close/", {"outcome": "other"}).data) == ["outcome_note"]
    assert api.post(url + "close/", {"outcome": "advice"}).data["state"] == "closed"
    for route, body in (("answers/", CHEST_PAIN), ("decisions/", {"level": "1"})):
        assert api.post(url + route, body).data["code"] == "case_closed"
    assert api.post(url + "notes/", {"text": "Afterwards"}).status_code == 201
    reopened = api.post(url + "reopen/", {"reason": "Called again"}).data
    assert (reopened["state"], reopened["outcome"], reopened["closed_at"]) == ("open", "", None)
    assert api.post(url + "answers/", CHEST_PAIN).status_code == 200


def test_a_case_that_has_moved_on_is_not_closed_from_a_stale_view(api, url):
    revision = api.get(url).data["revision"]
    api.post(url + "answers/", {"facts": {"circulation": "arrest"}})
    assert api.post(url + "close/", {"outcome": "advice", "revision": revision}).status_code == 409


def test_the_start_of_a_card_goes_on_the_record(api, url):
    started = api.post(url + "cards/", {"card": "cpr"}).data
    assert api.get(url + "cards/").data["results"] == [started]
    assert codes(api, url)[-1] == "card.started"


def test_a_repeated_request_has_one_effect(api, url):
    def post(body):
        return api.post(url + "notes/", body, headers={"Idempotency-Key": "k"})

    assert post({"text": ""}).status_code == 400
    first, again = post({"text": "Once"}), post({"text": "Once"})
    assert (again.status_code, again.json()) == (201, first.json())
    assert post({"text": "Another"}).data["code"] == "key_reused"
    assert codes(api, url).count("note.added") == 1


def test_a_page_left_open_does_not_write_in_the_next_users_name(client, staff, url):
    client.force_login(staff("doctor"))

    def post(name):
        return client.post(
            url + "notes/", {"text": "x"}, "application/json", headers={"X-Vigie-User": name}
        )

    assert post("AAA.call_taker").status_code == 401
    assert post("AAA.doctor").status_code == 201


def test_lists_are_paged(api, taker):
    for _ in range(101):
        cases.open_case(taker)
    first = api.get("/api/v1/cases/").data
    second = api.get(first["next"]).data
    assert (len(first["results"]), second["next"]) == (100, None)
    listed = [case["reference"] for case in first["results"] + second["results"]]
    assert listed == list(Case.objects.order_by("-pk").values_list("reference", flat=True))
