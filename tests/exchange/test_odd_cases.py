"""What is rare but valid is taken in, sent on whole, and never passes in silence."""

from datetime import timedelta

from django.core.exceptions import ValidationError

from dispatch.actions import cases, merges, people
from reporting.exchange.actions import applying
from reporting.exchange.actions.partners import save_partner
from reporting.exchange.composing import Composer
from reporting.exchange.models import Cursor, HeldMessage
from reporting.exchange.tasks import deliver, forget_held
from tests import factories

from .conftest import RECEIVE, connect
from .messages import AT, THEM, new_case, note, person, unit_status, update, valid, wrap
from .test_receiving import notes
from .test_sending import downloaded, shared_with, states


def test_impossible_values_in_a_valid_message_lose_no_case(fr):
    patient = person(1, "Odile", "P60Y")
    patient["identity"]["strictFeatures"]["birthDate"] = "1966-00-00"
    coord = {"lat": 6_600_000, "lon": 700_000, "precision": "RUE"}
    place = {
        "geometry": {"datetime": AT, "point": {"coord": coord}},
        "city": {"name": "q\u0301" * 80},
    }
    decision = {"creation": AT, "operator": {"role": "ARM"}, "decisionType": "INTER"}
    body = new_case(
        patient=[patient],
        location=place,
        decision=[decision | {"patientId": "samu.patient.2"}],
        medicalNote=[note("Sans date") | {"creation": "1900-01-01T12:00:00+01:00"}],
    )
    valid(wrap(body))
    case = fr.take(body)
    assert (case.level, case.position, case.patients.get().birth_date) == ("P1", None, None)
    for kept in ("1966-00-00", "6600000", "samu.patient.2"):
        assert kept in notes(case)
    sent = valid(downloaded(fr.api, case))["createCaseHealth"]
    assert "1900-01-01T11:00:00+00:00" in [entry["creation"] for entry in sent["medicalNote"]]


def test_an_update_that_the_case_cannot_take_holds_up_no_case(fr, monkeypatch):
    def refuse(self, remark):
        raise ValidationError({"text": "No."})

    monkeypatch.setattr(applying.Update, "_note", refuse)
    fr.take(update(freetext="Early"))
    assert fr.take(new_case(medicalNote=[])).level == "P1"
    assert HeldMessage.objects.get().cause == "text: No."
    answer = fr.api.post(RECEIVE, wrap(update(freetext="Late"))).json()
    assert valid(answer["ack"])["error"]["errorCause"] == "text: No."


def test_a_partner_may_build_its_identifiers_on_ours_and_change_the_reason(fr):
    case = cases.open_case(fr.dispatcher, {"complaint": "Malaise"})
    samu = fr.partner(endpoint="https://127.0.0.1/")
    fr.do(case, "hub-sante/share", partner=samu.pk)
    people.update_patient(fr.dispatcher, case, 1, {"given_name": "Marc"})
    case_id = case.shared.hub_id
    local = case_id.rpartition(".")[2]
    patient = person(1, "Odile", "P60Y") | {"patientId": f"{THEM}.patient.{local}.1"}
    ids = {"medicalNoteId": f"{THEM}.medicalNote.{local}.1", "patientId": patient["patientId"]}
    body = new_case(caseId=case_id, patient=[patient], medicalNote=[note("En arrêt") | ids])
    assert fr.take(body, samu.api).complaint == "Malaise"
    assert [one.name for one in case.patients.all()] == ["Marc", "Odile Verchère"]
    assert "Patient 2 · En arrêt" in notes(case)
    assert "Douleur thoracique" in notes(case)


def test_a_unit_stood_down_and_a_case_ended_or_resumed_call_the_room(fr):
    case = fr.take(new_case())
    ended, resumed = (update(qualification={"details": {"status": s}}) for s in ("ACHEVE", "ACTIF"))
    for minute, body in enumerate([unit_status("ANNULE"), ended, resumed], 1):
        fr.do(case, "hub-sante/seen", up_to=case.hub_messages.last().pk)
        fr.take(body, minute=minute)
        assert f"New from {THEM}" in fr.flags(case)


def test_nothing_is_sent_of_a_patient_who_was_detached(fr):
    case, other = cases.open_case(fr.dispatcher), cases.open_case(fr.dispatcher)
    merges.attach(fr.dispatcher, other, case, merges.NEW_PATIENT)
    doctor = connect(factories.token(factories.user(fr.centre, "doctor")))
    advice = {"kind": "advice", "text": "Repos", "diagnoses": "R53", "patient": 2}
    assert doctor.post(f"/api/v1/cases/{case}/regulations/", advice).status_code == 201
    merges.undo(fr.dispatcher, other, "Another street")
    body = valid(downloaded(fr.api, case))["createCaseHealth"]
    assert (len(body["patient"]), "decision" in body, "Repos" in str(body)) == (1, False, False)


def test_the_room_learns_of_what_is_not_being_sent(fr, endpoints, monkeypatch, client):
    case = cases.open_case(fr.dispatcher)
    partner = shared_with(fr, case, endpoints().start())
    deliver()
    with monkeypatch.context() as broken:
        broken.setattr(Composer, "_changing", lambda self: 1 / 0)
        fr.do(case, "notes", text="One")
        deliver()
        deliver()
    assert (states(case), fr.flags(case)) == (
        ["acknowledged", "failed"],
        ["Undelivered to SAMU 99"],
    )
    client.force_login(fr.dispatcher)
    assert "could not be written" in client.get(case.get_absolute_url()).text
    fr.do(case, "hub-sante/share", partner=partner.pk)
    deliver()
    assert fr.flags(case) == []

    save_partner(fr.admin, {"is_active": False}, "", partner.pk)
    fr.do(case, "notes", text="Two")
    deliver()
    assert fr.flags(case) == ["Undelivered to SAMU 99"]


def test_a_refusal_after_the_sharing_stopped_can_be_cleared(fr, endpoints, client):
    case, endpoint = cases.open_case(fr.dispatcher), endpoints().start()
    partner = shared_with(fr, case, endpoint)
    deliver()
    fr.do(case, "hub-sante/stop", partner=partner.pk)
    refusal = {"distributionID": endpoint.got[0]["distributionID"], "refused": True}
    fr.take({"reference": refusal}, partner.api, kind="Ack")
    client.force_login(fr.dispatcher)
    assert "Stop sending to SAMU 99" in client.get(f"/cases/{case}/desk/").text
    fr.do(case, "hub-sante/stop", partner=partner.pk)
    assert states(case) == ["withdrawn"]


def test_a_long_closed_case_leaves_the_sweep_until_it_is_reopened(fr, endpoints, clock):
    case, endpoint = cases.open_case(fr.dispatcher), endpoints().start()
    shared_with(fr, case, endpoint)
    cases.close_case(fr.dispatcher, case, "advice")
    deliver()
    clock.shift(timedelta(days=8))
    forget_held()
    deliver()
    assert (len(endpoint.got), Cursor.objects.count()) == (2, 0)
    cases.reopen_case(fr.dispatcher, case, "Called again")
    deliver()
    assert endpoint.bodies()[2:] == ["createCaseHealth"]
