"""What each document says. It is worded when it is ordered, and then never again."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.utils import translation
from django.utils.translation import gettext as _

from accounts.models import User
from reporting.paperwork import letterhead
from reporting.paperwork.models import Document, Form
from reporting.paperwork.sheet import Sheet
from reporting.pdf import Heading

from . import admission, bilan, refusal
from .parts import Data, whole_form

Kind, For = Document.Kind, Document.Copy


@dataclass(frozen=True)
class Copy:
    for_whom: str
    language: str
    data: dict[str, Any]


@dataclass(frozen=True)
class Paper:
    kind: str
    template: str
    copies: list[Copy]


def of(actor: User, form: Form) -> list[Paper]:
    """The patient's copy is in the language that was chosen for it, the others in the centre's."""
    sheet = Sheet(form)

    def paper(kind: str, template: str, word: Callable[[User, Sheet], Data], *whom: str) -> Paper:
        copies = []
        for for_whom in whom:
            chosen = sheet["language"] if for_whom == For.PATIENT else None
            with translation.override(language := chosen or sheet.centre.language):
                copies.append(Copy(for_whom, language, word(actor, sheet)))
        return Paper(kind, template, copies)

    if form.kind == Form.Kind.ADMISSION:
        with translation.override("fr"):
            return [
                Paper(kind, template, [Copy(for_whom, "fr", data) for for_whom in whom])
                for kind, template, data, whom in admission.papers(sheet)
            ]
    if form.kind == Form.Kind.WITHOUT_CONSENT:
        return [paper(form.kind, "form", whole_form, For.ARCHIVE, For.HOSPITAL)]
    if form.kind == Form.Kind.REFUSAL and form.refusal.accepted:
        return [paper(form.kind, "declaration", refusal.data, For.ARCHIVE, For.PATIENT)]
    if form.kind == Form.Kind.REFUSAL:
        return [paper(Kind.REFUSAL_ATTEMPT, "form", refusal.attempt, For.ARCHIVE)]
    other = [For.HOSPITAL if sheet["hospital"] else For.PATIENT] * (sheet["outcome"] != "deceased")
    return [paper(form.kind, "bilan", bilan.data, For.ARCHIVE, *other)]


def heading(sheet: Sheet, document: Document) -> Heading:
    with translation.override(document.language):
        version = _("Version %(number)s of %(time)s")
        version %= {"number": document.version, "time": sheet.when(document.created_at)}
        who = _("Patient %(number)s") % {"number": sheet.form.patient.number}
        who = " ".join(f"{who} {sheet.name}".split())[:60]
        return {
            "sender": letterhead.sender(sheet.centre),
            "logo": sheet.local.policy.logo,
            "title": _title(sheet, document),
            "reference": sheet.case.reference,
            "copy": document.get_copy_display(),
            "notice": _notice(sheet, document),
            "footer": f"{who} · {version} · {_('Confidential')}",
            "language": document.language,
        }


def _title(sheet: Sheet, document: Document) -> str:
    if document.kind == sheet.form.kind:
        return sheet.local.title(document.kind)
    return admission.TITLES.get(document.kind) or document.get_kind_display()


def _notice(sheet: Sheet, document: Document) -> str:
    sentences = []
    if old := document.replaces:
        words = _("This replaces version %(number)s of %(time)s (document no. %(id)s).")
        time = sheet.when(old.created_at)
        sentences.append(words % {"number": old.version, "time": time, "id": old.pk})
        if reason := " ".join(sheet.form.reason.split()):
            sentences.append(_("Reason: %(reason)s") % {"reason": reason})
    if document.kind == Kind.COVER and sheet.form.withdrawn:
        numbers = ", ".join(map(str, sheet.form.withdrawn))
        sentences.append(_("These documents no longer stand: no. %(ids)s.") % {"ids": numbers})
    return " ".join(sentences)
