"""Fill in a form, sign it, and correct it. A closed case still takes its paperwork."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from audit.conflicts import Conflict, check_unchanged
from audit.history import Tracked
from dispatch.actions.locking import Values, checked_reason, lock_with_merges, locked
from dispatch.models import Patient
from reporting.paperwork import access, cleaning, papers, prefill, rules
from reporting.paperwork.models import Document, Form, Restraint
from reporting.paperwork.rules.verdict import Verdict
from reporting.paperwork.sheet import Sheet, moment

from . import documents, refusals
from .events import record

MAX_VERSIONS = 100


def _lock(actor: User, patient: Patient, kind: str) -> Form:
    access.require(access.may_write(actor, patient.case, kind))
    patient = locked(patient.case, state=None).patients.get(pk=patient.pk)
    form = prefill.current(actor, patient, kind)
    if not form.pk:
        form.started_at = timezone.now()
    return form


def _unsigned(form: Form) -> Form:
    if form.signed_at:
        raise Conflict("form_signed", _("This form is signed. Start a new version to change it."))
    return form


@transaction.atomic
def fill(
    actor: User, patient: Patient, kind: str, values: Values, seen: Values | None = None
) -> Form:
    """Merge values into the draft; None clears one. `seen` holds those that they replace."""
    form = _unsigned(_lock(actor, patient, kind))
    changes = {
        name: [form.values.get(name), value]
        for name, value in cleaning.clean(Sheet(form), values).items()
        if form.values.get(name) != value
    }
    if not changes:
        return form
    check_unchanged(changes, seen or {})
    if changes.get("new_hospital", [None])[0] and "confirmed_by" not in values:
        # The SAMU confirmed the other destination, not this one.
        changes["confirmed_by"] = [form.values.get("confirmed_by"), None]
    merged = form.values | {name: new for name, (_old, new) in changes.items()}
    form.values = {name: value for name, value in merged.items() if value is not None}
    sheet = Sheet(form)
    cleaning.check_entries(sheet)
    record(actor, "form.filled", form, form, *_restraints(sheet), fields=list(changes))
    return form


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


@transaction.atomic
def sign(
    actor: User,
    patient: Patient,
    kind: str,
    signatures: Mapping[str, Any] | None = None,
    seen: Values | None = None,
) -> Form:
    """Order its documents. `seen` is the whole form as the signer read it.

    An admission's file goes on changing for days, so it stays open and is issued again.
    """
    if kind == Form.Kind.REFUSAL:
        # The doctor is told on the case that goes on, which may be another.
        lock_with_merges(patient.case)
    form = _unsigned(_lock(actor, patient, kind))
    sheet = Sheet(form)
    if seen is not None:
        shown = {name: v for name, v in cleaning.clean(sheet, seen).items() if v is not None}
        if shown != form.values:
            message = _("The form has changed since you read it. Check it, then sign again.")
            raise Conflict("form_changed", message)
    verdict = rules.judge(sheet)
    _check_ready(verdict)
    if not form.restricted:
        form.signed_at, form.signed_by = timezone.now(), actor
    if kind == Form.Kind.REFUSAL:
        refusals.record_refusal(actor, sheet, signatures or {})
    elif not form.restricted:
        record(actor, "form.signed", form, form, **verdict.facts)
    documents.order(actor, sheet, papers.of(actor, form))
    return form


def _check_ready(verdict: Verdict) -> None:
    blank = _("%(field)s is blank.")
    errors = {name: blank % {"field": label} for name, label in verdict.blanks.items()}
    if errors or verdict.problems:
        raise ValidationError(errors | verdict.problems)


@transaction.atomic
def correct(actor: User, patient: Patient, kind: str, reason: str) -> Form:
    """Start the next version from the signed one, which stands until that is signed in turn."""
    signed = _lock(actor, patient, kind)
    if not signed.signed_at:
        raise Conflict("form_unsigned", _("This form is not signed, so it can still be changed."))
    if signed.version >= MAX_VERSIONS:
        message = _("A form has at most %(limit)s versions.") % {"limit": MAX_VERSIONS}
        raise Conflict("too_many_versions", message)
    form = Form(
        case=signed.case,
        patient=signed.patient,
        kind=kind,
        version=signed.version + 1,
        reason=checked_reason(reason, _("Say why a new version is needed.")),
        values=signed.values,
        started_at=timezone.now(),
    )
    record(actor, "form.reopened", form, form, reason=form.reason)
    return form


@transaction.atomic
def attach(actor: User, patient: Patient, kind: str, label: str, content: bytes) -> Document:
    """A scan may come before or after the signature."""
    return documents.attach(actor, _lock(actor, patient, kind), label, content)
