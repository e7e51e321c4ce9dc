import hashlib
import io
from datetime import timedelta
from pathlib import Path

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import IntegrityError, connection, transaction
from PIL import Image
from pypdf import PdfReader

from audit import trail
from audit.conflicts import Conflict
from dispatch.actions import cases, merges
from reporting import pdf
from reporting.paperwork import tasks
from reporting.paperwork.actions import documents, forms
from reporting.paperwork.actions.policy import save_policy
from reporting.paperwork.models import Document, DocumentFile
from tests.audit.sealing import as_superuser

from .samples import BILAN, REFUSAL, pages, reading

PNG = b"\x89PNG\r\n\x1a\n" + bytes(50) + b"IEND\xaeB`\x82"


def test_a_document_is_sealed_and_each_download_logged(sign, case, centre, api_as, client, crew):
    save_policy(None, centre, {"letterhead": "18 boulevard des Vigies"})
    sign("bilan", BILAN)
    api = api_as("crew")
    assert api.get("/api/v1/documents/").data["results"] == []
    waiting = api.get("/api/v1/documents/?state=pending").data["results"]
    assert api.get(waiting[0]["url"]).status_code == 409
    tasks.sweep()

    archive, other = api.get(f"/api/v1/documents/?case={case}").data["results"]
    assert (archive["kind"], archive["copy"], other["copy"]) == ("bilan", "archive", "patient")
    content = api.get(archive["url"], HTTP_ACCEPT="application/pdf").content
    client.force_login(crew)
    assert client.get(archive["url"]).content == content
    events = trail.events(case.audit_subject).filter(
        data__sha256=hashlib.sha256(content).hexdigest()
    )
    assert [(event.code, event.actor) for event in events] == [
        ("document.sealed", None),
        *[("document.downloaded", crew)] * 2,
    ]
    assert b"<pdfaid:part>2<" in PdfReader(io.BytesIO(content)).xmp_metadata.stream.get_data()
    texts = pages(content)
    assert "18 boulevard des Vigies" in texts[0]
    for number, text in enumerate(texts, 1):
        for words in (case.reference, f"{number} / {len(texts)}", "archive copy"):
            assert words.lower() in text.lower()
    assert "Document downloaded" in client.get(case.get_absolute_url()).text


def test_nothing_signed_or_sealed_can_change(sign, printed):
    sign("bilan", BILAN)
    printed("bilan")
    for statement in (
        "UPDATE paperwork_documentfile SET content = 'x'",
        "DELETE FROM paperwork_documentfile",
        "UPDATE paperwork_document SET sha256 = 'x'",
        "UPDATE paperwork_form SET reason = 'x'",
    ):
        with pytest.raises(IntegrityError), transaction.atomic(), connection.cursor() as cursor:
            cursor.execute(statement)


def test_a_correction_names_the_version_that_it_replaces(sign, crew, patient, case, printed):
    sign("bilan", BILAN)
    printed("bilan")
    first = case.documents.get(copy="archive")
    forms.correct(crew, patient, "bilan", "Allergie oubliée")
    sign("bilan", {"allergies": "Latex"})
    text = printed("bilan", "archive")
    assert f"replaces version 1 of 01/07/2026 12:00 (document no. {first.pk})" in text
    assert "Allergie oubliée" in text
    assert first.replaced_by.get().version == 2
    assert "Latex" not in " ".join(pages(documents.download(crew, first)))


def test_a_failed_render_shows_and_is_retried(sign, case, clock, monkeypatch, client, crew):
    form = sign("refusal", REFUSAL)
    stale = case.documents.first()
    with monkeypatch.context() as patch:
        patch.setattr(pdf, "ROOT", pdf.ROOT / "paperwork")
        tasks.sweep()
    assert {document.state for document in case.documents.all()} == {"failed"}
    assert case.callbacks.count() == 1
    client.force_login(crew)
    assert "Failed; it will be tried again" in client.get(form.get_absolute_url()).text
    tasks.sweep()
    assert not DocumentFile.objects.exists()

    clock.shift(timedelta(seconds=10))
    tasks.sweep()
    documents.render(stale)
    assert DocumentFile.objects.count() == 2
    assert trail.events(case.audit_subject).filter(code="document.sealed").count() == 2


def test_markup_stays_text_and_long_text_flows_on(sign, case, printed, client, crew):
    name = '#panic("x") *a* <b> $x$'
    story = " ".join(f"mot{number}" for number in range(500))
    values = BILAN | {"family_name": name, "given_name": "Łucja 李\u202e\x07"}
    values |= dict.fromkeys(("circumstances", "illnesses"), story) | {"pain": "ligne\n" * 600}
    for number in range(2, 51):
        values |= reading(number)
    form = sign("bilan", values)
    text = printed("bilan")
    assert name in text
    assert "Łucja [U+674E][U+0007]" in text
    assert (text.count("mot499"), text.count("ligne"), text.count("11:50")) == (2, 600, 50)
    client.force_login(crew)
    assert "<b>" not in client.get(form.get_absolute_url()).text


def test_scans(api_as, form_url, case):
    def attach(content, role="crew", kind="admission"):
        file = SimpleUploadedFile("order.pdf", content, "application/pdf")
        return api_as(role).post(
            f"{form_url(kind)}scans/", {"file": file, "label": "Order"}, "multipart"
        )

    scan = attach(PNG).data
    assert (scan["kind"], scan["media_type"]) == ("admission_scan", "image/png")
    assert attach(PNG).data["id"] == scan["id"]
    assert api_as("doctor").get(scan["url"]).content == PNG
    assert "PDF, or a photo" in attach(b"<svg></svg>").data["file"][0]
    assert "cut short" in attach(PNG[:30]).data["file"][0]
    assert attach(b"").status_code == 400
    assert attach(PNG, "dispatcher").status_code == 403
    for role in ("medical_director", "administrator"):
        assert attach(PNG, role, "bilan").status_code == 403
    assert case.documents.count() == 1


def test_the_size_of_a_scan(client, crew, form_url):
    client.force_login(crew)
    for extra, status in ((0, 201), (1, 400), (2**20, 413)):
        file = SimpleUploadedFile("a.png", PNG.ljust(10 * 2**20 + extra))
        response = client.post(f"{form_url('bilan')}scans/", {"file": file, "label": "x"})
        assert response.status_code == status
        assert status == 201 or "10 MB" in response.text


def test_a_patient_who_went_back_to_another_case_is_offered_no_form(client, taker, case):
    source = cases.open_case(taker)
    merges.attach(taker, source, case, merges.NEW_PATIENT)
    client.force_login(taker)
    assert "/patients/2/" in client.get(f"/cases/{case}/paperwork/").text
    merges.undo(taker, source, "Another address")
    assert "/patients/2/" not in client.get(f"/cases/{case}/paperwork/").text


def test_the_demo_holds_one_of_each(demo):
    listed = {
        book: demo.get("documents/", f"{book}.supervisor")["results"] for book in ("be", "fr", "qc")
    }
    kinds = {book: {document["kind"] for document in found} for book, found in listed.items()}
    assert all(found >= {"bilan", "refusal"} for found in kinds.values())
    generated = {kind for kind in Document.Kind.values if not kind.endswith("_scan")}
    assert kinds["fr"] | kinds["be"] >= generated
    refusals = [document for document in listed["be"] if document["kind"] == "refusal"]
    assert ("patient", "nl") in [(document["copy"], document["language"]) for document in refusals]


def test_a_heic_photo_is_stored_as_an_upright_jpeg(crew, patient):
    heic = Path(__file__).with_name("photo.heic").read_bytes()
    scan = forms.attach(crew, patient, "bilan", "Wound", heic)
    picture = Image.open(io.BytesIO(documents.download(crew, scan)))
    assert (scan.media_type, picture.format, picture.size) == ("image/jpeg", "JPEG", (64, 128))
    assert not picture.getexif()
    assert forms.attach(crew, patient, "bilan", "Again", heic) == scan
    with pytest.raises(ValidationError, match="cannot be read"):
        forms.attach(crew, patient, "bilan", "Cut short", heic[:-40])


def test_a_stored_file_that_was_altered_is_not_handed_out(crew, patient):
    scan = forms.attach(crew, patient, "bilan", "Order", PNG)
    as_superuser("UPDATE paperwork_documentfile SET content = 'x'")
    with pytest.raises(Conflict, match="no longer matches its hash"):
        documents.download(crew, Document.objects.get(pk=scan.pk))


def test_a_form_takes_at_most_thirty_scans(crew, patient, case):
    for number in range(30):
        forms.attach(crew, patient, "bilan", "Page", PNG + bytes(number))
    with pytest.raises(ValidationError, match="at most 30"):
        forms.attach(crew, patient, "bilan", "Page", PNG + bytes(30))
    assert case.documents.count() == 30


def test_only_a_signed_form_gets_a_new_version(crew, patient):
    forms.fill(crew, patient, "bilan", BILAN)
    with pytest.raises(Conflict, match="not signed"):
        forms.correct(crew, patient, "bilan", "Allergie oubliée")


def test_saving_the_same_settings_again_records_nothing(centre):
    for _press in range(2):
        save_policy(None, centre, {"letterhead": "18 boulevard des Vigies"})
    assert trail.events(centre.audit_subject).filter(code="paperwork.settings_saved").count() == 1
