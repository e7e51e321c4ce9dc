"""What goes into a case file."""

import json
import mimetypes
from collections.abc import Iterable
from typing import Any

from audit import hashing, versions
from audit.models import Event
from protocols.models import ProtocolVersion
from reporting.oversight import moments
from reporting.oversight.models import CaseFile
from reporting.paperwork.models import Document

from . import printing
from .checking import RECORD
from .extract import Extract
from .withholding import is_withheld

PDF = "case.pdf"


def as_json(value: object) -> bytes:
    return json.dumps(hashing.plain(value), ensure_ascii=False, indent=1).encode()


def values(row: object, fields: Iterable[str]) -> dict[str, object]:
    return {name: getattr(row, name) for name in fields}


def files(case_file: CaseFile, events: list[Event], extract: Extract | None) -> dict[str, bytes]:
    """`extract` is for a copy for one patient, from a record that tells of others too."""
    moment = moments.after(events)
    if extract:
        shown = extract.events(events)
        moment = extract.moment(moment, shown)
        entries = {event: _extracted(event, extract) for event in shown}
    else:
        entries = _with_rows(case_file, events)
        moment = moments.Moment([k for k in moment.kept if not is_withheld(k.row, case_file)])
        shown = list(entries)

    ids = [document.pk for document in moment.rows(Document) if document.sha256]
    stored = Document.objects.filter(pk__in=ids).select_related("file", "form")
    documents = {_path(d): d for d in stored if not extract or extract.may_hold(d)}
    return {
        PDF: printing.render(case_file, moment, shown, documents, extract),
        RECORD: as_json({"events": [entries.get(event) for event in events]}),
        "protocols.json": as_json(_protocols(case_file, shown)),
        **{name: bytes(document.file.content) for name, document in documents.items()},
    }


def _with_rows(case_file: CaseFile, events: list[Event]) -> dict[Event, Any]:
    entries: dict[Event, Any] = {}
    for event, record, version in versions.named_by(events):
        withheld = is_withheld(versions.as_row(version), case_file)
        if event not in entries:
            # An event is about its first row.
            entry = {"event": values(event, hashing.EVENT_FIELDS), "rows": []}
            entries[event] = None if withheld else entry
        if entries[event]:
            entries[event]["rows"].append(None if withheld else values(version, record["fields"]))
    return {event: entry for event, entry in entries.items() if entry}


def _extracted(event: Event, extract: Extract) -> dict[str, Any]:
    """With no hash and no row: a guess at what is withheld could be tested against a hash."""
    said = {"reason": extract.mask(event.reason), "data": extract.masked(event.data)}
    return {"event": values(event, ("subject", "sequence", "code", "at", "actor_name")) | said}


def _path(document: Document) -> str:
    """All who may read the case can read this name, in the event that issues the file."""
    name = "confidential" if document.form.restricted else f"{document.kind}-{document.copy}"
    return f"documents/{document.pk}-{name}{mimetypes.guess_extension(document.media_type)}"


def _protocols(case_file: CaseFile, events: list[Event]) -> dict[str, object]:
    """The text of every version that applied at some time."""
    edition, numbers = case_file.case.edition, set(case_file.case.book.applied([]))
    for event in events:
        numbers.update(event.data.get("changes", {}).get("protocols", [[]])[-1])
    applied = ProtocolVersion.objects.filter(
        pk__in=edition.version_ids, protocol__number__in=numbers
    )
    return {
        "edition": edition.number,
        "rulebook": edition.frame,
        "protocols": [{"version": v.number, "content": v.content} for v in applied.order_by("pk")],
    }
