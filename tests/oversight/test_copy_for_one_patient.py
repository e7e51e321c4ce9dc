import json
import re
from datetime import date
from io import BytesIO

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils import timezone
from pypdf import PdfReader

from audit import seals, trail
from dispatch.actions import callbacks, cases, engagements, merges, people, records, triage, victims
from dispatch.models import CardStart, Hospital
from protocols.engine.search import words as plain_words
from reporting.oversight.case_file import checking, extract, issuing

from .papers import add_document
from .test_case_file import unzipped, words


@pytest.fixture
def copy_of(folder, supervisor):
    def files(case, patient=1):
        case_file = issuing.issue(supervisor, case, "The family", patient)
        seals.seal_all(folder)
        archive = issuing.archive(supervisor, case_file)
        checking.check(BytesIO(archive), folder.trusted())
        return unzipped(archive)

    return files


def said(files):
    """Without case or accents, and without the rulebook, which names every illness."""
    text = words({name: file for name, file in files.items() if name != "protocols.json"})
    # A digest holds any four digits now and then.
    return " ".join(word for word in plain_words(text) if len(word) < 32)


@pytest.fixture
def couple(taker, staff, unit):
    """Marie is patient 1. Her husband's details were typed on her at first."""
    place = {"complaint": "Husband is blue", "address": "Chez Anatole, rue Haute 1"}
    place["municipality"] = "Nordville"
    case = cases.open_case(taker, place, {"caller_name": "Toto", "phone": "0470112233"})
    his = {"given_name": "Anatole", "family_name": "Dupont", "birth_date": date(1941, 5, 17)}
    people.update_patient(taker, case, 1, his)
    records.update_record(staff("doctor"), case, 1, {"illnesses": "Prostate"})
    people.update_patient(taker, case, 1, {"given_name": "Marie", "birth_date": date(1950, 1, 2)})
    records.update_record(staff("doctor"), case, 1, {"illnesses": "Asthma"})
    people.add_patient(taker, case, his | {"given_name": "Hippolyte"})
    people.update_patient(taker, case, 2, his)
    triage.decide(taker, case, "1", "Gasping", patient=2)
    triage.decide(taker, case, "5", "HIPPOLYTE and anatole dupont say she is well")
    cases.add_note(taker, case, "He drinks")
    callback = callbacks.schedule(taker, case, timezone.now(), "Ask about his pacemaker")
    callbacks.log_attempt(taker, callback, "reached", "Widowed")
    sent = engagements.engage(taker, case, unit("A1"), reason="For the cyanosis")
    engagements.set_status(taker, sent, "on_scene")
    far = Hospital.objects.get(name="Far AAA").pk
    engagements.set_status(taker, sent, "transporting", hospital=far)
    engagements.set_status(taker, sent, "available")
    add_document(taker, case, "Witnessed by Anatole")
    cases.close_case(taker, case, "deceased", "Stopped at noon")
    return case


def test_nothing_in_the_copy_tells_of_the_other_patient(couple, copy_of, client):
    files = copy_of(couple)
    text = said(files)
    for private in (
        *("anatole", "hippolyte", "1941", "prostate", "gasping", "husband", "toto", "0470112233"),
        "say she is well",
        *("drinks", "pacemaker", "widowed", "cyanosis", "far aaa", "died", "deceased", "noon"),
    ):
        assert private not in text
    for kept in ("marie dupont", "asthma", "a1 aaa", "nordville", "withheld"):
        assert kept in text

    everything = words(files)
    *earlier, last, _issued = trail.events(couple.audit_subject)
    assert not any(event.hash in everything for event in earlier)
    assert not any(r["digest"] in everything for e in (*earlier, last) for r in e.records)

    page = client.get(reverse("case-files", args=[couple.reference])).text
    for warning in ("Read it before you send it", "Note added (1)", "Witnessed by Anatole"):
        assert warning in page
    link = reverse("case-file-pdf", args=[couple.reference, couple.case_files.get().pk])
    assert client.get(link).content == files["case.pdf"]


@pytest.mark.slow
def test_a_recipient_who_is_the_other_patient_is_refused(couple, supervisor):
    with pytest.raises(ValidationError, match="names another patient"):
        issuing.issue(supervisor, couple, "Mr Anatole Dupont", 1)


@pytest.mark.slow
def test_an_altered_copy_is_found(case, copy_of, folder):
    files = copy_of(case)
    with pytest.raises(checking.Unproven, match="was altered"):
        checking.check(BytesIO(issuing._zipped(files | {"record.json": b"{}"})), folder.trusted())
    whole = copy_of(case, None)
    whole["proof.json"] = json.dumps(json.loads(whole["proof.json"]) | {"format": 2})
    with pytest.raises(checking.Unproven, match="format was altered"):
        checking.check(BytesIO(issuing._zipped(whole)), folder.trusted())


def test_an_undone_merge_leaves_nothing_of_the_other_case(case, taker, copy_of):
    other = cases.open_case(taker, {"complaint": "Overdose"}, {"caller_name": "Ursule"})
    people.update_patient(taker, other, 1, {"family_name": "Quasimodo"})
    triage.record_answers(taker, other, {"facts": {"temperature": 41.3}})
    triage.decide(taker, other, "1")
    merges.attach(taker, other, case, 1)
    merges.undo(taker, other, "Quasimodo lives next door")
    text = said(copy_of(case))
    assert not any(word in text for word in ("overdose", "ursule", "quasimodo", "41 3 c"))


@pytest.mark.slow
def test_the_only_patient_keeps_the_notes_but_not_a_name_typed_by_mistake(case, taker, copy_of):
    for name in ("Quasimodo", "Durand"):
        people.update_patient(taker, case, 1, {"family_name": name})
    cases.add_note(taker, case, "Door code 12")
    add_document(taker, case, "Her prescription")
    text = said(copy_of(case))
    assert ("door code" in text, "her prescription" in text) == (True, True)
    assert "quasimodo" not in text


@pytest.mark.slow
def test_a_new_kind_of_event_stays_out_until_it_is_registered(case, taker, copy_of, monkeypatch):
    people.add_patient(taker, case, {})
    for patient in case.patients.all():
        values = {"card": "cpr", "started_at": timezone.now(), "started_by": taker}
        row = CardStart(case=case, patient=patient, **values)
        trail.record(taker, "novelty.found", row, finding=f"lump{patient.number}")
    assert "lump" not in said(copy_of(case))
    monkeypatch.setattr(extract, "_OWN", set(extract._OWN))
    extract.register("novelty.found")
    assert re.findall(r"lump\d", said(copy_of(case))) == ["lump1"]


@pytest.mark.slow
def test_the_account_takes_one_page_and_the_hashes_the_last(case, taker, copy_of):
    victims.add_victims(taker, case, 12, "T2")
    for number in (1, 2, 3):
        people.add_call(taker, case, {"caller_name": "W" * 200})
        for level in ("1", "5", "2"):
            triage.decide(taker, case, level, "WWW " * 200, number)
    document = add_document(taker, case, "A scan")
    pdf = PdfReader(BytesIO(copy_of(case, None)["case.pdf"]))
    first, *middle, last = (re.sub(r"[\s\u200b]", "", page.extract_text()) for page in pdf.pages)
    assert "Thecaseisstillopen." in first
    assert "Therecordindetail" in middle[0]
    assert [document.sha256 in page for page in (first, "".join(middle), last)] == [0, 0, 1]


def test_a_record_that_tells_of_nobody_else_keeps_the_proof_of_every_event(case, copy_of):
    assert json.loads(copy_of(case)["proof.json"])["format"] == 1
