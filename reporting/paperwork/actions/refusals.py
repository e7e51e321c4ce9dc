"""Record a refusal of transport, and see that a doctor and a callback follow it."""

from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.roles import Role
from dispatch import phones
from dispatch.actions import callbacks, handovers
from dispatch.actions.assigning import queues
from dispatch.actions.locking import lock_with_merges, locked
from dispatch.models import Call, Callback, Case, Patient
from reporting.paperwork import merged
from reporting.paperwork.cleaning import is_signature
from reporting.paperwork.limits import limits_of
from reporting.paperwork.models import Form, Refusal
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
    elif found and form.received_at:
        # The phone did not know of the obstacle, and took signatures. They are not thrown away.
        given = {who: signatures.get(who) for who in signers(sheet)}
        form.signatures = {who: strokes for who, strokes in given.items() if is_signature(strokes)}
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
    while merge := case.merged_into.filter(undone_at=None).first():
        case = locked(merge.case, state=None)
    patient = merged.going_on(refusal.patient)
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
        # After a wait for the network, the crew may have left a patient who could not refuse.
        if refusal.accepted or refusal.form.received_at:
            refusal.callback = _callback(refusal, Case.objects.get(pk=case.pk), note)
    refusal.doctor_told_at = timezone.now()
    record(None, "refusal.followed_up", refusal.form, refusal)


def _corrected(refusal: Refusal) -> Refusal | None:
    """The version before, if this one only corrects it and its callback has the right number."""
    earlier: Refusal | None = refusal.patient.refusals.filter(pk__lt=refusal.pk).last()
    if not (refusal.accepted and earlier and earlier.accepted and earlier.callback):
        return None
    old, new = earlier.form.values, refusal.form.values
    is_reachable = old["phone"] == new["phone"] or not earlier.callback.settled_at
    return earlier if old["refused_at"] == new["refused_at"] and is_reachable else None


def _pending(patient: Patient) -> QuerySet[Callback]:
    """Undoing a merge replaces a callback by one like it, which its refusal does not name."""
    people = merged.same_person(patient)
    cases = [one.case_id for one in people]
    ours = Refusal.objects.filter(patient__in=people).values("callback__reason")
    # Two patients of one name get callbacks that read alike.
    others = Refusal.objects.filter(callback__case__in=cases).exclude(patient__in=people)
    pending = Callback.objects.filter(case__in=cases, settled_at=None)
    pending = pending.exclude(pk__in=others.values("callback"))
    return pending.filter(origin=Callback.Origin.FOLLOW_UP, reason__in=ours)


def _whom_to_ring(case: Case, phone: str) -> tuple[Call, str]:
    """A caller's own number is left to their call, so that correcting it there is enough."""
    key = phone and phones.match_key(phone, case.centre.phone_region)
    for call in case.calls.filter(detached=False).reverse():
        if key and phones.match_key(call.phone, case.centre.phone_region) == key:
            return call, ""
    return callbacks.call_to_return(case), phone[:100]


def _phone(patient: Patient, without: Form | None = None) -> str:
    """The last number that a signed form brought. Blank if none knows any."""
    phone = ""
    given_before: set[str] = set()
    by_kind: dict[str, str] = {}
    signed = (
        merged.forms_of(merged.same_person(patient))
        .exclude(signed_at=None)
        .order_by("signed_at", "pk")
    )
    for form in (form for form in signed if form != without):
        given = known(form.values.get("phone")) or ""
        if form.kind in by_kind:
            is_news = given != by_kind[form.kind]
        else:
            # A first version may only repeat a number that another form has corrected since.
            is_news = bool(given) and (given not in given_before or form.kind == Form.Kind.REFUSAL)
        phone = given if is_news else phone
        by_kind[form.kind] = given
        given_before.add(given)
    return phone


def follow_phone(actor: User, form: Form) -> None:
    """A number that was corrected on a signed form moves the callback of a refusal."""
    for callback in _pending(form.patient):
        phone = _phone(form.patient)
        if phone != _phone(form.patient, without=form):
            callbacks.move(actor, callback, *_whom_to_ring(callback.case, phone))


def _callback(refusal: Refusal, case: Case, note: str) -> Callback:
    # A second refusal shares a callback that is still to be made.
    if refusal.accepted and (pending := _pending(refusal.patient).last()):
        return pending
    call, phone = _whom_to_ring(case, _phone(refusal.patient))
    minutes = limits_of(case.centre).follow_up_minutes if refusal.accepted else 0
    callback = Callback(
        case=case,
        call=call,
        phone=phone,
        origin=Callback.Origin.FOLLOW_UP,
        reason=note,
        due_at=(refusal.form.signed_at or refusal.recorded_at) + timedelta(minutes=minutes),
        queue=queues(case.centre_id).filter(role=Role.DOCTOR).order_by("pk").first(),
    )
    return callbacks.create(None, callback)
