from io import BytesIO

import pytest

from audit import seals, verify
from dispatch import account
from dispatch.actions import cases, merges, people, referrals
from reporting.figures import upkeep
from reporting.outcomes import arrests, standing
from reporting.outcomes.actions import acknowledge, withdraw_outcome
from reporting.oversight import retention
from reporting.oversight.case_file import checking, issuing
from tests import factories
from tests.audit.sealing import faults, folder  # noqa: F401
from tests.oversight.test_case_file import unzipped, words
from tests.oversight.test_retention import days_ago, keep, tables_holding  # noqa: F401
from tests.reviews.calls import decided

from .journeys import bilan, carried, member, outcome

INFARCT = {"needed_level": "2", "diagnosis": "I21.9"}


def test_each_source_is_named_and_audited(api_as, client, case, url, taker):
    carried(case)
    referrals.refer(taker, case, "visit", factories.post(case.centre).pk)
    path = f"{url}patients/1/outcomes/"
    for role in ("crew", "duty_doctor", "hospital", "supervisor"):
        assert api_as(role).post(path, INFARCT).status_code == 201
    client.force_login(member(case, "doctor"))
    client.post(path, INFARCT, content_type="application/json")
    found = api_as("supervisor").get(path).json()["results"]
    assert [(each["source"], each["origin"]) for each in found] == [
        ("crew", "A1 AAA"),
        ("duty_doctor", "Post"),
        ("hospital", "Near AAA"),
        ("api", ""),
        ("centre", ""),
    ]
    assert [each["source"] for each in api_as("hospital").get(path).json()["results"]] == [
        "hospital"
    ]
    event = api_as("supervisor").get(f"{url}timeline/").json()["results"][-1]
    assert event["code"] == "outcome.recorded"
    assert "Acute myocardial infarction (I21.9)" in str(event)
    assert list(verify.faults()) == []


@pytest.mark.parametrize("role", ["crew", "duty_doctor"])
def test_those_who_never_saw_the_patient_cannot(api_as, case, url, role):
    assert api_as(role).post(f"{url}patients/1/outcomes/", INFARCT).status_code == 404


def test_bad_input_names_its_field(api_as, case, url):
    api = api_as("supervisor")
    for body, field in (
        ({"diagnosis": "I21.9"}, "needed_level"),
        ({"needed_level": "P0"}, "needed_level"),
        (INFARCT | {"diagnosis": "x" * 201}, "diagnosis"),
        (INFARCT | {"fate": "cured"}, "fate"),
    ):
        answer = api.post(f"{url}patients/1/outcomes/", body)
        assert (answer.status_code, list(answer.json())) == (400, [field])
    assert api.post(f"{url}patients/2/outcomes/", INFARCT).status_code == 404
    assert not case.outcomes.exists()


def test_a_diagnosis_is_kept_as_written_and_its_code_is_found(case):
    for written, code, name in (
        ("i219", "I21.9", "Acute myocardial infarction (I21.9)"),
        ("infarctus aigu du myocarde", "I21.9", "infarctus aigu du myocarde (I21.9)"),
        ("STEMI inférieur (I21.1)", "I21.1", "STEMI inférieur (I21.1)"),
        ("IDM", "I21.9", "IDM (I21.9)"),
        ("Fracture de T12", "", "Fracture de T12"),
        ("T12 fracture", "", "T12 fracture"),
        ("Malaise (au repos)", "", "Malaise (au repos)"),
    ):
        recorded = outcome(case, "2", diagnosis=written)
        assert (recorded.diagnosis, recorded.code, recorded.diagnosis_name) == (written, code, name)


def test_the_hospitals_latest_word_counts(case):
    carried(case)
    for role, level, counts in (
        ("crew", "5", "5"),
        ("supervisor", "4", "4"),
        ("hospital", "2", "2"),
        ("crew", "6", "2"),
        ("hospital", "3", "3"),
    ):
        outcome(case, level, role)
        assert standing.needed_level(case, case.patients.get()) == counts


def test_an_outcome_on_the_wrong_patient_is_withdrawn_by_its_source(api_as, case, url):
    carried(case)
    outcome(case, "5", "crew")
    path = f"{url}patients/1/outcomes/{outcome(case, '1', 'hospital').pk}/withdraw/"
    assert api_as("crew").post(path, {"reason": "I disagree"}).status_code == 403
    assert api_as("hospital").post(path, {"reason": " "}).status_code == 400
    assert api_as("hospital").post(path, {"reason": "Wrong patient"}).status_code == 200
    assert standing.needed_level(case, case.patients.get()) == "5"
    assert list(verify.faults()) == []


def test_an_outcome_follows_its_patient_through_a_merge(api_as, case, taker):
    repeat = decided(taker, "7")
    outcome(repeat, "5")
    merges.attach(taker, repeat, case, 1)
    assert standing.needed_level(case, case.patients.get()) == "5"
    api_as("supervisor").post(f"/api/v1/cases/{repeat.reference}/patients/1/outcomes/", INFARCT)
    assert standing.needed_level(case, case.patients.get()) == "2"
    merges.undo(taker, repeat, "Another person")
    needed = [standing.needed_level(each, each.patients.get()) for each in (case, repeat)]
    assert needed == ["", "2"]


def test_a_patient_who_is_parted_from_a_case_takes_their_outcome_along(case, taker):
    repeat = decided(taker, "5")
    merges.attach(taker, repeat, case, merges.NEW_PATIENT)
    outcome(case, "2", number=2)
    merges.undo(taker, repeat, "Another accident")
    assert standing.needed_level(repeat, repeat.patients.get()) == "2"


@pytest.mark.parametrize(
    ("said", "written", "when"),
    [
        ({"diagnosis": "I46.0"}, None, "found_on_scene"),
        ({"diagnosis": "ACR récupéré"}, None, "found_on_scene"),
        ({"diagnosis": "Syncope, pas d’arrêt cardiaque"}, None, ""),
        ({"diagnosis": "I46.9", "arrest": "later"}, None, "later"),
        ({"diagnosis": "I46.9"}, {}, "later"),
        ({}, {"circulation": "arrest"}, "found_on_scene"),
        ({}, {"actions": ["cpr"]}, "later"),
        ({"fate": "died"}, None, ""),
    ],
)
def test_what_counts_as_an_arrest(case, said, written, when):
    outcome(case, "1", **said)
    if written is not None:
        carried(case)
        bilan(case, **written)
    assert arrests.arrest_of(case, case.patients.get()) == when


@pytest.mark.slow
def test_a_case_file_holds_its_patients_outcome_and_no_others(taker, staff, folder):  # noqa: F811
    case, supervisor = decided(taker, "7"), staff("supervisor")
    people.add_patient(taker, case, {})
    outcome(case, "2", diagnosis="Infarction")
    outcome(case, "5", number=2, diagnosis="Gonorrhoea")
    withdraw_outcome(supervisor, outcome(case, "5", diagnosis="Gonorrhoea"), "Wrong patient")
    issued = [issuing.issue(supervisor, case, "The family", number) for number in (None, 1)]
    seals.seal_all(folder)
    whole, one = (issuing.archive(supervisor, each) for each in issued)
    for content, shown in ((whole, [True, True]), (one, [True, False])):
        assert [word in words(unzipped(content)) for word in ("Infarction", "Gonorrhoea")] == shown
        checking.check(BytesIO(content), folder.trusted())


@pytest.mark.slow
def test_a_purge_removes_it(taker, staff, folder, keep):  # noqa: F811
    with days_ago(800):
        case = decided(taker, "7")
        carried(case, until="available")
        acknowledge(staff("hospital"), case)
        outcome(case, "2", "hospital", diagnosis="Infarction")
        cases.close_case(taker, case, "transported")
    upkeep.catch_up()
    keep(2)
    seals.seal_all(folder)
    assert retention.purge_due(folder) == 1
    assert not [t for t in tables_holding(".") if t.startswith(("outcomes_", "figures_"))]
    assert faults() == {}


def test_a_copy_for_one_patient_of_two_says_where_that_one_was_taken(case, taker):
    people.add_patient(taker, case, {})
    unit = carried(case, until="available")
    bilan(case, unit=unit.unit_id)
    case.refresh_from_db()
    told = [account.tell(account.Reading(case, taker, p, True)) for p in case.patients.all()]
    assert ["Near AAA" in str(each) for each in told] == [True, False]
