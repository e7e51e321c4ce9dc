import hashlib

from django.utils import timezone

from audit import trail
from reporting.paperwork.models import Document, DocumentFile, Form


def add_document(user, case, content, patient=1, kind="bilan"):
    now = timezone.now()
    person = case.patients.get(number=patient)
    form = Form(case=case, patient=person, kind=kind, started_at=now, values={"name": person.name})
    document = Document(
        case=case,
        form=form,
        kind=f"{kind}_scan",
        copy="archive",
        state="ready",
        sha256=hashlib.sha256(content).hexdigest(),
        created_at=now,
        created_by=user,
    )
    trail.record(user, "note.added", form, document, text="")
    DocumentFile.objects.create(document=document, content=content)
    return document
