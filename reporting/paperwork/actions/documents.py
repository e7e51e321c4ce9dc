"""Order a document, render it, attach a scan, and hand either out."""

import hashlib
import logging
from collections.abc import Collection
from datetime import timedelta

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from audit import waiting
from audit.conflicts import Conflict
from audit.history import Tracked
from dispatch.actions.locking import locked
from reporting import pdf
from reporting.paperwork import access, letterhead, papers
from reporting.paperwork.models import Document, DocumentFile, Form
from reporting.paperwork.sheet import Sheet

from .events import record

logger = logging.getLogger(__name__)
State = Document.State
MAX_SCANS = 30


def order(actor: User, sheet: Sheet, wanted: list[papers.Paper]) -> None:
    """For actions that hold the case's lock. A paper that would not differ is not made again."""
    form, now = sheet.form, timezone.now()
    if form.stays_open:
        withdraw(actor, form, keeping=[paper.kind for paper in wanted])
    earlier = form.case.documents.filter(form__patient=form.patient, form__kind=form.kind)
    for paper in wanted:
        # An accepted refusal replaces an attempt, and the other way round.
        series = earlier.filter(kind=paper.kind) if form.stays_open else earlier
        series = series.exclude(source={})
        last = series.last()
        stands = last and last.form == form and last.pk not in form.withdrawn
        if last and stands and last.source["data"] == paper.copies[-1].data:
            continue
        documents = []
        for copy in paper.copies:
            same_copy = last and series.filter(copy=copy.for_whom, version=last.version).last()
            document = Document(
                case=form.case,
                form=form,
                kind=paper.kind,
                copy=copy.for_whom,
                language=copy.language,
                version=last.version + 1 if last else 1,
                replaces=same_copy or last,
                due_at=now,
                created_at=now,
                created_by=actor,
            )
            heading = papers.heading(sheet, document)
            document.source = {"template": paper.template, "heading": heading, "data": copy.data}
            documents.append(document)
        record(actor, "document.ordered", form, *documents, version=documents[0].version)


def withdraw(actor: User, form: Form, keeping: Collection[str]) -> None:
    """Mark an admission's papers as replaced, except those of some kinds. Scans are evidence."""
    standing = form.documents.exclude(source={}).exclude(pk__in=form.withdrawn)
    if outdated := list(standing.exclude(kind__in=keeping).values_list("pk", flat=True)):
        form.withdrawn = [*form.withdrawn, *outdated]
        record(actor, "document.withdrawn", form, form)


@transaction.atomic
def render(document: Document) -> None:
    """It renders with no lock held, then looks again: two runs store one file."""
    source = document.source
    try:
        template = f"paperwork/typst/{source['template']}.typ"
        heading = letterhead.with_logo(source["heading"])
        content = pdf.render(template, source["data"], heading, document.created_at)
    except Exception:
        logger.exception("Document %s could not be rendered", document.pk)
        content = None
    document = locked(document.case, state=None).documents.get(pk=document.pk)
    if document.state == State.READY:
        return
    if content:
        _store(None, "document.sealed", document, content)
        return
    wait = timedelta(seconds=10 * 2 ** min(document.failures, 9))
    document.state, document.due_at = State.FAILED, timezone.now() + wait
    document.failures += 1
    _record(None, "document.failed", document)


def _record(actor: User | None, code: str, document: Document, row: Tracked | None = None) -> None:
    data = {"kind": document.kind, "copy": document.copy, "version": document.version}
    record(actor, code, document.form, row or document, sha256=document.sha256, **data)


def _store(actor: User | None, code: str, document: Document, content: bytes) -> None:
    document.state, document.due_at = State.READY, None
    document.sha256 = hashlib.sha256(content).hexdigest()
    _record(actor, code, document)
    DocumentFile.objects.create(document=document, content=content)


def attach(actor: User, form: Form, label: str, media_type: str, content: bytes) -> Document:
    """For actions that hold the case's lock. The same file sent twice is kept once."""
    scan = Document(
        case=form.case,
        form=form,
        kind=f"{form.kind}_scan",
        copy=Document.Copy.ARCHIVE,
        label=label,
        media_type=media_type,
        created_at=waiting.done_at() or timezone.now(),
        created_by=actor,
    )
    if not form.pk:
        record(actor, "form.filled", form, form, fields=[])
    scans = form.documents.filter(kind=scan.kind)
    same: Document | None = scans.filter(sha256=hashlib.sha256(content).hexdigest()).first()
    if same:
        return same
    if scans.count() >= MAX_SCANS:
        message = _("A list holds at most %(limit)s entries.") % {"limit": MAX_SCANS}
        raise ValidationError({"file": message})
    _store(actor, "document.attached", scan, content)
    return scan


@transaction.atomic
def download(actor: User, document: Document) -> bytes:
    access.require(access.visible_forms(actor).filter(pk=document.form_id).exists())
    if document.state != State.READY:
        raise Conflict("document_not_ready", _("This document is not ready yet."))
    content = bytes(document.file.content)
    if hashlib.sha256(content).hexdigest() != document.sha256:
        raise Conflict("document_altered", _("The stored file no longer matches its hash."))
    # A ready document is frozen, so the event goes with the case.
    _record(actor, "document.downloaded", document, locked(document.case, state=None))
    return content
