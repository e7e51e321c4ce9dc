"""What passes between the case, the mission and the forms, and what may not contradict."""

from datetime import date

import pytest
from django.core.exceptions import ValidationError

from dispatch.actions import callbacks, cases, engagements, merges, people, triage
from reporting.paperwork import tasks
from reporting.paperwork.actions import forms

from .samples import ADMISSIONS, BILAN, IDENTITY, MEDICAL, REFUSAL, SIGNATURES


@pytest.fixture
def taken(hospital):
    journey = {"outcome": "transported", "hospital": hospital("Near"), "chosen_by": "samu"}
    nothing = dict.fromkeys(("wish", "escort", "load_reason"), "none")
    return BILAN | journey | nothing | {"changed": "no", "position": "lying"}


@pytest.mark.parametrize(
    ("age", "words"),
    [("P52Y", "a man aged 52."), ("P7M", "a boy aged 7 months."), ("P10D", "a boy aged 10 days.")],
)
def test_the_radio_gives_the_age_that_the_mission_gives(age, words, taker, case, api_as, form_url):
    people.update_patient(taker, case, 1, {"sex": "male"})
    triage.record_answers(taker, case, {"facts": {"age": age}})
    crew, url = api_as("crew"), form_url("bilan")
    assert words in crew.get(url).data["verdict"]["radio"]
    assert words in crew.patch(url, {"values": {"birth_date": "unknown"}}).data["verdict"]["radio"]


def test_a_signed_bilan_tells_the_case_and_the_mission(sign, taken, patient, case, hospital):
    sign("bilan", taken)
    patient.refresh_from_db()
    assert (patient.name, patient.birth_date) == ("Étienne Perrelet", date(1982, 3, 4))
    assert case.engagements.get().hospital_id == hospital("Near")


def test_an_old_copy_of_a_name_undoes_no_correction(sign, taker, case, patient):
    for name in ("Perrelet", "Perrelais"):
        people.update_patient(taker, case, 1, {"family_name": name})
    sign("bilan", BILAN)
    patient.refresh_from_db()
    assert patient.family_name == "Perrelais"


def test_a_contradiction_is_warned_of_and_does_not_prevent_signing(sign, judge, taken):
    sign("bilan", taken | {"allergies": "Latex"})
    assert judge("refusal", REFUSAL).warnings == [
        "“Rescuer’s bilan” is signed, and says otherwise."
        " Outcome: transported. Here: refuses transport."
    ]
    other = MEDICAL | {"outcome": "accompanied", "birth_date": "1982-04-03", "allergies": "RAS"}
    born, allergies = judge("bilan_medical", other).warnings
    assert "04/03/1982. Here: 03/04/1982" in born
    assert "Latex. Here: No known allergy" in allergies
    assert sign("refusal", REFUSAL).refusal.accepted


def test_only_a_nurse_or_a_doctor_signs_as_one(staff, crew, taker, patient):
    forms.fill(taker, patient, "bilan_medical", MEDICAL | {"unit": "none"})
    for user in (crew, taker, staff("doctor")):
        with pytest.raises(ValidationError, match="does not record you as: Nurse"):
            forms.sign(user, patient, "bilan_medical")
    forms.fill(taker, patient, "bilan_medical", {"author_role": "doctor"})
    assert forms.sign(staff("doctor"), patient, "bilan_medical").signed_at


def test_a_nurse_is_no_doctor_and_is_named_on_the_paper(nurse, sign, printed):
    with pytest.raises(ValidationError, match="does not record you as: Doctor"):
        sign("bilan_medical", MEDICAL | {"author_role": "doctor"})
    sign("bilan_medical", MEDICAL)
    assert f"by {nurse.full_name} (nurse)" in printed("bilan_medical")


def test_forms_follow_their_patient_through_a_merge_and_back(
    taker, crew, case, api_as, form_url, url, printed, judge, client
):
    source = cases.open_case(taker)
    theirs = source.patients.get()
    forms.fill(taker, theirs, "bilan", BILAN | {"unit": "none", "drunk": "yes"})
    forms.sign(taker, theirs, "bilan")
    forms.fill(taker, theirs, "admission", {"procedure": "peril"})
    tasks.sweep()
    merges.attach(taker, source, case, 1)

    api = api_as("crew")
    assert api.get(form_url("bilan")).data["signed_at"]
    assert api.patch(form_url("admission"), {"values": {"phone": "none"}}).status_code == 200
    assert case.forms.get().values.items() >= {"procedure": "peril", "phone": "none"}.items()
    listed = api.get(f"/api/v1/documents/?case={case}").data["results"]
    assert [api.get(document["url"]).status_code for document in listed] == [200, 200]
    assert judge("refusal", REFUSAL).facts["obstacles"] == ["bilan"]
    client.force_login(crew)
    for page in ("paperwork/", "patients/1/forms/bilan/"):
        assert (
            listed[0]["url"].removeprefix("http://testserver")
            in client.get(f"/cases/{case}/{page}").text
        )

    api.post(f"{form_url('bilan')}versions/", {"reason": "Sober"})
    api.patch(form_url("bilan"), {"values": {"drunk": "no"}})
    assert judge("refusal", REFUSAL).facts["obstacles"] == ["bilan"]
    assert api.post(f"{form_url('bilan')}sign/", {}).data["version"] == 2
    assert judge("refusal", REFUSAL).facts["obstacles"] == []
    assert [d["replaced"] for d in api.get("/api/v1/documents/").data["results"]] == [True, True]

    merges.undo(taker, source, "Another person")
    assert api.get(form_url("bilan")).data["values"]["drunk"] == "no"
    assert theirs.forms.get(kind="bilan").values["drunk"] == "yes"
    assert api.get(listed[0]["url"]).status_code == 404


def test_another_patient_of_the_merged_case_gets_none_of_them(taker, case, api_as, form_url):
    source = cases.open_case(taker)
    forms.fill(taker, source.patients.get(), "bilan", {"allergies": "Latex"})
    merges.attach(taker, source, case, merges.NEW_PATIENT)
    first, second = form_url("bilan"), form_url("bilan").replace("/patients/1/", "/patients/2/")
    found = [api_as("crew").get(url).data["values"].get("allergies") for url in (first, second)]
    assert found == [None, "Latex"]


@pytest.mark.parametrize("kind", ["refusal", "bilan"])
@pytest.mark.parametrize("worker_came_by", [True, False])
def test_a_corrected_phone_number_moves_the_callback(
    kind, worker_came_by, sign, crew, patient, case
):
    sign("bilan", BILAN | {"outcome": "refusal"})
    sign("refusal", REFUSAL)
    if worker_came_by:
        tasks.sweep()
    forms.correct(crew, patient, kind, "Wrong number")
    sign(kind, {"phone": "0470 00 00 22"})
    tasks.sweep()
    assert [callback.number_to_ring for callback in case.callbacks.all()] == ["0470 00 00 22"]
    assert case.handovers.count() == 1


def test_so_does_correcting_it_on_the_call(sign, taker, case):
    people.update_call(taker, case, 1, {"phone": "04 70 00 00 21"})
    sign("refusal", REFUSAL)
    tasks.sweep()
    people.update_call(taker, case, 1, {"phone": "0470 00 00 22"})
    assert case.callbacks.get().number_to_ring == "0470 00 00 22"


def test_a_number_corrected_after_a_settled_callback_gets_a_new_one(
    sign, crew, patient, case, taker
):
    sign("refusal", REFUSAL)
    tasks.sweep()
    callbacks.cancel(taker, case.callbacks.get(), "Wrong number")
    forms.correct(crew, patient, "refusal", "Wrong number")
    sign("refusal", {"phone": "0470 00 00 22"})
    tasks.sweep()
    assert case.callbacks.get(settled_at=None).number_to_ring == "0470 00 00 22"


def test_a_change_of_procedure_marks_the_earlier_papers_as_replaced(
    sign, crew, patient, case, hospital, api_as, printed, taker
):
    def standing():
        printed("admission_cover")
        listed = api_as("crew").get(f"/api/v1/documents/?case={case}").data["results"]
        return {d["kind"].removeprefix("admission_") for d in listed if not d["replaced"]}

    whole = IDENTITY | {"hospital": hospital("Near")}
    sign("admission", whole | ADMISSIONS["mayor"] | {"procedure": "mayor", "agitated": "yes"})
    forms.attach(crew, patient, "admission", "Order", b"%PDF-1 %%EOF")
    assert standing() == {"cover", "certificate", "order", "requisition", "scan"}
    engagements.stand_down(taker, case.engagements.get(), "Done")
    forms.fill(taker, patient, "admission", {"procedure": "third_party", "relationship": "Oncle"})
    assert standing() == {"scan"}
    forms.sign(taker, patient, "admission")
    assert standing() == {"cover", "certificate", "request", "scan"}
    assert "Documents annulés et remplacés" in printed("admission_cover")
    assert "agissant en qualité d’oncle" in printed("admission_request")


def test_a_crew_of_an_attached_case_reads_nothing_of_the_other(taker, crew, case, client, judge):
    engagements.stand_down(taker, case.engagements.get(), "Duplicate")
    other = merges.attach(taker, case, cases.open_case(taker), 1).case.patients.get()
    forms.fill(taker, other, "bilan", BILAN | {"unit": "none", "illnesses": "Secret"})
    forms.sign(taker, other, "bilan")
    client.force_login(crew)
    for page in ("", "refusal/"):
        assert "Secret" not in client.get(f"/cases/{case}/patients/1/forms/{page}").text
    assert judge("refusal", REFUSAL).warnings == []


def test_correcting_a_slip_corrects_the_case(sign, taker, crew, case, patient):
    people.update_patient(taker, case, 1, {"birth_date": date(1982, 3, 4)})
    sign("bilan", BILAN | {"birth_date": "1928-03-04"})
    forms.correct(crew, patient, "bilan", "Slip")
    sign("bilan", {"birth_date": "1982-03-04"})
    assert case.patients.get().birth_date == date(1982, 3, 4)


def test_a_callback_that_went_back_with_its_case_is_still_moved(sign, taker, crew, case, patient):
    sign("refusal", REFUSAL)
    engagements.stand_down(taker, case.engagements.get(), "Done")
    merges.attach(taker, case, cases.open_case(taker), 1)
    tasks.sweep()
    merges.undo(taker, case, "Another person")
    forms.correct(crew, patient, "refusal", "Wrong number")
    sign("refusal", {"phone": "0470 00 00 22"})
    tasks.sweep()
    assert case.callbacks.get(settled_at=None).number_to_ring == "0470 00 00 22"


def test_correcting_one_number_leaves_a_namesakes_callback_alone(taker, crew, case, patient):
    def refuse(who, phone):
        forms.fill(crew, who, "refusal", REFUSAL | {"given_name": "unknown", "phone": phone})
        forms.sign(crew, who, "refusal", SIGNATURES)
        tasks.sweep()

    refuse(people.add_patient(taker, case, {}), "0470 00 00 30")
    refuse(patient, "0470 00 00 21")
    forms.correct(crew, patient, "refusal", "Wrong number")
    refuse(patient, "0470 00 00 22")
    numbers = [callback.number_to_ring for callback in case.callbacks.order_by("pk")]
    assert numbers == ["0470 00 00 30", "0470 00 00 22"]
