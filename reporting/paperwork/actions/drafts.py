"""The steps that filling in and signing share. Each but `lock` needs the locks that it takes."""

from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from audit import trail, waiting
from audit.conflicts import Conflict
from audit.history import Tracked
from dispatch.actions.locking import Values, lock_with_merges, locked
from dispatch.models import Patient
from reporting.paperwork import access, cleaning, merged, prefill
from reporting.paperwork.local import country_of
from reporting.paperwork.models import Form, Restraint
from reporting.paperwork.sheet import Sheet, moment

from . import documents
from .events import record

MAX_VERSIONS = 100


def lock(actor: User, patient: Patient, kind: str, prefilled: bool = True) -> Form:
    """The form may be on an attached case, and what follows from it on the case that goes on."""
    access.require(access.may_write(actor, patient.case, kind))
    last = merged.going_on(patient).case
    for case in sorted(merged.cases_with_earlier(last), key=lambda case: case.pk):
        trail.lock(case.audit_subject)
    lock_with_merges(patient.case)
    patient = locked(patient.case, state=None).patients.get(pk=patient.pk)
    form = prefill.current(actor, patient, kind, prefilled)
    if not form.pk:
        if kind not in country_of(patient.case.centre.phone_region).forms:
            raise Conflict("form_not_offered", _("This form is not used in this centre’s country."))
        form.started_at = waiting.done_at() or timezone.now()
    elif form.patient != patient and not form.signed_at:
        return _copy(form, patient, form.version, form.reason)
    return form


def _copy(form: Form, patient: Patient, version: int, reason: str) -> Form:
    return Form(
        case=patient.case,
        patient=patient,
        kind=form.kind,
        version=version,
        reason=reason,
        continues=None if form.patient == patient else form.pk,
        values=form.values,
        started_at=waiting.done_at() or timezone.now(),
    )


def unsigned(form: Form) -> Form:
    if form.signed_at:
        raise Conflict("form_signed", _("This form is signed. Start a new version to change it."))
    return form


def changes_to(form: Form, values: Values) -> trail.Changes:
    cleaned = cleaning.clean(Sheet(form), values)
    pairs = {name: [form.values.get(name), value] for name, value in cleaned.items()}
    return {name: pair for name, pair in pairs.items() if pair[0] != pair[1]}


def save(actor: User, form: Form, changes: trail.Changes) -> None:
    values = form.values | {name: new for name, (_old, new) in changes.items()}
    form.values = {name: value for name, value in values.items() if value is not None}
    sheet = Sheet(form)
    cleaning.check_entries(sheet)
    record(actor, "form.filled", form, form, *_restraints(sheet), fields=list(changes))
    if "procedure" in changes:
        documents.withdraw(actor, form, keeping=())


def _restraints(sheet: Sheet) -> list[Tracked]:
    """The rows that no longer agree with the form's entries."""
    form = sheet.form
    rows = {row.entry: row for row in form.restraints.all()} if form.pk else {}
    wanted: dict[str, dict[str, Any]] = {key: {"struck_out": True} for key in rows}
    for entry in sheet["restraints"] or []:
        wanted[entry["entry"]] = {
            "struck_out": False,
            **{key: entry[key] or "" for key in ("ordered_by", "name", "reason")},
            **{key: moment(entry[key]) for key in ("started_at", "ended_at")},
        }
    changed: list[Tracked] = []
    for key, values in wanted.items():
        row = rows.get(key) or Restraint(case=form.case, form=form, entry=key)
        if any(getattr(row, name) != value for name, value in values.items()):
            vars(row).update(values)
            changed.append(row)
    return changed


def next_version(actor: User, patient: Patient, signed: Form, reason: str) -> Form:
    """It starts from the signed one, which stands until this is signed in turn."""
    if signed.version >= MAX_VERSIONS:
        message = _("A form has at most %(limit)s versions.") % {"limit": MAX_VERSIONS}
        raise Conflict("too_many_versions", message)
    form = _copy(signed, patient, signed.version + 1, reason)
    record(actor, "form.reopened", form, form, reason=reason)
    return form
