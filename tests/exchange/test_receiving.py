import json
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from audit.models import Event
from dispatch.actions import cases, merges
from dispatch.models import Case
from dispatch.room import board
from reporting.exchange.models import HeldMessage
from reporting.exchange.tasks import forget_held

from .conftest import RECEIVE
from .messages import (
    AT,
    CASE,
    THEM,
    inner,
    new_case,
    note,
    person,
    unit_status,
    update,
    valid,
    wrap,
)

OTHER = "fr.health.samu980"


def notes(case):
    return "\n".join(case.notes.values_list("text", flat=True))


def test_a_partners_case_calls_the_room_until_it_is_seen(fr, client):
    samu, text = fr.partner(), json.dumps(wrap(new_case("P3")), indent=3)
    answer = samu.api.post(RECEIVE, text, content_type="application/json")
    case = Case.objects.get(reference=answer.json()["reference"])
    assert (answer.status_code, case.level) == (201, "P3")
    assert case.decisions.get().decided_by == samu.account
    assert not case.liaisons.filter(told_at=None), "the SAMU knows of its own case"
    assert (fr.flags(case), fr.row(case).group) == (["New from SAMU 99"], 0)
    client.force_login(fr.dispatcher)
    assert "New from SAMU 99" in client.get("/notices/").text
    (kept,) = fr.api.get(f"/api/v1/cases/{case}/hub-sante/messages/").json()["results"]
    assert kept["text"] == text
    assert "createCaseHealth" in client.get(case.get_absolute_url()).text

    fr.take(update(medicalNote=[note("<b>Vomit</b>")]), samu.api)
    fr.do(case, "hub-sante/seen", up_to=kept["id"])
    assert fr.flags(case) == ["New from SAMU 99"], "the update was not on the screen"
    fr.do(case, "hub-sante/seen", up_to=case.hub_messages.last().pk)
    fr.take(unit_status("ARRIVEE"), samu.api)
    assert (fr.flags(case), fr.row(case).group) == (["From SAMU 99"], 2)
    desk = client.get(f"/cases/{case}/desk/").text
    assert "V9 · On scene" in desk
    assert "&lt;b&gt;Vomit" in desk


def test_only_a_person_lowers_a_level(fr):
    case = fr.take(new_case("P2"))
    fr.do(case, "decisions", level="P0")
    assert fr.take(update("P1"), minute=1).level == "P0"
    assert "P1 proposed" in fr.flags(case)
    fr.do(case, "hub-sante/priority", level="P1", accepted=False)
    assert fr.take(update("P1"), minute=2).level == "P0"
    assert "P1 proposed" not in fr.flags(case)

    fr.take(update("P3"), minute=3)
    stale = {"level": "P1", "accepted": True}
    assert fr.api.post(f"/api/v1/cases/{case}/hub-sante/priority/", stale).status_code == 409
    fr.do(case, "hub-sante/priority", level="P3", accepted=True)
    assert (case.level, case.decisions.last().decided_by) == ("P3", fr.dispatcher)


def test_a_new_priority_raises_the_level_and_a_repeated_one_does_not(fr):
    case = fr.take(new_case("P1"))
    fr.do(case, "decisions", level="P3", reason="Seen by a doctor")
    fr.do(case, "close", outcome="advice")
    assert fr.take(update("P1"), minute=1).level == "P3"
    case = fr.take(update("P0"), minute=2)
    assert (case.level, case.is_open) == ("P0", True)


def test_a_priority_settles_no_triage_that_calls_for_more_but_raises_a_decided_level(fr):
    case = fr.take(new_case("NR"))
    fr.do(case, "answers", facts={"breathing": "severe"})
    assert fr.take(update("P2"), minute=1).level is None
    fr.do(case, "decisions", level="P3", reason="Breathes well now")
    assert fr.take(update("P1"), minute=2).level == "P1"


def test_a_case_that_was_attached_to_another_passes_on_its_news(fr):
    ours, theirs = cases.open_case(fr.dispatcher), fr.take(new_case("P2"))
    merges.attach(fr.dispatcher, theirs, ours)
    assert not fr.take(update("P0"), minute=1).is_open
    assert (fr.row(ours).case.level, fr.flags(ours)) == ("P0", [f"New from {THEM}"])


def test_what_was_entered_here_stands_and_what_does_not_fit_becomes_a_note(fr):
    case = fr.take(new_case())
    cases.update_case(fr.dispatcher, case, {"address": "4 bis, au fond de la cour"})
    patients = [person(1, "Odile", "61"), person(2, "Z" * 150, "P999Y")]
    long = [note("x" * 6000 + "end")]
    case = fr.take(new_case(address="9 rue Neuve", patient=patients, medicalNote=long), minute=1)
    assert case.address == "4 bis, au fond de la cour"
    assert [p.facts.get("age") for p in case.patients.all()] == ["P61Y", None]
    for kept in ("Address: 9 rue Neuve", "Z" * 150, "P999Y", "xend"):
        assert kept in notes(case)


def test_a_further_alert_is_a_further_call_and_a_cancellation_closes_nothing(fr):
    body = new_case()["createCaseHealth"]
    contact = {"channel": "PERSONNE", "type": "TEL", "detail": "+33639980032"}
    said = {
        "location": body["location"] | {"locID": "1", "country": "FR"},
        "qualification": {"whatsHappen": {"code": "C02.10.00", "label": "Noyade"}},
    }
    taker = {"organization": THEM, "controlRoom": "CTA"}
    first = body["initialAlert"] | said | {"id": "1", "reporting": "STANDARD", "callTaker": taker}
    alert = first | {"id": "2", "caller": {"callerContact": contact}}
    rescue = said | {"caseId": CASE, "creation": AT, "referenceVersion": "1"}
    rescue |= {"initialAlert": first, "newAlert": [alert]}
    valid(wrap({"createCase": rescue}))
    fr.take({"createCase": rescue})
    fr.take({"createCase": rescue}, minute=1)
    case = fr.take(new_case(), kind="Cancel")
    assert [call.phone for call in case.calls.all()] == ["+33639980031", "+33639980032"]
    assert case.is_open
    fr.take(new_case(), kind="Cancel", minute=5)
    assert notes(case).count("The sender cancels its RS-EDA") == 2


def test_a_bad_message_gets_an_error_that_names_the_field_and_changes_nothing(fr):
    used = wrap(new_case())
    fr.api.post(RECEIVE, used)
    before = Event.objects.count()
    misspelt = {"details": {"priorty": "P0"}}
    for envelope, field, code in [
        (wrap(update("P0"), dateTimeExpires="2026-01-01T10:00:00Z"), "dateTimeExpires", 400),
        (wrap(update("P7")), "qualification.details.priority", 300),
        (wrap(update(qualification=misspelt)), "details.priorty", 300),
        (wrap(update("P0", caseId="a" * 150 + "!")), "caseId", 300),
        (wrap(new_case(creation="2026-03-01T09:00:00Z")), "creation", 300),
        (wrap(new_case(creation="2026-02-30T09:00:00+01:00")), "creation", 300),
        (wrap(new_case(location=None)), "location", 300),
        (wrap(update(patient=[person(1, "A", "old")])), "patient.0.detail.age", 300),
        (wrap(update(medicalNote=[note("a\x00")])), "medicalNote.0.freetext", 300),
        (wrap(update(medicalNote=[note("a\ud800")])), "medicalNote.0.freetext", 300),
        (wrap(update(**{"\ud800": 1})), "createCaseHealthUpdate", 300),
        (wrap(update(location={"city": {"name": "Ailleurs"}})), "location.city", 300),
        (wrap(update(qualification={"details": {"priority": None}})), "priority", 300),
        (wrap(new_case(qualification={"origin": "18"})), "qualification.origin", 300),
        (wrap(unit_status("LOST")), "state.status", 300),
        (wrap({"geoPositionsUpdate": {}}), "geoPositionsUpdate", 300),
        (wrap(update("P0"), distributionID=used["distributionID"]), "distributionID", 300),
        (wrap(update("P0"), content=[]), "content", 300),
        (new_case(), "createCaseHealth", 300),
        ('{"senderID": 1,\n', "line 2", 102),
        ("[" * 100_000, "JSON", 102),
        ("", "line 1", 102),
    ]:
        text = envelope if isinstance(envelope, str) else json.dumps(envelope)
        answer = fr.api.post(RECEIVE, text, content_type="application/json")
        error = valid(answer.json()["ack"])["error"]
        assert (answer.status_code, error["errorCode"]["statusCode"]) == (400, code), field
        assert field in error["errorCause"]
    assert (Event.objects.count(), HeldMessage.objects.count()) == (before, 0)


def test_a_repeat_is_acknowledged_even_once_it_has_expired(fr, clock):
    envelope = wrap(new_case())
    reference, events = fr.api.post(RECEIVE, envelope).json()["reference"], Event.objects.count()
    clock.shift(timedelta(hours=2))
    assert fr.api.post(RECEIVE, envelope).json()["reference"] == reference
    assert Event.objects.count() == events


def test_an_exercise_opens_and_changes_no_case(fr, client):
    real, hidden = fr.take(new_case("P3")), wrap(new_case("P0", caseId=f"{THEM}.DR2"))
    inner(hidden)["status"] = "System"
    for envelope in (wrap(update("P0"), status="Exercise"), hidden):
        answer = fr.api.post(RECEIVE, envelope).json()
        assert (answer["reference"], valid(answer["ack"])["status"]) == (None, "Exercise")
    assert [(case, case.level) for case in Case.objects.all()] == [(real, "P3")]
    client.force_login(fr.dispatcher)
    assert client.get("/exchange/").text.count(">Exercise<") == 2


def test_an_update_with_no_case_calls_the_room_and_is_forgotten_in_a_week(fr, client, clock):
    client.force_login(fr.dispatcher)
    assert fr.take(update("P0")) is None
    assert "no case" not in client.get("/notices/").text
    clock.shift(timedelta(minutes=2))
    assert "Messages with no case" in client.get("/notices/").text
    client.post(f"/exchange/held/{HeldMessage.objects.get().pk}/seen/")
    assert "no case" not in client.get("/notices/").text
    forget_held()
    assert HeldMessage.objects.exists()
    clock.shift(timedelta(days=7))
    forget_held()
    assert not HeldMessage.objects.exists()


def test_a_partner_speaks_only_for_itself_and_only_of_its_own_cases(fr):
    samu, other = fr.partner(), fr.partner("SAMU 98", OTHER, endpoint="https://127.0.0.1/")
    assert fr.take(update("P0"), other.api, sender=OTHER) is None
    case = fr.take(new_case("P3"), samu.api)
    assert (case.level, HeldMessage.objects.get().state) == ("P3", "refused")

    ours = cases.open_case(fr.dispatcher)
    our_id = inner(fr.api.get(f"/api/v1/cases/{ours}/hub-sante/").json())["createCaseHealth"]
    for envelope, field in [
        (wrap(update("P0")), "senderID"),
        (wrap(update("P0"), senderID=OTHER), "sender.URI"),
        (wrap(update("P0"), sender=OTHER), "caseId"),
        (wrap(new_case("P0"), sender=OTHER), "caseId"),
        (wrap(update("P0", caseId=our_id["caseId"]), sender=OTHER), "caseId"),
    ]:
        answer = other.api.post(RECEIVE, envelope)
        assert (answer.status_code, answer.json()["reference"]) == (403, None)
        assert field in valid(answer.json()["ack"])["error"]["errorCause"]
    assert not Case.objects.filter(level="P0")

    fr.do(case, "hub-sante/share", partner=other.pk)
    assert fr.take(update("P0"), other.api, sender=OTHER).level == "P0"
    for path in ("protocols/", f"cases/{case}/hub-sante/", "exchange/partners/"):
        assert samu.api.get(f"/api/v1/{path}").status_code == 403


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_is_imported_by_hand(fr, client, encoding):
    client.force_login(fr.dispatcher)
    text = json.dumps(wrap(new_case()), ensure_ascii=False, indent=1).replace("\n", "\r\n")
    page = client.post("/exchange/", {"file": SimpleUploadedFile("m.json", text.encode(encoding))})
    if encoding == "cp1252":
        assert "Save the file as UTF-8" in page.text
        assert not Case.objects.exists()
    else:
        case = Case.objects.get(shared__hub_id=CASE)
        assert (case.municipality, case.reference in page.text) == ("Brévanne", True)
        assert client.get(f"/exchange/messages/{case.hub_messages.get().pk}/").text == text


def test_a_centre_with_other_levels_takes_the_case_undecided(api):
    case = Case.objects.get(reference=api.post(RECEIVE, wrap(new_case())).json()["reference"])
    assert (case.level, case.address) == (None, "4 rue des Glycines-Rousses")


def test_the_boards_queries_do_not_grow_with_its_shared_cases(fr):
    samu = fr.partner(endpoint="https://127.0.0.1/")

    def queries_with(*numbers):
        for number in numbers:
            case = fr.take(new_case(caseId=f"{THEM}.DR{number}"))
            fr.do(case, "hub-sante/share", partner=samu.pk)
        with CaptureQueriesContext(connection) as captured:
            assert all(len(row.flags) == 2 for row in board.board(fr.centre.pk)["rows"])
        return len(captured)

    assert queries_with(1) == queries_with(2, 3, 4)


def test_a_position_that_was_corrected_here_stands_and_the_senders_is_noted(fr):
    case = fr.take(new_case())
    cases.update_case(fr.dispatcher, case, {"latitude": 46.25, "longitude": 5.25})
    point = {"coord": {"lat": 47.5, "lon": 6.5, "precision": "ADRESSE"}}
    location = {"geometry": {"datetime": "2026-03-01T10:05:00+01:00", "point": point}}
    case = fr.take(new_case(location=location), minute=1)
    assert (case.position, "Position: 47.5, 6.5" in notes(case)) == ((46.25, 5.25), True)


def test_a_date_of_birth_in_the_future_is_noted_and_the_rest_is_taken(fr, clock):
    odile = person(1, "Odile", "P60Y")
    odile["identity"]["strictFeatures"]["birthDate"] = "2026-07-02"
    case = fr.take(new_case(patient=[odile]))
    patient = case.patients.get()
    assert (patient.given_name, patient.birth_date, patient.facts["age"]) == ("Odile", None, "P60Y")
    assert "2026-07-02" in notes(case)


def test_accepting_a_lower_priority_raises_no_patient_who_is_below_it(fr):
    case = fr.take(new_case("P0", patient=[person(1, "Odile", "P60Y"), person(2, "Rose", "P3Y")]))
    fr.do(case, "decisions", level="P3", patient=2)
    fr.take(update("P1"), minute=1)
    fr.do(case, "hub-sante/priority", level="P1", accepted=True)
    assert [patient.level for patient in case.patients.all()] == ["P1", "P3"]


def test_a_bad_message_that_a_partner_sends_again_is_listed_once(fr):
    samu, envelope = fr.partner(), wrap(update("P7"))
    assert [samu.api.post(RECEIVE, envelope).status_code for _try in range(2)] == [400, 400]
    assert HeldMessage.objects.get().state == "refused"


def test_a_partners_role_is_not_enough_without_a_partner_service(api_as):
    assert api_as("partner").post(RECEIVE, wrap(new_case())).status_code == 403
    assert not Case.objects.exists()
