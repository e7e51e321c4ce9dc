"""Record an outcome, and acknowledge a pre-alert."""

import re
from typing import NamedTuple

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from audit import trail
from audit.conflicts import Conflict
from dispatch.access import own_hospitals
from dispatch.actions.locking import (
    Values,
    check_choice,
    checked_reason,
    lock_with_merges,
    locked,
    present_patient,
)
from dispatch.models import Case, Hospital, Patient
from protocols import diagnoses
from protocols.diagnoses.in_force import entries_in_force

from . import access
from .arrivals import arrivals_of
from .models import Acknowledgement, Outcome
from .vocabulary import plain

Source = Outcome.Source
GIVEN = ("needed_level", "diagnosis", "fate", "arrest")
# A code among words is set apart or has a point, since T12 may be a vertebra.
_CODE = re.compile(r"\(([^()]+)\)$|\b([A-Z][0-9]{2}\.[0-9]+)\b|^([A-Z][0-9]{2,4}) ?[-–:]")


class SheetLine(NamedTuple):
    """Where in a hospital's spreadsheet an outcome stood."""

    hospital: Hospital
    file: str
    number: int


@transaction.atomic
def record_outcome(
    actor: User,
    patient: Patient,
    values: Values,
    by_program: bool = False,
    line: SheetLine | None = None,
) -> Outcome:
    """It is taken whether the case is open or closed, and changes no level.

    It stays on the case whose reference was given, so undoing a merge leaves it with its patient.
    """
    lock_with_merges(patient.case)
    patient = present_patient(locked(patient.case, state=None), patient.number)
    if (witness := access.witness(actor, patient)) is None:
        raise PermissionDenied(_("Your role does not allow this."))
    if line:
        if witness.source != Source.CENTRE and witness != (Source.HOSPITAL, line.hospital.name):
            raise PermissionDenied(_("Your role does not allow this."))
        witness = access.Witness(Source.SPREADSHEET, line.hospital.name)
    elif by_program and witness.source == Source.CENTRE:
        witness = access.Witness(Source.API)

    outcome = checked(patient, values)
    outcome.source, outcome.origin = witness
    outcome.recorded_at, outcome.recorded_by = timezone.now(), actor
    data = {name: getattr(outcome, name) for name in (*GIVEN, "source", "origin")}
    data |= {"patient": patient.number, "diagnosis": outcome.diagnosis_name}
    if line:
        data |= {"file": line.file, "line": line.number}
    trail.record(actor, "outcome.recorded", outcome, reason="", **data)
    return outcome


@transaction.atomic
def withdraw_outcome(actor: User, outcome: Outcome, reason: str) -> Outcome:
    """Its own source may, and so may the centre. What that source said before counts again."""
    lock_with_merges(outcome.case)
    if not access.may_withdraw(actor, outcome):
        raise PermissionDenied(_("Your role does not allow this."))
    outcome = Outcome.objects.get(pk=outcome.pk)
    reason = checked_reason(reason, _("Say why the outcome is withdrawn."))
    if not outcome.withdrawn_reason:
        outcome.withdrawn_reason = reason
        data = {"patient": outcome.patient.number, "source": outcome.source}
        trail.record(
            actor, "outcome.withdrawn", outcome, reason=reason, origin=outcome.origin, **data
        )
    return outcome


def checked(patient: Patient, values: Values) -> Outcome:
    """An outcome that is not saved yet."""
    case = patient.case
    given = {name: " ".join(values.get(name, "").split()) for name in GIVEN}
    if not given["needed_level"]:
        raise ValidationError({"needed_level": _("Choose the level that the patient needed.")})
    check_choice("needed_level", given["needed_level"], case.book.levels)
    outcome = Outcome(case=case, patient=patient)
    trail.assign(outcome, given)
    outcome.code = _code_in(case.centre_id, outcome.diagnosis)
    outcome.code_label = diagnoses.labels(case.centre_id, [outcome.code]).get(outcome.code, "")
    return outcome


def _code_in(centre_id: int, diagnosis: str) -> str:
    """The code that it holds, or that of the one entry which has exactly these words."""
    written = (part for match in _CODE.findall(diagnosis) for part in match)
    if code := next(filter(None, map(diagnoses.normal_code, (diagnosis, *written))), ""):
        return code
    entries = entries_in_force(centre_id)
    named = [
        code
        for code, _label in (diagnoses.search(centre_id, diagnosis) if diagnosis else ())
        if plain(diagnosis) in map(plain, (*entries[code].labels.values(), *entries[code].synonyms))
    ]
    # Without its sign, `ST+` would read as `ST-`.
    return named[0] if len(named) == 1 and diagnosis[-1] not in "+-−" else ""


@transaction.atomic
def acknowledge(
    actor: User, case: Case, patient: int | None = None, seen_level: str | None = None
) -> list[Acknowledgement]:
    """With no number, it is for all that the case sends to the actor's hospital."""
    hospitals = list(own_hospitals(actor))
    case = locked(case, state=None)
    arrivals = [
        arrival
        for arrival in arrivals_of(case, hospitals)
        if patient in (None, arrival.patient.number if arrival.patient else 0)
    ]
    if not arrivals:
        raise Conflict("not_expected", _("This patient is no longer coming to your hospital."))
    given = []
    for arrival in arrivals:
        if seen_level is not None and case.book.rank(arrival.level) < case.book.rank(seen_level):
            raise Conflict("level_raised", _("The level has just been raised. Read it again."))
        if (acknowledgement := arrival.acknowledgement) is None:
            acknowledgement = Acknowledgement(
                case=case,
                patient=arrival.patient,
                hospital=arrival.hospital,
                level=arrival.level or "",
                given_at=timezone.now(),
                given_by=actor,
            )
            data: dict[str, object] = {"hospital": arrival.hospital.name}
            if arrival.patient:
                data["patient"] = arrival.patient.number
            trail.record(actor, "prealert.acknowledged", acknowledgement, reason="", **data)
        given.append(acknowledgement)
    return given
