"""Transport follows IPOPS 11, section VIII; the file follows the Code de la santé publique."""

import json
from datetime import UTC, datetime, timedelta

import pytest
from django.core.cache import cache
from django.core.exceptions import ValidationError

from dispatch.actions import cases, engagements, fleet, handovers
from dispatch.models import Unit
from reporting.paperwork import access
from reporting.paperwork.actions import forms

from .samples import ADMISSIONS, IDENTITY, certificate, entry

NO_CERTIFICATE = dict.fromkeys(certificate() | certificate(2))
NO_DOCTOR = NO_CERTIFICATE | {"no_doctor": "yes", "regulator": "Dr Valsery"}
# The procedure, what differs from a whole file, whether to transport, whether it is complete.
FILES = [
    *((procedure, {}, True, True) for procedure in ADMISSIONS),
    *((procedure, NO_CERTIFICATE, False, False) for procedure in ADMISSIONS),
    ("third_party", dict.fromkeys(certificate(2)), True, False),
    ("third_party", certificate(date="2026-06-17"), True, True),
    ("third_party", certificate(date="2026-06-16"), True, False),
    ("third_party", certificate(works="in_house"), True, False),
    ("third_party", certificate(2, works="in_house", date="2026-06-30"), True, False),
    ("third_party", certificate(2, doctor="DR 1"), True, False),
    ("third_party", certificate(2, related="staff"), True, False),
    ("third_party", {"request_has": ["names", "date", "signature"]}, True, False),
    ("third_party", {"request": "no"}, False, False),
    ("third_party", NO_DOCTOR, True, False),
    ("third_party", NO_DOCTOR | {"regulator": None}, False, False),
    ("urgent", {"serious_risk": "no"}, True, False),
    ("urgent", certificate(related="family"), False, False),
    ("urgent", certificate(related="unknown"), False, False),
    ("peril", certificate(date="2026-06-16"), True, False),
    ("peril", certificate(date="2026-06-16") | {"admitted_at": "2026-06-30T20:00"}, True, True),
    ("peril", {"admitted_at": "2026-06-30T23:59"}, True, False),
    ("peril", certificate(works="in_house"), True, False),
    ("peril", {"no_third_party": None}, True, False),
    ("peril", {"hospital": None}, False, True),
    ("peril", NO_DOCTOR, True, False),
    ("state", NO_DOCTOR, False, False),
    ("state", {"order": "read"}, True, False),
    ("state", {"order": "none"}, False, False),
    ("state", {"order_names_hospital": "no"}, True, False),
    ("state", certificate(typed="no"), True, False),
    ("state", certificate(works="in_house"), True, True),
    ("state", certificate(works="psychiatrist"), True, False),
    ("state", {"agitated": None}, False, True),
    ("state", {"agitated": "yes", "requisition": "yes", "requisition_to": "none"}, False, True),
    ("mayor", {"danger": "no"}, True, False),
    ("mayor", {"order_at": "2026-06-29T12:01"}, True, True),
    ("mayor", {"order_at": "2026-06-29T11:59"}, False, False),
    ("mayor", {"order_at": "2026-06-29T11:59", "prefect_order_at": "2026-07-01T11:59"}, True, True),
]


@pytest.fixture
def whole(hospital):
    return lambda procedure: (
        IDENTITY | ADMISSIONS[procedure] | {"procedure": procedure, "hospital": hospital("Near")}
    )


def test_transport_and_admission_are_judged_apart(judge, whole):
    for procedure, change, *expected in FILES:
        facts = judge("admission", whole(procedure) | change).facts
        assert [facts["may_transport"], facts["file_complete"]] == expected, (procedure, change)


def test_with_no_doctor_the_destination_is_a_general_department(judge, whole, hospital):
    verdict = judge("admission", whole("peril") | NO_DOCTOR | {"hospital": hospital("Far")})
    assert verdict.facts["may_transport_lacks"] == ["emergency"]
    assert "Near AAA" in verdict.advice[0]


def test_a_requisition_names_the_destination(judge, whole, hospital):
    agitated = whole("state") | {"agitated": "yes", "requisition": "yes"}
    for name, lacks in (("Near", []), ("Far", ["requisition"])):
        verdict = judge("admission", agitated | {"requisition_to": hospital(name)})
        assert verdict.facts["may_transport_lacks"] == lacks


def test_deadlines_are_counted_hour_to_hour(judge, whole, clock):
    # The clocks go back during the night after this admission.
    values = whole("peril") | {"admitted_at": "2026-10-24T12:00"}

    def states(hour, minute, **done):
        clock.move_to(datetime(2026, 10, 25, hour, minute, tzinfo=UTC))
        found = judge("admission", values | done).facts["deadlines"]
        return [deadline["state"] for deadline in found.values()]

    assert states(9, 59) == ["running"] * 3
    assert states(10, 1) == ["overdue", "overdue", "running"]
    done = {"family_told_at": "2026-10-25T11:00", "certificate_24_at": "2026-10-25T11:01"}
    assert states(10, 2, **done) == ["met", "late", "running"]


def test_a_restraint_is_recorded_whole(sign, crew, patient, case, whole, printed):
    begun = entry("restraints", ordered_by="regulator", started_at="2026-07-01T11:10")
    with pytest.raises(ValidationError, match="Why is blank"):
        sign("admission", whole("state") | begun)
    with pytest.raises(ValidationError, match="cannot end before"):
        sign("admission", entry("restraints", ended_at="2026-07-01T11:09"))
    rest = entry("restraints", name="Dr Roy", reason="Frappe", ended_at="2026-07-01T11:40")
    sign("admission", rest)
    row = case.restraints.get(struck_out=False)
    assert (row.ordered_by, (row.ended_at - row.started_at).seconds) == ("regulator", 1800)
    assert "Dr Roy Frappe 01/07/2026 11:10 01/07/2026 11:40" in printed("admission_cover")
    forms.fill(crew, patient, "admission", dict.fromkeys(begun | rest))
    assert case.restraints.get().struck_out


def test_papers_follow_the_procedure_and_are_issued_again_only_if_they_differ(
    sign, case, whole, printed
):
    def kinds(**only):
        found = case.documents.filter(**only).values_list("kind", flat=True)
        return {kind.removeprefix("admission_") for kind in found}

    sign("admission", whole("mayor") | {"agitated": "yes"})
    assert kinds() == {"cover", "certificate", "order", "requisition"}
    assert "à destination de : Near AAA" in printed("admission_requisition")
    assert "Dr 1" not in printed("admission_certificate")
    sign("admission", {"prefect_told_at": "2026-07-01T11:30"})
    assert kinds(version=2) == {"cover"}
    sign("admission", whole("third_party"))
    assert "Recopiez" in printed("admission_request")
    assert "Second certificat" in printed("admission_certificate")


def test_only_those_on_the_case_read_it(
    sign, whole, printed, case, staff, api_as, form_url, url, client
):
    sign("admission", whole("mayor") | entry("certificates", doctor="Dr Secret"))
    printed("admission_cover")
    file = case.documents.first().get_absolute_url()

    def reads(role):
        api = api_as(role)
        client.force_login(staff(role))
        answers = {
            api.get(form_url("admission")).status_code == 200,
            api.get(file).status_code == 200,
            bool(api.get("/api/v1/documents/").data["results"]),
            "Psychiatric" in client.get(f"/cases/{case}/paperwork/").text,
        }
        assert len(answers) == 1, role
        return answers.pop()

    cases.add_note(staff("dispatcher"), case, "A note does not put me on the case")
    assert all(map(reads, ("crew", "call_taker", "doctor", "supervisor")))
    assert not any(map(reads, ("dispatcher", "medical_director")))
    assert case.reference not in client.get("/paperwork/").text
    timeline = json.dumps(api_as("dispatcher").get(f"{url}timeline/").json()).lower()
    for word in ("admission", "psychiatr", "mayor", "secret", "certificate"):
        assert word not in timeline

    dispatcher = staff("dispatcher")
    handovers.acknowledge(dispatcher, handovers.hand_over(dispatcher, case, dispatcher.username))
    assert reads("dispatcher")
    assert "Prefect told" in client.get("/paperwork/").text


def test_a_missed_deadline_follows_doctors_and_supervisors(
    crew, patient, whole, client, staff, clock, judge
):
    def warned(role="doctor"):
        client.force_login(staff(role))
        return "Legal deadline missed" in client.get("/notices/").text

    cache.clear()
    values = whole("mayor") | {"order_at": "2026-06-30T12:01"}
    forms.fill(crew, patient, "admission", values)
    assert not warned()
    clock.shift(timedelta(minutes=2))
    assert [warned(role) for role in ("doctor", "supervisor", "call_taker")] == [True, True, False]
    forms.fill(crew, patient, "admission", {"prefect_told_at": "2026-07-01T12:02"})
    assert not warned()

    clock.shift(timedelta(days=1))
    assert warned()
    lifted = {"lifted_at": "2026-07-02T09:00"}
    forms.fill(crew, patient, "admission", lifted)
    assert not warned()
    assert list(judge("admission", values | lifted).facts["deadlines"]) == ["prefect_told_at"]


def test_the_next_shift_of_a_vehicle_was_not_on_the_case(case, crew, taker, centre, unit, clock):
    def mission(*aboard):
        for members in (list(aboard), [crew.pk]):
            clock.shift(timedelta(minutes=1))
            row = Unit.objects.get(pk=unit("A1"))
            fleet.save_entry(None, centre, Unit, {"crew": members}, row.pk)
            for engagement in case.engagements.filter(ended_at=None):
                engagements.stand_down(taker, engagement, "Done")
        return access.may_read(crew, case, "admission")

    assert not mission()
    engagements.engage(taker, case, unit("A1"))
    assert mission(crew.pk)


def test_a_restraint_gets_no_new_version_when_another_field_changes(crew, patient, case):
    forms.fill(crew, patient, "admission", entry("restraints", started_at="2026-07-01T11:10"))
    forms.fill(crew, patient, "admission", {"agitated": "yes"})
    assert case.restraints.get().history.count() == 1
