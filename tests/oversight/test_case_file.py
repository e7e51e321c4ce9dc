import json
from io import BytesIO
from zipfile import ZipFile

import pytest
from django.core.management import CommandError, call_command
from django.urls import reverse
from pypdf import PdfReader

from audit import hashing, seals, signing, trail
from audit.conflicts import Conflict
from audit.models import Access
from audit.seal_folder import SealFolder
from dispatch.actions import cases, people, records, referrals, standing_notes, triage, victims
from reporting.oversight import retention
from reporting.oversight.case_file import checking, contents, issuing
from tests import factories
from tests.audit.sealing import as_superuser, faults
from tests.demo import vigie

from .papers import add_document


@pytest.fixture
def story(case, taker):
    people.update_patient(taker, case, 1, {"family_name": "Zéphyrin"})
    people.add_patient(taker, case, {"family_name": "Quasimodo"})
    triage.record_answers(taker, case, {"protocols": ["033"], "facts": {"breathing": "absent"}})
    triage.decide(taker, case, "5", "#panic() *yodels* 🚑")
    add_document(taker, case, "of the first")
    add_document(taker, case, "of the second", patient=2)
    return case


@pytest.fixture
def issue(folder, story, supervisor):
    def archive(patient=None):
        case_file = issuing.issue(supervisor, story, "The court", patient)
        seals.seal_all(folder)
        return issuing.archive(supervisor, case_file)

    return archive


def unzipped(content):
    archive = ZipFile(BytesIO(content))
    return {name: archive.read(name) for name in archive.namelist()}


def words(files):
    pages = PdfReader(BytesIO(files["case.pdf"])).pages
    texts = [page.extract_text() for page in pages]
    return " ".join(texts + [file.decode() for name, file in files.items() if name != "case.pdf"])


def test_a_file_is_checked_with_the_public_key_alone(
    folder, story, taker, client, supervisor, tmp_path
):
    other = cases.open_case(taker, {"address": "Rue des Autres"})
    seals.seal_all(folder)
    seals.rotate(folder)
    page = reverse("case-files", args=[story.reference])
    waiting = client.post(page, {"form": "issue", "recipient": "The court"}, follow=True)
    assert "waiting for its seal" in waiting.text
    link = reverse("case-file", args=[story.reference, story.case_files.get().pk])
    assert client.get(link).status_code == 409
    cases.add_note(taker, story, "Written afterwards")
    seals.seal_all(folder)

    archive, key = tmp_path / "file.zip", tmp_path / "key.pem"
    archive.write_bytes(client.get(link).content)
    assert supervisor.username in str(
        Access.objects.get(kind="download", subjects=[story.audit_subject])
    )
    key.write_bytes(client.get("/audit/public-keys.pem").content)
    done = vigie("check_case_file", archive, "--key", key)
    assert done.returncode == 0, done.stderr
    assert f"{story.audit_subject} is as it was sealed" in done.stdout
    assert checking.check(archive, folder.trusted()[1:]).undated == 9

    files = unzipped(archive.read_bytes())
    assert {b"%PDF- of the first %%EOF", b"%PDF- of the second %%EOF"} < set(files.values())
    assert [p["content"]["number"] for p in json.loads(files["protocols.json"])["protocols"]] == [
        "000",
        "033",
        "NET",
    ]
    for said in ("Zéphyrin", "Quasimodo", "#panic() *yodels*", "The court"):
        assert said in words({"case.pdf": files["case.pdf"]})
    for private in (other.reference, "Rue des Autres", "Written afterwards", "user:"):
        assert private not in words(files)

    stranger = SealFolder(tmp_path / "stranger")
    stranger.new_key()
    for arguments, cause in (
        ([archive, "--key", stranger.public_keys], "sealed with another key"),
        ([archive, "--key", archive], "no Ed25519 public key"),
        ([key, "--key", key], "not a ZIP archive"),
        ([tmp_path / "none", "--key", key], "cannot be read"),
    ):
        with pytest.raises(CommandError, match=cause):
            call_command("check_case_file", *arguments)


def test_any_change_to_a_file_is_found(folder, issue):
    files = unzipped(issue())
    document = next(name for name in files if name.startswith("documents/"))
    proof = json.loads(files["proof.json"])
    swapped = {**proof["issued"], "data": {"files": {}}}
    rehashed = json.loads(files["proof.json"]) | {"issued": swapped}
    rehashed["events"][-1]["leaf"][-1] = hashing.digest_of(swapped)
    for changes, cause in (
        ({"case.pdf": b"%PDF-"}, "'case.pdf' was altered"),
        ({"record.json": files["record.json"].replace(b"yodels", b"walks")}, "was altered"),
        ({document: None}, "is missing"),
        ({"extra.pdf": b""}, "was added"),
        ({"proof.json": None}, "has no proof"),
        ({"proof.json": b"[]"}, "is damaged"),
        ({"proof.json": json.dumps(proof | {"issued": swapped})}, "not the one that was sealed"),
        ({"proof.json": json.dumps(rehashed)}, "does not hold"),
    ):
        changed = {name: file for name, file in (files | changes).items() if file is not None}
        with pytest.raises(checking.Unproven, match=cause):
            checking.check(BytesIO(issuing._zipped(changed)), folder.trusted())


def test_a_patients_file_withholds_the_other_patients(folder, issue):
    archive = issue(patient=2)
    assert checking.check(BytesIO(archive), folder.trusted()).withheld == 5
    text = words(unzipped(archive))
    assert "Quasimodo" in text
    for private in ("Zéphyrin", "yodels", "of the first"):
        assert private not in text


def test_a_patients_file_withholds_holds_and_earlier_files(story, issue, supervisor):
    retention.place_hold(supervisor, story, "A complaint")
    issuing.issue(supervisor, story, "The prosecutor")
    text = words(unzipped(issue(patient=1)))
    assert "A complaint" not in text
    assert "The prosecutor" not in text


def test_a_web_server_with_no_seal_folder_offers_every_key_that_has_sealed(
    folder, issue, client, settings
):
    issue()
    seals.rotate(folder)
    issue()
    settings.SEAL_DIR = ""
    offered = signing.from_pem(client.get("/audit/public-keys.pem").content)
    assert len(offered) == 2
    assert set(offered) == set(folder.trusted())


def test_a_swapped_or_missing_pdf_is_found_and_never_issued(story, issue):
    issue()
    first, second = story.documents.all()
    as_superuser(
        f"UPDATE paperwork_documentfile SET content = '%PDF-' WHERE document_id = {first.pk}",
        f"DELETE FROM paperwork_documentfile WHERE document_id = {second.pk}",
        "UPDATE oversight_casefilecontent SET content = ''",
    )
    found = faults()
    assert found.keys() == {story.audit_subject}
    for problem in (
        f"document {first.pk} was replaced",
        f"document {second.pk} is missing",
        "casefile",
    ):
        assert problem in found[story.audit_subject]
    with pytest.raises(Conflict, match="does not verify"):
        issue()


def test_a_case_that_changes_meanwhile_is_not_issued(story, issue, taker, monkeypatch):
    monkeypatch.setattr(contents, "files", lambda *_: cases.add_note(taker, story, "New") and {})
    with pytest.raises(Conflict, match="changed meanwhile"):
        issue()


def test_psychiatric_records_leave_only_through_a_supervisor(story, issue, taker, staff):
    add_document(taker, story, "confidential", kind="without_consent")
    issue()
    assert "consent" not in str(trail.events(story.audit_subject).last().data)
    director = staff("medical_director")
    with pytest.raises(Conflict, match="confidential"):
        issuing.issue(director, story, "Me")
    with pytest.raises(Conflict, match="confidential"):
        issuing.archive(director, story.case_files.get())


def test_cannot_say_is_in_the_file_of_its_own_patient_only(story, taker, issue):
    triage.record_answers(taker, story, {"unknown": ["pain"]}, patient=2)
    first, second = (unzipped(issue(patient)) for patient in (1, 2))
    assert "Cannot say" in words(second)
    assert b"unknown.pain" in second["record.json"]
    assert "Cannot say" not in words(first)
    assert b"unknown.pain" not in first["record.json"]


def test_a_file_holds_the_doctors_record_the_gp_and_the_notes_that_bore_on_it(
    issue, story, taker, staff
):
    for number, text in ((1, "Of next door"), (12, "Door code")):
        place = {"address": f"Rue Haute {number}", "municipality": "Nordville"}
        standing_notes.write(taker, {"text": text, **place})
        cases.update_case(taker, story, place)
    records.update_record(staff("doctor"), story, 1, {"allergies": "Latex"})
    records.update_record(staff("doctor"), story, 2, {"allergies": "Walnuts"})
    victims.update_victim(taker, story, 1, {"tag": "B-041", "category": "T2"})
    factories.post(story.centre)
    referrals.conclude(taker, referrals.refer(taker, story, "visit", hours=1), "treated", "Otitis")

    files = unzipped(issue(patient=story.patients.first().number))
    printed = words({"case.pdf": files["case.pdf"]})
    assert all(text in printed for text in ("Latex", "B-041", "Otitis"))
    assert not any(text in words(files) for text in ("Door code", "Of next door", "Walnuts"))
    whole = words(unzipped(issue()))
    assert ("Door code" in whole, "Of next door" in whole) == (True, False)
