"""The calls and the patients of a case."""

from collections.abc import Collection

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from audit import trail
from audit.conflicts import Conflict, check_unchanged
from dispatch import phones, search
from dispatch.birth_dates import OLDEST as OLDEST
from dispatch.birth_dates import age_on as age_on
from dispatch.birth_dates import check_plausible
from dispatch.models import Call, Case, Liaison, Patient

from . import caller_positions, consultations, liaison
from .following import follow_details
from .locking import Values, check_choice, checked_reason, lock_case, numbered, present_patient
from .triage import case_level, follow_commune, record_answers

MAX_PER_CASE = 500


def fill_call(actor: User, call: Call, values: Values) -> trail.Changes:
    changes = trail.assign(call, values)
    if call.line:
        check_choice("line", call.line, call.case.book.frame.lines)
    call.phone_e164 = phones.e164(call.phone, actor.centre.phone_region)
    return changes


@transaction.atomic
def add_call(actor: User, case: Case, values: Values) -> Call:
    return create_call(actor, lock_case(actor, case), values)


def create_call(actor: User, case: Case, values: Values) -> Call:
    """For actions that hold the case's lock."""
    number = next_number(case.calls.count())
    call = Call(case=case, number=number, received_at=timezone.now(), taken_by=actor)
    changes = fill_call(actor, call, values)
    # Nothing says which patient this call is about.
    again = list(case.patients.filter(level__isnull=False, triage_again=False, detached=False))
    for patient in again:
        patient.triage_again = True
    trail.record(actor, "call.added", call, *again, call=number, changes=changes)
    caller_positions.follow_call(call)
    follow_details(actor, case)
    return call


@transaction.atomic
def update_call(
    actor: User, case: Case, number: int, values: Values, seen: Values | None = None
) -> Call:
    case = lock_case(actor, case)
    call = numbered(case.calls, number, "call")
    if changes := fill_call(actor, call, values):
        check_unchanged(changes, seen or {})
        trail.record(actor, "call.updated", call, call=number, changes=changes)
        if "phone" in changes:
            caller_positions.follow_call(call)
        follow_details(actor, case)
    return call


@transaction.atomic
def add_patient(actor: User, case: Case, values: Values) -> Patient:
    case = lock_case(actor, case)
    patient = Patient(case=case, number=next_number(case.patients.count()))
    _save_patient(actor, "patient.added", patient, trail.assign(patient, values))
    follow_commune(actor, case)
    patient.refresh_from_db()
    return patient


@transaction.atomic
def update_patient(
    actor: User, case: Case, number: int, values: Values, seen: Values | None = None
) -> Patient:
    patient = present_patient(lock_case(actor, case), number)
    changes = trail.assign(patient, values)
    check_unchanged(changes, seen or {})
    return _save_patient(actor, "patient.updated", patient, changes) if changes else patient


def identify(actor: User, patient: Patient, values: Values, corrected: Collection[str]) -> None:
    """Take the identity that was found on scene. For actions that hold the case's lock.

    A value that the case has had before is only an old copy of it, unless it is `corrected`.
    """
    news = {
        name: value
        for name, value in values.items()
        if name in corrected or not patient.history.filter(**{name: value}).exists()
    }
    if patient.detached or not (changes := trail.assign(patient, news)):
        return
    trail.record(actor, "patient.updated", patient, patient=patient.number, changes=changes)
    if patient.case.is_open:
        follow_details(actor, patient.case)
    else:
        search.index(patient.case)


@transaction.atomic
def withdraw_patient(actor: User, case: Case, number: int, reason: str) -> Patient:
    """For one who was added by mistake. Their record stays, and so do the units already sent."""
    case = lock_case(actor, case)
    patient = present_patient(case, number)
    reason = checked_reason(reason, _("Say why this patient is withdrawn."))
    if case.patients.filter(detached=False).count() == 1:
        message = _("This is the case’s only patient. Correct their details, or close the case.")
        raise Conflict("last_patient", message)
    level = case.level
    patient.withdrawn_reason = reason
    detach(case, patient)
    trail.record(actor, "patient.withdrawn", patient, case, reason=reason, patient=number)
    consultations.follow_decisions(actor, case)
    if case.level != level:
        liaison.owe(actor, case, Liaison.About.REQUALIFICATION)
    follow_details(actor, case)
    return patient


def detach(case: Case, patient: Patient) -> None:
    """The patient no longer counts for the case's level or needs. The caller records both rows."""
    patient.detached, patient.triage_again = True, False
    patient.level = patient.outgrown_at = None
    case.level = case_level(case, patient)


def next_number(count: int) -> int:
    if count >= MAX_PER_CASE:
        message = _("A case holds at most %(limit)s of these. Open another case.")
        raise Conflict("case_full", message % {"limit": MAX_PER_CASE})
    return count + 1


def _save_patient(actor: User, code: str, patient: Patient, changes: trail.Changes) -> Patient:
    """A date of birth also gives the age, unless someone entered an age of their own."""
    case = patient.case
    trail.record(actor, code, patient, patient=patient.number, changes=changes)
    follow_details(actor, case)
    if "birth_date" not in changes:
        return patient

    day, today = case.opened_on, timezone.localdate(timezone=actor.centre.zone)
    check_plausible(patient.birth_date, day, today)
    old, new = (age_on(birth_date, day) for birth_date in changes["birth_date"])
    if new is None and "age" in patient.unknown:
        return patient
    if "age" in case.book.facts and patient.facts.get("age") in (None, old):
        return record_answers(actor, case, {"facts": {"age": new}}, patient.number)
    return patient
