from datetime import timedelta

import pytest
from django.utils import timezone

from audit import trail, verify
from audit.conflicts import Conflict
from dispatch import tasks
from dispatch.actions import callbacks, cases, people, telephone, triage


def codes(case):
    return [event.code for event in trail.events(case.audit_subject)]


@pytest.fixture
def callback(clock, taker, case):
    return callbacks.schedule(taker, case, timezone.now() + timedelta(minutes=5), "News")


def test_a_callback_is_due_by_the_clock_with_no_worker(clock, api, url, case, rows):
    people.update_call(case.opened_by, case, 1, {"phone": "0470 00 00 01"})
    made = api.post(url + "callbacks/", {"due_at": "2026-07-01T12:05", "reason": "News"}).data
    assert (made["state"], made["owner"]) == ("scheduled", "AAA.call_taker")
    assert made["phone"] == "0470 00 00 01"
    clock.shift(301)
    assert api.get(url + "callbacks/").data["results"][0]["state"] == "due"
    assert (rows()[case].callback_due, rows()[case].group) == (True, 0)


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"reason": "x"}, "due_at"),
        ({"reason": "x", "due_at": "tomorrow"}, "due_at"),
        ({"reason": "x", "due_at": "9999-12-31T23:00Z"}, "due_at"),
        ({"reason": "x", "due_at": "2206-07-01T12:05Z"}, "due_at"),
        ({"reason": " ", "minutes": 1}, "reason"),
        ({"reason": "x", "minutes": 1, "queue": "nowhere"}, "queue"),
        ({"reason": "x", "minutes": 1, "call": 2}, "call"),
    ],
)
def test_a_bad_callback_is_refused_by_field(api, url, body, field):
    answer = api.post(url + "callbacks/", body)
    assert (answer.status_code, list(answer.data)) == (400, [field])


def test_the_sweep_records_it_due_then_escalates_it_each_once(clock, case, callback):
    for seconds, due, late in ((295, 0, 0), (10, 1, 0), (590, 1, 0), (10, 1, 1), (3600, 1, 1)):
        clock.shift(seconds)
        tasks.sweep()
        callbacks.advance(callback)
        assert (codes(case).count("callback.due"), case.alerts.count()) == (due, late)
    assert case.callbacks.get().escalated_at
    assert list(verify.faults()) == []


def test_no_answer_is_retried_and_the_third_escalates(clock, taker, case, callback):
    for expected_alerts in (0, 0, 1, 1):
        clock.shift(600)
        callback = callbacks.log_attempt(taker, callback, "no_answer")
        assert round((callback.due_at - timezone.now()).total_seconds(), -1) == 120
        assert (callback.state, case.alerts.count()) == ("scheduled", expected_alerts)
    assert callbacks.log_attempt(taker, callback, "reached", "All well").state == "done"
    assert callback.attempts.count() == 5


def test_a_stale_timer_does_nothing_to_a_settled_callback(clock, staff, taker, case, callback):
    clock.shift(3600)
    callbacks.log_attempt(taker, callback, "reached")
    before = codes(case)
    callbacks.advance(callback)
    assert codes(case) == before
    with pytest.raises(Conflict, match="already settled"):
        callbacks.log_attempt(staff("doctor"), callback, "no_answer")


def test_a_case_cannot_be_closed_until_its_callback_is_settled(api, url, callback):
    assert api.post(url + "close/", {"outcome": "advice"}).data["code"] == "callback_pending"
    cancel = f"{url}callbacks/{callback.pk}/cancel/"
    assert api.post(cancel, {}).status_code == 400
    assert api.post(cancel, {"reason": "She rang herself"}).data["state"] == "cancelled"
    assert api.post(url + "close/", {"outcome": "advice"}).status_code == 200


def test_two_people_cannot_both_take_a_callback(staff, taker, callback):
    callbacks.reassign(taker, callback, queue="doctors")
    assert callbacks.reassign(staff("doctor"), callback, seen={"owner": ""}).queue is None
    with pytest.raises(Conflict):
        callbacks.reassign(staff("supervisor"), callback, seen={"owner": ""})


def test_an_uncooperative_caller_is_called_back_once(clock, taker, case):
    triage.record_answers(taker, case, {"facts": {"caller_cooperative": False}})
    decision = triage.decide(taker, case, "5")
    triage.decide(taker, case, "3")
    callback = case.callbacks.get()
    assert (callback.origin, callback.owner) == ("protocol", taker)
    assert callback.due_at - decision.decided_at == timedelta(minutes=5)
    callbacks.log_attempt(taker, callback, "reached")
    triage.decide(taker, case, "2")
    assert case.callbacks.count() == 1
    people.add_call(taker, case, {})
    triage.decide(taker, case, "2")
    assert case.callbacks.count() == 2


def test_a_call_that_drops_while_ringing_is_the_whole_rooms_to_return(api, api_as, client, staff):
    telephone = api_as("telephone")
    body = {"phone": "+32470000001", "line": "unknown", "owner": "nobody"}
    reference = telephone.post("/api/v1/ringing/", body).data["reference"]
    url = f"/api/v1/cases/{reference}/"
    assert telephone.get(url).status_code == 403
    client.force_login(staff("doctor"))
    assert "Ringing +32470000001" in client.get("/notices/").text
    for reporter in (telephone, api):
        assert reporter.post(url + "calls/1/dropped/", {}).status_code == 201
    (callback,) = api.get(url + "callbacks/").data["results"]
    assert (callback["state"], callback["owner"]) == ("due", None)
    assert callback["phone"] == "+32470000001"
    notices = client.get("/notices/").text
    assert ("Ringing" in notices, "Callback due" in notices) == (False, True)


def test_one_timer_that_fails_holds_up_no_other(clock, monkeypatch, taker, callback):
    other = cases.open_case(taker)
    callbacks.schedule(taker, other, callback.due_at + timedelta(seconds=1), "News")
    advance = callbacks.advance
    monkeypatch.setattr(callbacks, "advance", lambda c: 1 / 0 if c == callback else advance(c))
    clock.shift(400)
    with pytest.raises(ZeroDivisionError):
        tasks.sweep()
    assert "callback.due" in codes(other)


def test_two_patients_of_one_uncooperative_caller_share_a_callback(taker, case):
    people.add_patient(taker, case, {})
    for patient in (1, 2):
        triage.record_answers(taker, case, {"facts": {"caller_cooperative": False}}, patient)
        assert "callback" in triage.decide(taker, case, "5", patient=patient).actions
    assert case.callbacks.count() == 1


def test_taking_a_callback_that_is_already_yours_changes_nothing(taker, case, callback):
    assert callbacks.reassign(taker, callback, seen={"owner": ""}).owner == taker
    assert "callback.reassigned" not in codes(case)


def test_a_drop_reported_after_the_case_was_closed_reopens_it(staff, taker, case, rows):
    cases.close_case(taker, case, "false_call")
    assert telephone.drop_call(staff("telephone"), case).owner == taker
    assert (rows()[case].case.is_open, rows()[case].callback_due) == (True, True)


@pytest.mark.parametrize(("line", "kept"), [("1733", "1733"), ("999", "")])
def test_a_ringing_call_keeps_its_line_if_the_rulebook_has_it(staff, line, kept):
    assert telephone.announce(staff("telephone"), {}, {"line": line}).calls.get().line == kept
