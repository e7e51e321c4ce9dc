"""What a partner says that the room must not miss, and whom it says it about."""

import json
from datetime import date
from pathlib import Path

import pytest

from audit import verify
from dispatch.actions import cases, merges, people, triage
from dispatch.actions.fleet import save_entry
from dispatch.models import Commune

from .messages import THEM, US, new_case, person, update

INPUT = Path(__file__).parents[3] / "shared/cases/input"


def alerts(fr, case):
    found = fr.api.get(f"/api/v1/cases/{case.reference}/alerts/").json()["results"]
    return [alert for alert in found if not alert["acknowledged_at"]]


def care(level):
    return {"qualification": {"details": {"careLevel": level}}}


def page(client, fr, path):
    client.force_login(fr.dispatcher)
    return " ".join(client.get(path).text.split())


def test_a_case_handed_to_us_alerts_the_room_until_someone_takes_it(fr, client):
    api = fr.partner().api
    case = fr.take(new_case("P3"), api)
    fr.take(update(owner="fr.health.samu010"), api, minute=1)
    assert alerts(fr, case) == []
    cases.close_case(fr.dispatcher, case, "advice")
    for minute in (2, 3):
        fr.take(update(owner=US), api, minute=minute)
    fr.do(case, "hub-sante/seen", up_to=2**31)
    (alert,) = alerts(fr, case)
    assert (alert["kind"], case.is_open, fr.row(case).group) == ("handed_to_us", True, 0)
    assert "A partner has handed this case to us" in page(client, fr, "/notices/")
    closing = fr.api.post(f"/api/v1/cases/{case.reference}/close/", {"outcome": "advice"})
    assert closing.json()["code"] == "alert_pending"

    fr.do(case, f"alerts/{alert['id']}/acknowledge")
    assert (alerts(fr, case), fr.row(case).holder) == ([], fr.dispatcher)
    for minute, owner in ((4, THEM), (5, f"{US}.cta")):
        fr.take(update(owner=owner), api, minute=minute)
    assert len(alerts(fr, case)) == 1
    assert "Room alerted" in page(client, fr, case.get_absolute_url())
    assert list(verify.faults()) == []


def test_each_rise_in_care_level_alerts_the_room(fr):
    case = fr.take(new_case(**care("R3")))
    patient = person(1, "Odile", "P60Y") | {"detail": {"careLevel": "R1"}}
    steps = [care("R3"), care("R4"), care("R2"), care("R2"), {"patient": [patient]}, care("R3")]
    for minute, fields in enumerate(steps, start=1):
        fr.take(update(**fields), minute=minute)
    fr.take(update(patient=[person(2, "Rose", "P3Y") | {"detail": patient["detail"]}]), minute=9)
    assert [alert["detail"].split(" · ")[0] for alert in alerts(fr, case)] == [
        *("R2 Emergency with no life threat", "R1 Life threat", "R1 Life threat")
    ]


def test_an_alert_waits_for_its_case_and_follows_a_merge(fr):
    assert fr.take(update(owner=US), minute=1) is None
    case = fr.take(new_case("P3"))
    (alert,) = alerts(fr, case)
    fr.do(case, f"alerts/{alert['id']}/acknowledge")
    ours = cases.open_case(fr.dispatcher)
    merges.attach(fr.dispatcher, case, ours)
    fr.take(update(**care("R1")), minute=2)
    assert [alert["kind"] for alert in alerts(fr, ours)] == ["care_level"]


@pytest.mark.skipif(not INPUT.exists(), reason="../shared holds these messages")
def test_the_shared_examples(fr, client):
    api = fr.partner(hub_id="fr.health.samuA", own_id="fr.health.samuB").api
    for minute, path in enumerate(sorted(INPUT.glob("hub-[123]*"))):
        case = fr.take(json.loads(path.read_bytes()), api, sender="fr.health.samuA", minute=minute)
    assert [alert["kind"] for alert in alerts(fr, case)] == ["handed_to_us", "care_level"]
    assert "contradicts the date of birth" in page(client, fr, case.get_absolute_url())


def test_a_contradictory_age_and_the_callers_difficulty_are_shown(fr, client):
    body = new_case(patient=[person(1, "Odile", "P18M")])
    said = body["createCaseHealth"]
    said["patient"][0]["identity"]["strictFeatures"]["birthDate"] = "2018-05-04"
    said["initialAlert"]["caller"] |= {"language": "ar", "communication": "MUET"}
    url = fr.take(body).get_absolute_url()
    for path in (url, url + "desk/", url + "console/state/"):
        text = page(client, fr, path)
        for words in (
            "(18 months) contradicts the date of birth (04/05/2018",
            "Arabic",
            "Cannot speak",
        ):
            assert words in text, path


@pytest.fixture
def ours(fr):
    """A case opened here about Inès, who is unconscious, and a way for the partner to write."""
    partner = fr.partner(endpoint="https://partner.example/")
    case = cases.open_case(fr.dispatcher)
    ines = {"given_name": "Inès", "family_name": "Verchère", "sex": "female"}
    people.update_patient(fr.dispatcher, case, 1, ines | {"birth_date": date(2022, 3, 9)})
    triage.record_answers(fr.dispatcher, case, {"facts": {"consciousness": "unconscious"}})
    fr.do(case, "hub-sante/share", partner=partner.pk)

    def tell(number, given, sex, minute=0, born="2022-03-09"):
        twin = person(number, given, "P4Y")
        twin["identity"]["strictFeatures"] = {"sex": sex, "birthDate": born}
        fr.take(update(caseId=case.shared.hub_id, patient=[twin]), partner.api, minute=minute)
        return [(p.given_name, p.facts.get("consciousness")) for p in case.patients.all()]

    return case, tell


def test_a_partners_twin_is_a_second_patient(ours):
    _, tell = ours
    assert tell(1, "Malo", "M") == [("Inès", "unconscious"), ("Malo", None)]
    assert len(tell(2, "INES", "F")) == 2


def test_a_twin_sent_under_the_same_identifier_is_a_second_patient_too(ours):
    _, tell = ours
    assert len(tell(1, "Inès", "F")) == 1
    for minute in (1, 2):
        assert tell(1, "Jade", "F", minute) == [("Inès", "unconscious"), ("Jade", None)]
    assert len(tell(2, "Jade", "F", 3)) == 2
    assert tell(2, "Inconnue", "F", 4)[1] == ("Jade", None)


@pytest.mark.parametrize(("sex", "born"), [("M", "2022-03-09"), ("F", "2022-09-03")])
def test_another_sex_or_date_of_birth_alone_is_a_second_patient(ours, sex, born):
    case, tell = ours
    tell(1, "Inès", "F")
    for minute in (1, 2):
        assert tell(1, "Inès", sex, minute, born) == [("Inès", "unconscious"), ("Inès", None)]
    first = case.patients.get(number=1)
    assert (first.sex, first.birth_date) == ("female", date(2022, 3, 9))
    assert case.notes.filter(text__contains="Is it the same person as Patient 1").count() == 1


def test_a_detail_that_was_corrected_here_and_is_only_repeated_adds_nobody(fr, ours):
    case, tell = ours
    tell(1, "Inès", "F")
    people.update_patient(fr.dispatcher, case, 1, {"birth_date": date(2022, 9, 3)})
    assert tell(1, "Inès", "F", minute=1) == [("Inès", "unconscious")]


def test_in_doubt_a_partners_patient_is_added_and_the_room_is_asked(fr, ours):
    case, tell = ours
    assert len(tell(1, "Iness", "F")) == 2
    assert "Is it the same person as Patient 1?" in case.notes.last().text
    fr.do(case, "patients/2/withdraw", reason="The same child")
    assert len(tell(1, "Iness", "F", minute=1)) == 2
    assert tell(1, "Inesse", "F", minute=2)[2] == ("Inesse", None)


def test_a_partners_patient_does_not_take_the_place_of_one_triaged_here(fr):
    case = fr.take(new_case())
    people.add_patient(fr.dispatcher, case, {})
    triage.record_answers(fr.dispatcher, case, {"facts": {"consciousness": "unconscious"}}, 2)
    fr.take(update(patient=[person(2, "Jeanne", "P8M")]), minute=1)
    assert [patient.given_name for patient in case.patients.all()] == ["Odile", "", "Jeanne"]


def test_a_partners_0_0_is_no_position_and_its_commune_code_is_used(fr):
    for code in ("01344", "30247"):
        save_entry(None, fr.centre, Commune, {"name": "Saint-Denis", "code": code})
    body = new_case()
    place = body["createCaseHealth"]["location"]
    place["geometry"]["point"]["coord"] |= {"lat": 0, "lon": 0}
    place["city"] = {"name": "Saint-Denis", "inseeCode": "30247"}
    case = fr.take(body)
    assert (case.latitude, case.municipality) == (None, "Saint-Denis (30247)")


def test_a_life_threat_keeps_the_case_urgent_until_someone_decides_again(fr, client):
    case = fr.take(new_case("P3"))
    fr.take(update(**care("R1")), minute=1)
    fr.do(case, "hub-sante/seen", up_to=2**31)
    fr.do(case, f"alerts/{alerts(fr, case)[0]['id']}/acknowledge")
    assert fr.row(case).group == 0
    assert "R1 Life threat" in page(client, fr, case.get_absolute_url() + "console/state/")
    fr.do(case, "decisions", level="P2")
    assert fr.row(case).group == 2
