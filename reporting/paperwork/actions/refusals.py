"""Record a refusal of transport, and see that a doctor and a callback follow it."""

from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.roles import Role
from dispatch.actions import callbacks, handovers
from dispatch.actions.assigning import queues
from dispatch.actions.locking import lock_with_merges, locked
from dispatch.models import Callback, Case
from reporting.paperwork.cleaning import is_signature
from reporting.paperwork.models import Refusal
from reporting.paperwork.rules.refusal import OBSTACLES, obstacles, signers
from reporting.paperwork.sheet import Sheet, known

from .events import record


def record_refusal(actor: User, sheet: Sheet, signatures: Mapping[str, Any]) -> None:
    """For `forms.sign`, which holds the case's lock."""
    form, found = sheet.form, list(obstacles(sheet))
    if not found and sheet["medium"] == "screen":
        missing = {
            "patient": _("The patient’s signature is missing or cannot be read."),
            "chief": _("The crew chief’s signature is missing or cannot be read."),
            "witness": _("The witness’s signature is missing or cannot be read."),
        }
        form.signatures = {who: signatures.get(who) for who in signers(sheet)}
        if absent := [who for who, strokes in form.signatures.items() if not is_signature(strokes)]:
            raise ValidationError({f"signatures.{who}": missing[who] for who in absent})
    refusal = Refusal(
        case=form.case,
        patient=form.patient,
        form=form,
        accepted=not found,
        obstacles=found,
        recorded_at=timezone.now(),
        recorded_by=actor,
    )
    code = "refusal.not_accepted" if found else "refusal.accepted"
    record(actor, code, form, form, refusal, obstacles=found)
    if found:
        # The crew is waiting beside the patient, so this does not wait for a worker.
        follow_up(refusal)


@transaction.atomic
def follow_up(refusal: Refusal) -> None:
    """It looks again under the lock: twice is as once. A case closed meanwhile is reopened."""
    lock_with_merges(refusal.case)
    case = locked(refusal.case, state=None)
    refusal = case.refusals.get(pk=refusal.pk)
    if refusal.doctor_told_at:
        return
    if earlier := _corrected(refusal):
        # The doctor knows of it, and its callback is planned or made.
        refusal.doctor_told_at, refusal.callback = earlier.doctor_told_at, earlier.callback
        record(None, "refusal.carried_over", refusal.form, refusal)
        return
    patient = refusal.patient
    while merge := case.merged_into.filter(undone_at=None).first():
        case = locked(merge.case, state=None)
        # The same person may have another number there.
        number = merge.patients.get(str(patient.number))
        patient = case.patients.filter(number=number).first() or patient
    with translation.override(case.centre.language):
        who = {"patient": patient.name or patient}
        if refusal.accepted:
            note = _("%(patient)s refused transport.") % who
        else:
            why = (str(OBSTACLES[key]) for key in refusal.obstacles)
            note = " ".join(
                [_("%(patient)s refuses transport, which cannot be accepted.") % who, *why]
            )
        handovers.tell_doctors(None, case, note)
        if refusal.accepted:
            refusal.callback = _callback(refusal, Case.objects.get(pk=case.pk), note)
    refusal.doctor_told_at = timezone.now()
    record(None, "refusal.followed_up", refusal.form, refusal)


def _corrected(refusal: Refusal) -> Refusal | None:
    """The version before, if this one only corrects it: same refusal, same number to ring."""
    earlier: Refusal | None = refusal.patient.refusals.filter(pk__lt=refusal.pk).last()
    if not (refusal.accepted and earlier and earlier.callback):
        return None
    old, new = earlier.form.values, refusal.form.values
    return earlier if all(old[key] == new[key] for key in ("refused_at", "phone")) else None


def _callback(refusal: Refusal, case: Case, note: str) -> Callback:
    sheet = Sheet(refusal.form)
    phone = (known(sheet["phone"]) or "")[:100]
    # A second refusal shares a callback that is still to be made to the same number.
    pending = refusal.patient.refusals.filter(callback__phone=phone, callback__settled_at=None)
    earlier: Refusal | None = pending.last()
    if earlier and earlier.callback:
        return earlier.callback
    calls = case.calls.filter(detached=False)
    callback = Callback(
        case=case,
        call=calls.exclude(phone="").last() or calls.latest("number"),
        phone=phone,
        origin=Callback.Origin.FOLLOW_UP,
        reason=note,
        due_at=refusal.recorded_at + timedelta(minutes=sheet.limits.follow_up_minutes),
        queue=queues(case.centre_id).filter(role=Role.DOCTOR).order_by("pk").first(),
    )
    return callbacks.create(None, callback)
