from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from audit.conflicts import Conflict
from dispatch.actions import (
    alerts,
    callbacks,
    cases,
    engagements,
    handovers,
    people,
    records,
    referrals,
    standing_notes,
    telephone,
    triage,
    victims,
)
from dispatch.actions.fleet import save_entry
from dispatch.actions.tasks import add as add_task
from dispatch.models import Alert, Hospital, Station, Unit
from dispatch.tasks import sweep
from tests import factories

HOUR = 3600
SCRIPT = "<script>alert(1)</script>"


def test_cases_are_in_order_of_urgency_then_of_waiting(clock, taker, case, decided, unit, rows):
    gp, older, covered, newer, top = (decided(level) for level in "65151")
    for name in ("S1", "A1"):
        engagements.engage(taker, covered, unit(name))
    assert list(rows()) == [top, older, newer, case, covered, gp]
    assert [bool(row.alarm) for row in rows().values()] == [True, False, False, False, True, False]


@pytest.mark.parametrize(("level", "seconds"), [("1", 60), ("6", 2 * HOUR), ("7", 12 * HOUR)])
def test_an_overdue_case_rises_and_alerts_the_supervisor_once(
    clock, client, staff, case, decided, rows, level, seconds
):
    late = decided(level)
    clock.shift(seconds - 5)
    sweep()
    assert (rows()[late].overdue, late.alerts.count()) == (False, 0)
    clock.shift(10)
    assert (list(rows()), rows()[late].overdue) == ([late, case], True)
    sweep()
    sweep()
    alert = late.alerts.get()

    def notified(role):
        client.force_login(staff(role))
        return late.reference in client.get("/notices/").text

    assert (notified("supervisor"), notified("dispatcher")) == (True, False)
    alerts.acknowledge(staff("supervisor"), alert)
    sweep()
    assert (notified("supervisor"), rows()[late].overdue) == (False, True)


def test_a_case_found_quiet_is_looked_at_again_once_it_changes(clock, taker, decided):
    case = decided("7")
    sweep()
    triage.decide(taker, case, "1", at=timezone.now() - timedelta(seconds=61))
    sweep()
    assert case.alerts.get().kind == "not_sent"


def test_a_board_is_told_the_version_of_its_notices(client, staff, taker, case):
    client.force_login(staff("doctor"))

    def versions():
        own = client.get("/notices/")["X-Version"]
        return client.get("/board/state/?version=old")["X-Also"], f"notices {own}"

    before = versions()
    handovers.hand_over(taker, case, owner=staff("doctor").username)
    after = versions()
    assert before[0] == before[1] != after[0] == after[1]


def test_a_console_is_told_the_version_of_its_notices(client, staff, taker, case, monkeypatch):
    monkeypatch.setattr("dispatch.room.live.OLDEST_SECONDS", 60)
    client.force_login(staff("doctor"))
    handovers.hand_over(taker, case, owner=staff("doctor").username)
    own = client.get("/notices/")["X-Version"]
    state = f"/cases/{case.reference}/console/state/?revision="
    replies = [client.get(f"{state}0"), client.get(f"{state}{case.revision}")]
    url, console = f"/api/v1/cases/{case.reference}/answers/", {"X-Vigie-Console": "1"}
    replies += [client.post(url, {"facts": {"pain": 2}}, "application/json", headers=console)]
    assert [reply.status_code for reply in replies] == [200, 204, 200]
    assert {reply["X-Also"] for reply in replies} == {f"notices {own}"}

    monkeypatch.setattr("dispatch.room.notices.NOTICES", [lambda user: 1 / 0])
    reply = client.post(url, {"facts": {"pain": 3}}, "application/json", headers=console)
    assert (reply.status_code, "X-Also" in reply) == (200, False)


def test_every_late_case_is_found_when_they_are_read_a_few_at_a_time(clock, decided, monkeypatch):
    monkeypatch.setattr("dispatch.tasks.CASES_AT_ONCE", 2)
    late = [decided("1") for _ in range(3)]
    clock.shift(HOUR)
    sweep()
    assert [case.alerts.get().kind for case in late] == ["not_sent"] * 3


def test_deciding_again_does_not_put_a_deadline_back(clock, taker, decided, rows):
    case = decided("7")
    clock.shift(11 * HOUR)
    triage.decide(taker, case, "6")
    clock.shift(HOUR + 5)
    assert rows()[case].overdue


def test_a_gp_meets_the_deadline_by_arriving_not_by_being_sent(clock, taker, decided, unit, rows):
    case = decided("6")
    engagement = engagements.engage(taker, case, unit("G1"))
    clock.shift(2 * HOUR + 5)
    assert rows()[case].overdue
    engagements.set_status(taker, engagement, "on_scene")
    assert not rows()[case].overdue


def test_an_ambulance_does_not_hide_a_forgotten_smur_or_a_second_patient(
    clock, taker, decided, unit, rows
):
    case = decided("1")
    people.add_patient(taker, case, {})
    triage.decide(taker, case, "5", patient=2)
    engagements.engage(taker, case, unit("A1"))
    clock.shift(65)
    row = rows()[case]
    assert (row.cover.missing, row.overdue) == ({"smur": 1, "ambulance": 1}, True)


def test_a_case_is_its_senders_until_the_receiver_acknowledges(client, staff, taker, case, rows):
    doctor, dispatcher = staff("doctor"), staff("dispatcher")
    replaced = handovers.hand_over(taker, case, owner=dispatcher.username)
    handover = handovers.hand_over(taker, case, queue="doctors", note="Your view?")
    assert (rows()[case].holder, rows()[case].handover) == (taker, handover)
    client.force_login(doctor)
    assert "Doctors AAA" in client.get("/notices/").text
    with pytest.raises(Conflict, match="no longer waiting"):
        handovers.acknowledge(dispatcher, replaced)
    with pytest.raises(Conflict, match="handed to Doctors"):
        handovers.acknowledge(dispatcher, handover)
    handovers.acknowledge(doctor, handover)
    assert (rows()[case].holder, rows()[case].handover) == (doctor, None)


@pytest.mark.parametrize("owner", ["AAA.crew", "BBB.doctor", "nobody"])
def test_a_case_is_handed_only_within_the_room(api, url, owner):
    assert "works in this room" in api.post(url + "handovers/", {"owner": owner}).data["owner"][0]


def busy_case(taker, centre, name, text="x"):
    """A case with one of everything."""
    case = cases.open_case(taker, {"address": text, "complaint": text}, {"phone": text})
    station = Station.objects.filter(centre=centre).first()
    values = {"name": name, "kind": "ambulance", "station": station}
    values["crew"] = [centre.user_set.get(roles=["crew"]).pk]
    triage.record_answers(taker, case, {"facts": {"circulation": "arrest", "victims": 12}})
    triage.decide(taker, case, "1")
    triage.start_card(taker, case, "cpr")
    engagement = engagements.engage(taker, case, save_entry(None, centre, Unit, values).pk)
    cases.add_note(taker, case, text, danger=True)
    add_task(taker, case, "police")
    people.update_patient(taker, case, 1, {"family_name": name + "son", "given_name": "Ada"})
    standing_notes.write(taker, {"text": text, "family_name": name + "son", "given_name": "Ada"})
    records.update_record(centre.user_set.get(roles=["doctor"]), case, 1, {"allergies": text})
    victims.add_victims(taker, case, 2, "T1", "1")
    hospital = Hospital.objects.filter(centre=centre).first().pk
    victims.update_victim(taker, case, 2, {"hospital": hospital, "engagement": engagement.pk})
    post = factories.post(centre, name)
    referrals.refer(taker, case, "consultation", post.pk, hours=2, note=text)
    engagements.send_report(taker, engagement, text, "pit")
    engagements.arrange(taker, case, "smur", "stay", text)
    callback = callbacks.schedule(taker, case, timezone.now(), text)
    callbacks.log_attempt(taker, callback, "wrong_number", text)
    handovers.acknowledge(taker, handovers.hand_over(taker, case, taker.username))
    handovers.hand_over(taker, case, queue="doctors", note=text)
    return case


@pytest.mark.slow
def test_the_boards_queries_do_not_grow_with_its_cases(client, taker, centre):
    client.force_login(taker)

    def queries():
        with CaptureQueriesContext(connection) as captured:
            shown = client.get("/board/state/").text.count('class="case')
        return shown, len(captured)

    busy_case(taker, centre, "First")
    shown, few = queries()
    for number in range(15):
        busy_case(taker, centre, f"U{number}")
    now_shown, many = queries()
    assert now_shown == shown + 15
    assert many <= few


def test_an_unchanged_board_is_an_empty_answer(client, taker, case):
    client.force_login(taker)
    version = client.get("/board/state/")["X-Version"]
    assert client.get("/board/state/", {"version": version}).status_code == 204


@pytest.mark.parametrize("language", ["en", "nl"])
def test_every_page_of_the_room_renders_and_text_stays_text(client, staff, centre, language):
    case = busy_case(staff("supervisor"), centre, SCRIPT, SCRIPT)
    base = case.get_absolute_url()
    client.cookies["django_language"] = language
    pages = {
        "supervisor": ["/board/state/", base, base + "desk/", base + "console/state/"],
        "crew": ["/crew/state/", base],
    }
    for role, paths in pages.items():
        client.force_login(staff(role))
        for path in paths:
            response = client.get(path)
            text = str(response.json()["panels"]) if "console" in path else response.text
            assert ("&lt;script&gt;alert" in text, "<script>alert" in text) == (True, False), path


def test_answers_that_outgrow_a_decision_raise_the_case_and_alert(clock, taker, decided, rows):
    other, case = decided("3"), decided("6")
    triage.record_answers(taker, case, {"facts": {"circulation": "arrest"}})
    assert (list(rows()), rows()[case].outgrown) == ([case, other], "1")
    assert rows()[case].alarm
    clock.shift(65)
    sweep()
    assert [alert.kind for alert in case.alerts.all()] == ["not_decided"]
    triage.decide(taker, case, "6", "An expected death")
    triage.record_answers(taker, case, {"facts": {"pain": 0}})
    assert rows()[case].outgrown is None


def test_an_unanswered_call_rings_for_everyone_then_alerts(clock, api_as, client, staff):
    body = {"phone": None, "owner": "AAA.doctor", "latitude": 999, "longitude": 4}
    assert api_as("telephone").post("/api/v1/ringing/", body).status_code == 201
    seen = []
    for seconds in (15, 10, 20):
        clock.shift(seconds)
        sweep()
        client.force_login(staff("supervisor"))
        notices = client.get("/notices/").text
        seen.append(("Ringing" in notices, "is not answered" in notices))
    assert seen == [(False, False), (True, False), (True, True)]


@pytest.mark.parametrize("body", [{}, {"owner": "AAA.doctor", "queue": "doctors"}])
def test_a_case_is_handed_to_either_a_colleague_or_a_queue(api, url, case, body):
    refused = api.post(url + "handovers/", body)
    assert (refused.status_code, "a colleague or a queue" in refused.text) == (400, True)
    assert not case.handovers.exists()


def test_whoever_answers_a_ringing_call_first_has_it_and_the_next_is_told_who(staff, taker):
    case = telephone.announce(staff("telephone"), {}, {}, owner="AAA.doctor")
    ringing = case.handovers.get()
    first, again = (handovers.acknowledge(taker, ringing) for _press in range(2))
    assert again.acknowledged_at == first.acknowledged_at
    with pytest.raises(Conflict, match=f"{taker.full_name} has already taken"):
        handovers.acknowledge(staff("doctor"), ringing)
    assert case.calls.get().taken_by == taker


def test_a_case_closed_while_the_sweep_was_on_its_way_raises_no_alert(clock, taker, decided):
    case = decided("1")
    clock.shift(65)
    cases.close_case(taker, case, "cancelled")
    alerts.check_deadlines(case)
    assert not case.alerts.exists()


def test_an_alert_for_the_room_is_raised_once_and_taken_by_one_person(staff, taker, case, rows):
    for _report in range(2):
        alerts.alert_the_room(taker, case, Alert.Kind.HANDED_TO_US, "message 1", "From the SAMU")
    alert, first = case.alerts.get(), staff("dispatcher")
    for actor in (first, staff("doctor")):
        assert alerts.acknowledge(actor, alert).acknowledged_by == first
    assert rows()[case].holder == first


def test_taking_a_case_from_a_colleague_also_takes_the_alert_that_it_is_ours(staff, taker, case):
    alerts.alert_the_room(taker, case, Alert.Kind.HANDED_TO_US, "message 1", "From the SAMU")
    handovers.acknowledge(staff("doctor"), handovers.hand_over(taker, case, queue="doctors"))
    assert case.alerts.get().acknowledged_by == staff("doctor")
