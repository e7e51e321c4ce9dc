"""Fill in a form, sign it, and correct it. A closed case still takes its paperwork."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from audit import waiting
from audit.conflicts import Conflict, check_unchanged
from dispatch.actions.locking import Values, checked_reason
from dispatch.models import Patient
from reporting.paperwork import papers, rules, scans
from reporting.paperwork.models import Document, Form
from reporting.paperwork.rules.bilan import NOT_QUALIFIED
from reporting.paperwork.rules.verdict import Verdict
from reporting.paperwork.sheet import Sheet

from . import documents, drafts, passing_on, refusals, waited
from .events import record


@transaction.atomic
def fill(
    actor: User,
    patient: Patient,
    kind: str,
    values: Values,
    seen: Values | None = None,
    prefilled: bool = True,
) -> Form:
    """Merge values into the draft; None clears one. `seen` holds those that they replace."""
    form = drafts.unsigned(drafts.lock(actor, patient, kind, prefilled))
    if not (changes := drafts.changes_to(form, values)):
        return form
    check_unchanged(changes, seen or {})
    if changes.get("new_hospital", [None])[0] and "confirmed_by" not in values:
        # The SAMU confirmed the other destination, not this one.
        changes["confirmed_by"] = [form.values.get("confirmed_by"), None]
    drafts.save(actor, form, changes)
    return form


@transaction.atomic
def sign(
    actor: User,
    patient: Patient,
    kind: str,
    signatures: Mapping[str, Any] | None = None,
    seen: Values | None = None,
    obstacles: Sequence[str] = (),
) -> Form:
    """Order its documents. `seen` is the whole form as the signer read it."""
    form, done_at = drafts.lock(actor, patient, kind), waiting.done_at()
    if done_at and seen is not None and not form.stays_open:
        form = waited.as_it_was_signed(actor, patient, form, seen)
    else:
        _check_as_read(drafts.unsigned(form), seen)
    sheet = Sheet(form, obstacles)
    verdict = rules.judge(sheet)
    _check_signer(actor, sheet)
    # A bilan's rules are about a journey that is over by now. Its paper says which were not met.
    _check_ready(verdict, too_late=bool(done_at) and kind in Form.BILANS)
    if not form.stays_open:
        form.signed_at, form.signed_by = waited.time_of_signing(sheet), actor
        form.received_at = done_at and timezone.now()
    if kind == Form.Kind.REFUSAL:
        refusals.record_refusal(actor, sheet, signatures or {})
    elif not form.stays_open:
        record(actor, "form.signed", form, form, **verdict.facts)
    documents.order(actor, sheet, papers.of(actor, form))
    passing_on.pass_on(actor, sheet)
    return form


def _check_as_read(form: Form, seen: Values | None) -> None:
    if seen is not None and drafts.changes_to(form, {**dict.fromkeys(form.values), **seen}):
        message = _("The form has changed since you read it. Check it, then sign again.")
        raise Conflict("form_changed", message)


def _check_signer(actor: User, sheet: Sheet) -> None:
    if sheet["author_role"] not in (None, actor.signs_as):
        message = NOT_QUALIFIED % {"profession": sheet.say("author_role")}
        raise ValidationError({"author_role": message})


def _check_ready(verdict: Verdict, too_late: bool) -> None:
    blank = _("%(field)s is blank.")
    errors = {name: blank % {"field": label} for name, label in verdict.blanks.items()}
    if not too_late:
        errors |= verdict.problems
    if errors:
        raise ValidationError(errors)


@transaction.atomic
def correct(actor: User, patient: Patient, kind: str, reason: str) -> Form:
    signed = drafts.lock(actor, patient, kind)
    if not signed.signed_at:
        raise Conflict("form_unsigned", _("This form is not signed, so it can still be changed."))
    reason = checked_reason(reason, _("Say why a new version is needed."))
    return drafts.next_version(actor, patient, signed, reason)


@transaction.atomic
def attach(
    actor: User, patient: Patient, kind: str, label: str, content: bytes, prefilled: bool = True
) -> Document:
    """A scan may come before or after the signature."""
    # Converting a photo takes a moment, during which the case must not be locked.
    media_type, content = scans.read(content)
    form = drafts.lock(actor, patient, kind, prefilled)
    return documents.attach(actor, form, label, media_type, content)
