from datetime import timedelta

import pytest

from audit.models import Access
from dispatch.actions import cases, engagements, merges, people, regulation, triage
from reporting.outcomes import arrivals
from reporting.outcomes.actions import acknowledge
from reporting.paperwork.actions import forms

from .journeys import bilan, carried, hospital, member


def expected(case):
    found = arrivals.coming([hospital(case)])
    return [each.patient and each.patient.number for each in found]


def test_it_sees_the_patient_the_level_and_the_time_and_no_more(ward, case):
    assert case.reference not in ward.get("/hospital/coming/").text
    unit = carried(case)
    page = ward.get("/hospital/coming/").text
    assert "Odile Sarrevaux" in page
    assert "7 · GP within 12 h" in page
    assert "Zed" not in page + ward.get(f"/hospital/{case.reference}/1/state/").text
    # With no roads, 11.1 km count at 40 km/h.
    (arrival,) = arrivals.coming([hospital(case)])
    assert (arrival.expected_at - unit.transporting_at).seconds == pytest.approx(1000, abs=5)
    assert Access.objects.filter(subjects__contains=[case.audit_subject], user__roles=["hospital"])


def test_another_hospitals_patient_is_not_found(ward, api_as, case, url):
    carried(case, to="Far")
    assert expected(case) == []
    assert ward.get(f"/hospital/{case.reference}/1/").status_code == 404
    answer = api_as("hospital").post(f"{url}patients/1/outcomes/", {"needed_level": "2"})
    assert answer.status_code == 404


def test_a_bilan_shows_once_signed_and_not_while_it_is_corrected(ward, case):
    carried(case)
    state, patient = f"/hospital/{case.reference}/1/state/", case.patients.get()
    bilan(case, signed=False, allergies="Penicillin")
    assert "Penicillin" not in ward.get(state).text
    bilan(case, allergies="Penicillin")
    assert "Allergy: Penicillin" in ward.get("/hospital/coming/").text
    forms.correct(member(case, "crew"), patient, "bilan", "A slip")
    bilan(case, signed=False, allergies="Latex")
    assert ("Penicillin" in ward.get(state).text, "Latex" in ward.get(state).text) == (True, False)


def test_a_pre_alert_is_acknowledged_once_and_again_if_the_level_rises(api_as, client, case, taker):
    carried(case)
    ward, path = api_as("hospital"), f"/api/v1/arrivals/{case.reference}/acknowledge/"
    client.force_login(member(case, "crew"))
    assert "has not seen the pre-alert" in client.get("/crew/state/").text
    assert [ward.post(path, {"seen_level": "7"}).status_code for _ in range(2)] == [200, 200]
    assert case.acknowledgements.count() == 1
    assert "has seen the pre-alert" in client.get("/crew/state/").text

    triage.decide(taker, case, "2")
    assert ward.get("/api/v1/arrivals/").json()["results"][0]["acknowledged_at"] is None
    client.force_login(member(case, "hospital"))
    assert "Level raised: it was 7" in client.get("/hospital/coming/").text
    assert ward.post(path, {"seen_level": "7"}).json()["code"] == "level_raised"
    ward.post(path, {"seen_level": "2"})
    assert ward.get("/api/v1/arrivals/").json()["results"][0]["acknowledged_at"]


def test_it_hears_when_a_patient_goes_elsewhere(ward, api_as, case):
    unit = carried(case)
    api_as("hospital").post(f"/api/v1/arrivals/{case.reference}/acknowledge/", {})
    engagements.set_destination(member(case, "dispatcher"), unit, hospital(case, "Far").pk)
    page = ward.get("/hospital/coming/").text
    assert "No longer coming" in page
    assert "Sarrevaux" not in page


def test_a_patient_stays_in_view_for_three_days(ward, clock, case, taker, staff):
    carried(case, until="available")
    cases.close_case(taker, case, "transported")
    for hours, is_shown in ((71, True), (2, False)):
        clock.shift(timedelta(hours=hours))
        ward.force_login(staff("hospital"))
        assert ("Sarrevaux" in ward.get("/hospital/handed-over/").text) == is_shown
        assert (ward.get(f"/hospital/{case.reference}/1/").status_code == 200) == is_shown


def test_a_crew_may_forget_a_status_but_a_patient_who_stays_at_home_never_arrives(case, taker):
    unit = carried(case, until="on_scene")
    assert expected(case) == [1]
    engagements.set_status(member(case, "crew"), unit, "available")
    assert [each.is_unconfirmed for each in arrivals.handed_over([hospital(case)])] == [True]
    cases.close_case(taker, case, "treated_on_scene")
    assert expected(case) + arrivals.handed_over([hospital(case)]) == []


def test_a_repeat_call_that_adds_a_patient_leaves_the_first_on_board(clock, case, taker):
    carried(case)
    clock.shift(60)
    repeat = cases.open_case(taker)
    people.update_patient(taker, repeat, 1, {"given_name": "Luc", "family_name": "Brindel"})
    merges.attach(taker, repeat, case)
    assert (case.patients.count(), expected(case)) == (2, [1])


def test_a_destination_given_afterwards_does_not_bring_a_patient_back_on_the_way(case, taker):
    people.add_patient(taker, case, {})
    unit = carried(case, until="available")
    doctor = member(case, "doctor")
    regulation.regulate(doctor, case, "destination", "T07", hospital=hospital(case).pk, patient=2)
    (arrival,) = arrivals.handed_over([hospital(case)])
    assert (arrival.patient.number, arrival.handed_over_at) == (2, unit.at_hospital_at)
    assert expected(case) == []


def test_of_several_patients_none_is_named_until_the_record_says_who_is_on_board(ward, case, taker):
    people.add_patient(taker, case, {"family_name": "Brindel"})
    unit = carried(case)
    assert expected(case) == [None]
    page = ward.get("/hospital/coming/").text
    assert not any(name in page for name in ("Sarrevaux", "Brindel"))
    bilan(case, 2, unit=unit.unit_id, family_name="Brindel")
    assert expected(case) == [2]
    assert ward.get(f"/hospital/{case.reference}/1/").status_code == 404


def test_the_unit_that_carries_outranks_one_that_only_had_a_destination(case):
    carried(case, to="Far")
    carried(case, by="S1", until="on_scene")
    assert expected(case) == []


def test_a_second_trip_has_its_own_hospital(clock, case):
    carried(case, until="available")
    clock.shift(timedelta(hours=5))
    unit = carried(case, to=None, by="A2")
    assert expected(case) == []
    far = hospital(case, "Far")
    engagements.set_destination(member(case, "dispatcher"), unit, far.pk)
    assert [each.engagement for each in arrivals.coming([far])] == [unit]
    assert len(arrivals.handed_over([hospital(case)])) == 1


def test_two_units_bound_for_two_hospitals_warn_both_and_name_nobody(case):
    carried(case)
    carried(case, to="Far", by="A2")
    assert expected(case) == [None]
    assert [each.patient for each in arrivals.coming([hospital(case, "Far")])] == [None]


def test_a_second_patient_does_not_call_off_the_first(case, taker):
    carried(case)
    acknowledge(member(case, "hospital"), case)
    people.add_patient(taker, case, {})
    assert arrivals.no_longer_coming([hospital(case)]) == []


def test_a_bilan_with_warning_signs_has_to_be_acknowledged(clock, case):
    carried(case)
    for values, stands in (({}, True), ({"consciousness": "unconscious"}, False)):
        acknowledge(member(case, "hospital"), case)
        clock.shift(60)
        if case.forms.exists():
            forms.correct(member(case, "crew"), case.patients.get(), "bilan", "Worse")
        bilan(case, **values)
        assert bool(arrivals.coming([hospital(case)])[0].acknowledgement) == stands
