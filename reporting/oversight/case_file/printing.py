"""The PDF of a case file: the account, then the record, then an annex with the hashes."""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from audit.models import Event
from dispatch import account
from dispatch.models import Decision
from dispatch.repeats import attached
from dispatch.timeline import Entry, Line, runs
from protocols import wording
from reporting import pdf
from reporting.oversight import moments
from reporting.oversight.models import CaseFile
from reporting.oversight.sections import Section, sections, when
from reporting.paperwork.models import Document

from .extract import Extract


def render(
    case_file: CaseFile,
    moment: moments.Moment,
    events: list[Event],
    documents: dict[str, Document],
    extract: Extract | None,
) -> bytes:
    case = case_file.case
    told = account.tell(extract.reading if extract else account.Reading(case, case_file.issued_by))
    scope = _("The whole case")
    if patient := case_file.patient:
        scope = patient.name or str(patient)
    names = {path: extract.mask(str(d)) if extract else str(d) for path, d in documents.items()}
    data = {
        "account": {
            "summary": told.summary,
            "parts": [(part.title, part.paragraphs) for part in told.parts],
            "remark": told.remark,
        },
        "issue": [
            {"label": _("Issued to"), "value": case_file.recipient, "wide": True},
            {"label": _("Issued by"), "value": case_file.issued_by.full_name, "wide": False},
            {
                "label": _("Time"),
                "value": f"{when(case_file.issued_at)} ({case.centre.zone})",
                "wide": False,
            },
            {"label": _("Covers"), "value": scope, "wide": False},
        ],
        "sections": [
            (title, extract.lines(lines) if extract else lines)
            for title, lines in [*sections(case, moment), *_repeat_calls(case_file, extract)]
        ],
        "decisions": _decisions(case_file, moment),
        "timeline": [_step(step, extract) for step in runs.steps(case, events)],
        "documents": [[name, path] for path, name in names.items()],
        "hashes": [[path, document.sha256] for path, document in documents.items()],
        "words": _words(case_file),
    }
    heading: pdf.Heading = {
        "sender": [case.centre.name],
        "title": _("Case file"),
        "reference": case.reference,
        "notice": extract.notice if extract else "",
        "language": get_language() or case.centre.language,
    }
    return pdf.render("oversight/case_file/case.typ", data, heading, case_file.issued_at)


def _repeat_calls(case_file: CaseFile, extract: Extract | None) -> Iterator[Section]:
    """What was noted of each before it was attached. It stays in that call's own record."""
    for merge in [] if extract and extract.is_shared else attached(case_file.case):
        source = merge.source
        lines = [Line(_("What is happening"), source.complaint or "—")]
        lines += [Line(when(note.written_at), note.text) for note in source.notes.all()]
        yield Section(f"{_('Repeat call')} · {source}", lines)


def _decisions(case_file: CaseFile, moment: moments.Moment) -> list[list[str]]:
    book = case_file.case.book
    return [
        [
            f"{when(decision.decided_at)} · {decision.patient}",
            wording.level(book, decision.level),
            wording.level(book, decision.proposed_level) or "—",
            _("Differs from the stored proposal")
            if differences
            else _("Same level, resources, actions and rows"),
        ]
        for decision, _level, differences in moments.rerun(moment.rows(Decision))
    ]


def _step(step: runs.Step, extract: Extract | None) -> dict[str, Any]:
    results: list[Entry] = [extract.entry(each) if extract else each for each in step.results]
    numbers = dict.fromkeys(f"#{entry.sequence}" for entry in (step.first, step.last))
    return {
        "at": when(step.first.at),
        "place": f"{'-'.join(numbers)} · +{step.first.seconds} s",
        "title": step.title,
        "actor": " · ".join([step.first.actor, *[step.extent] * step.is_run]),
        "results": [
            {"title": each.title, "reason": each.reason, "lines": each.lines} for each in results
        ],
    }


def _words(case_file: CaseFile) -> dict[str, Any]:
    return {
        "account": _("The case in plain words"),
        "record": _("The record in detail"),
        "decisions": _("Decisions"),
        "decision": [_("Decision"), _("Decided level"), _("Proposed then"), _("Run again")],
        "timeline": _("Timeline"),
        "reason": _("Reason"),
        "documents": _("Documents"),
        "document": [_("Document"), _("File")],
        "annex": _("Annex: fingerprints and seals"),
        "hash": [_("File"), "SHA-256"],
        "proof": _("How to check this file"),
        "how": _(
            "This PDF is part of an archive that also holds the data, the protocols, the"
            " documents and the proof. Ask the centre for its public key, by another route"
            " than the archive came, and run the command below. It needs no database. It shows"
            " that nothing was changed since the centre sealed it, not that what was entered"
            " is true."
        ),
        "command": f"vigie check_case_file {case_file}.zip --key public-keys.pem",
    }
