"""The calls and the patients of a case."""

from datetime import date

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from audit import trail
from audit.conflicts import Conflict, check_unchanged
from dispatch import phones, search
from dispatch.models import Call, Case, Patient

from .locking import Values, check_choice, lock_case, numbered
from .triage import follow_commune, record_answers

MAX_PER_CASE = 500
OLDEST = 125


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
    search.index(case)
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
        search.index(case)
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
    patient = numbered(lock_case(actor, case).patients, number, "patient")
    changes = trail.assign(patient, values)
    check_unchanged(changes, seen or {})
    return _save_patient(actor, "patient.updated", patient, changes) if changes else patient


def next_number(count: int) -> int:
    if count >= MAX_PER_CASE:
        message = _("A case holds at most %(limit)s of these. Open another case.")
        raise Conflict("case_full", message % {"limit": MAX_PER_CASE})
    return count + 1


def _save_patient(actor: User, code: str, patient: Patient, changes: trail.Changes) -> Patient:
    """A date of birth also gives the age, unless someone entered an age of their own."""
    case = patient.case
    trail.record(actor, code, patient, patient=patient.number, changes=changes)
    search.index(case)
    if "birth_date" not in changes:
        return patient

    zone = actor.centre.zone
    day, today = case.opened_at.astimezone(zone).date(), timezone.localdate(timezone=zone)
    born = patient.birth_date
    if born and (born > today or born.year <= day.year - OLDEST):
        raise ValidationError({"birth_date": _("This date of birth is not plausible.")})
    old, new = (age_on(birth_date, day) for birth_date in changes["birth_date"])
    if "age" in case.book.facts and patient.facts.get("age") in (None, old):
        return record_answers(actor, case, {"facts": {"age": new}}, patient.number)
    return patient


def age_on(born: date | None, day: date) -> str | None:
    if born is None:
        return None
    months = (day.year - born.year) * 12 + day.month - born.month - (day.day < born.day)
    if months < 1:
        return f"P{max((day - born).days, 0)}D"
    return f"P{months}M" if months < 24 else f"P{months // 12}Y"
