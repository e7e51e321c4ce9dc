"""Work that waited on a phone for the network. The case opens at noon."""

from datetime import timedelta

import pytest
from django.utils import timezone

from audit import trail
from audit.models import Failover
from dispatch.actions import engagements, fleet, people
from dispatch.models import Unit
from reporting.paperwork.actions import forms

from .samples import BILAN, REFUSAL, SIGNATURES, reading

WAIT = timedelta(minutes=40)


def minutes_ago(moment):
    return (timezone.now() - moment) // timedelta(minutes=1)


@pytest.fixture
def late(api_as):
    def send(url, body, seconds=str(WAIT.seconds)):
        return api_as("crew").post(url, body, headers={"X-Vigie-Waited": seconds})

    return send


@pytest.fixture
def sign_late(late, form_url):
    def send(kind, values):
        body = {"seen": {"unit": "none"} | values if kind == "bilan" else values}
        return late(f"{form_url(kind)}sign/", body | {"signatures": SIGNATURES})

    return send


def test_a_refusal_keeps_both_times_and_its_callback_runs_from_the_first(
    sign_late, case, printed, client, taker, clock
):
    clock.shift(timedelta(hours=1))
    assert sign_late("refusal", REFUSAL).status_code == 200
    form = case.forms.get()
    assert [minutes_ago(form.signed_at), minutes_ago(form.received_at)] == [40, 0]
    words = "Recorded on 01/07/2026 12:20. There was no network: received on 01/07/2026 13:00."
    assert words in printed("refusal")
    assert case.callbacks.get().due_at == form.signed_at + timedelta(hours=1)
    client.force_login(taker)
    page = client.get(case.get_absolute_url()).text
    assert "Done with no network at" in page
    assert "12:20:00" in page


@pytest.mark.parametrize(
    ("kind", "meanwhile", "obstacle"),
    [("bilan", {"drunk": "yes"}, "bilan"), ("refusal", {"impaired": "yes"}, "disputed")],
)
def test_what_the_room_found_meanwhile_still_guards_a_refusal(
    kind, meanwhile, obstacle, sign_late, taker, patient, case
):
    forms.fill(taker, patient, kind, meanwhile)
    sign_late("refusal", REFUSAL)
    refusal = case.refusals.get()
    assert (refusal.accepted, refusal.obstacles) == (False, [obstacle])
    assert refusal.form.signatures == SIGNATURES
    assert case.handovers.get().queue.role == "doctor"
    assert case.callbacks.get().is_due


def test_waiting_skips_no_rule_of_a_refusal(sign_late, late, form_url, case):
    assert "risks" in sign_late("refusal", REFUSAL | {"risks": None}).data
    assert "care_needed" in sign_late("refusal", REFUSAL | {"care_needed": "no"}).data
    assert "signatures.patient" in late(f"{form_url('refusal')}sign/", {"seen": REFUSAL}).data
    assert not case.forms.exists()
    sign_late("refusal", REFUSAL | {"birth_date": "2010-01-01"})
    assert case.refusals.get().obstacles == ["minor"]


@pytest.mark.parametrize("signed", [False, True])
def test_what_the_room_entered_by_radio_is_not_lost(signed, sign_late, taker, patient, printed):
    forms.fill(
        taker, patient, "bilan", BILAN | {"allergies": "Latex", "drunk": "yes", "unit": "none"}
    )
    if signed:
        forms.sign(taker, patient, "bilan")
    answer = sign_late("bilan", BILAN).data
    assert (answer["version"], answer["values"]["allergies"]) == (1 + signed, "Latex")
    text = printed("bilan")
    for words in ("Someone else had entered meanwhile", "intoxicated: Yes", "⚠ ALLERGIES Latex"):
        assert words in text
    assert sign_late("refusal", REFUSAL).data["verdict"]["facts"]["obstacles"] == ["bilan"]


def test_a_rule_about_a_finished_journey_is_printed_and_loses_no_bilan(
    sign_late, hospital, printed
):
    journey = {"outcome": "transported", "hospital": hospital("Near"), "chosen_by": "commune"}
    journey |= {"changed": "no", "position": "lying"}
    journey |= dict.fromkeys(("wish", "escort", "load_reason"), "none")
    assert sign_late("bilan", BILAN | journey).status_code == 200
    assert "this rule was not met This commune has no priority department" in printed("bilan")


def test_a_status_keeps_its_time_even_if_the_room_has_moved_on(late, case, taker, url, clock):
    engagement = case.engagements.get()
    route = f"{url}engagements/{engagement.pk}/status/"
    clock.shift(timedelta(hours=1))
    assert late(route, {"status": "en_route", "at": "2001-01-01T00:00Z"}).status_code == 200
    assert minutes_ago(case.engagements.get().since) == 40
    engagements.set_status(taker, engagement, "transporting")
    assert late(route, {"status": "on_scene"}).status_code == 200
    event = trail.events(case.audit_subject).last()
    assert (event.code, event.data["pressed"]) == ("unit.status_overtaken", "on_scene")
    assert "done_at" in event.data
    engagement = case.engagements.get()
    assert (engagement.status, minutes_ago(engagement.on_scene_at)) == ("transporting", 40)


def test_a_clock_that_jumped_signs_nothing_before_its_case(late, form_url, case):
    body = {"seen": REFUSAL, "signatures": SIGNATURES}
    late(f"{form_url('refusal')}sign/", body, seconds="90000")
    assert case.forms.get().signed_at == case.opened_at


@pytest.mark.parametrize("seconds", ["-1", "soon", "1" * 8, "1.5"])
def test_a_wait_that_cannot_be_read(seconds, late, form_url):
    response = late(f"{form_url('bilan')}sign/", {}, seconds)
    assert (response.status_code, list(response.json())) == (400, ["X-Vigie-Waited"])


@pytest.mark.parametrize(
    ("meanwhile", "obstacle"),
    [(reading(9, gcs=11), "bilan"), ({"birth_date": "2012-01-01"}, "bilan_minor")],
)
def test_what_the_room_entered_outlasts_two_late_versions(
    meanwhile, obstacle, sign_late, late, form_url, taker, patient
):
    forms.fill(taker, patient, "bilan", meanwhile | {"allergies": "Iode"})
    sign_late("bilan", BILAN | {"allergies": "Latex"})
    late(f"{form_url('bilan')}versions/", {"reason": "Address"})
    second = sign_late("bilan", BILAN | {"allergies": "Latex", "address": "Elsewhere"}).data
    assert (second["version"], second["values"]["allergies"]) == (2, "Latex, Iode")
    assert sign_late("refusal", REFUSAL).data["verdict"]["facts"]["obstacles"] == [obstacle]


def test_an_obstacle_that_only_the_phone_saw_reaches_the_doctor(late, form_url, case):
    assert late(f"{form_url('refusal')}sign/", {"seen": {}, "obstacles": ["x"]}).status_code == 400
    late(f"{form_url('refusal')}sign/", {"seen": {}, "obstacles": ["bilan"]})
    assert "drunkenness" in case.handovers.get().note


def test_it_is_still_taken_after_a_change_of_crew(late, form_url, case, centre, unit, clock):
    # The fleet was made today, so it has no history yet on this test's clock.
    fleet.save_entry(None, centre, Unit, {"name": "Renamed"}, pk := unit("A1"))
    clock.shift(timedelta(hours=1))
    fleet.save_entry(None, centre, Unit, {"crew": []}, pk)
    clock.shift(timedelta(minutes=10))
    url, body = f"{form_url('refusal')}sign/", {"seen": REFUSAL, "signatures": SIGNATURES}
    # Done after leaving the unit, then before the unit was sent.
    assert [late(url, body, seconds).status_code for seconds in ("60", "7200")] == [404, 404]
    assert late(url, body).status_code == 200


@pytest.mark.parametrize(
    ("number", "minutes", "status"), [(2, 40, 409), (2, 10, 200), (1, 40, 200)]
)
def test_work_for_a_patient_whom_a_failover_lost_does_not_go_to_the_next(
    late, form_url, case, taker, clock, number, minutes, status
):
    clock.shift(timedelta(minutes=30))
    Failover.objects.create(timeline=2, noticed_at=timezone.now(), skipped_from={})
    clock.shift(timedelta(minutes=10))
    people.add_patient(taker, case, {})
    clock.shift(timedelta(minutes=20))
    url = form_url("refusal").replace("/patients/1/", f"/patients/{number}/")
    reply = late(f"{url}sign/", {"seen": REFUSAL, "signatures": SIGNATURES}, str(minutes * 60))
    assert reply.status_code == status
    assert case.forms.exists() == (status == 200)
    assert status == 200 or reply.json()["code"] == "patient_lost"
