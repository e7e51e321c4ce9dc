"""Who may record an outcome for a patient, and as which source."""

from typing import NamedTuple

from django.core.exceptions import PermissionDenied
from django.http import Http404
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.roles import Permission
from dispatch.access import looks_at, own_engagements, own_hospitals, own_posts
from dispatch.models import Case, Patient, Referral
from reporting.paperwork.merged import going_on, with_earlier

from .arrivals import Arrival, arrivals_of
from .models import Outcome
from .standing import VOICES

Source = Outcome.Source
AT_THE_CENTRE = {Permission.REGULATE, Permission.OVERSEE_RECORDS}
OUTSIDE = {Permission.RECEIVE_PATIENTS, Permission.WORK_REFERRALS, Permission.SEE_ENGAGED_CASES}


class Witness(NamedTuple):
    source: str
    origin: str = ""


def witness(user: User, patient: Patient) -> Witness | None:
    """In which capacity this person knows what became of the patient, if in any."""
    patient = going_on(patient)
    held, people = user.permissions, with_earlier(patient)
    if user.centre_id != patient.case.centre_id:
        return None
    if Permission.RECEIVE_PATIENTS in held and (arrival := arrival_of(user, patient)):
        return Witness(Source.HOSPITAL, arrival.hospital.name)
    if Permission.WORK_REFERRALS in held:
        referrals = Referral.objects.filter(patient__in=people, post__in=own_posts(user))
        if referral := referrals.last():
            return Witness(Source.DUTY_DOCTOR, referral.post.name)
    if Permission.SEE_ENGAGED_CASES in held:
        missions = own_engagements(user).filter(case__in=[person.case_id for person in people])
        if engagement := missions.last():
            return Witness(Source.CREW, engagement.unit.name)
    return Witness(Source.CENTRE) if held & AT_THE_CENTRE else None


def may_withdraw(user: User, outcome: Outcome) -> bool:
    found = witness(user, outcome.patient)
    return bool(found and (user.permissions & AT_THE_CENTRE or is_from(found, outcome)))


def is_from(witness: Witness, outcome: Outcome) -> bool:
    """A unit and a hospital may have the same name."""
    same_voice = any({witness.source, outcome.source} <= set(voice) for voice in VOICES)
    return same_voice and outcome.origin == witness.origin


def arrival_of(user: User, patient: Patient) -> Arrival | None:
    patient = going_on(patient)
    arrivals = arrivals_of(patient.case, list(own_hospitals(user)))
    return next((arrival for arrival in reversed(arrivals) if arrival.patient == patient), None)


def known_patient(user: User, reference: str, number: int) -> Patient:
    """Somebody else's patient is not found."""
    if not user.permissions & {*OUTSIDE, Permission.SEE_ALL_CASES}:
        raise PermissionDenied(_("Your role does not allow this."))
    case = Case.where(centre_id=user.centre_id, reference=reference.upper())
    patient: Patient | None = case.patients.filter(number=number).first() if case else None
    if patient is None:
        raise Http404
    if not (Permission.SEE_ALL_CASES in user.permissions or witness(user, patient)):
        raise Http404
    looks_at([patient.audit_subject, going_on(patient).audit_subject])
    return patient
