"""A regulating doctor's conclusion."""

import re

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.roles import Permission
from audit import trail
from dispatch.models import Case, Handover, Regulation

from . import handovers, liaison
from .engagements import hospital_of
from .locking import check_choice, lock_case, present_patient

Kind = Regulation.Kind
MAX_CODES = 10
_ICD_10 = re.compile(r"([A-Z][0-9]{2})(?:\.?([0-9]{1,2}))?")


@transaction.atomic
def regulate(
    actor: User,
    case: Case,
    kind: str,
    diagnoses: str = "",
    text: str = "",
    resource: str = "",
    hospital: int | None = None,
    patient: int = 1,
) -> Regulation:
    """Only a dispatch may come without a code, since help is never held up."""
    actor.require(Permission.REGULATE)
    case = lock_case(actor, case)
    check_choice("kind", kind, Kind.values)
    regulation = Regulation(
        case=case,
        patient=present_patient(case, patient),
        kind=kind,
        diagnoses=_codes(diagnoses),
        made_at=timezone.now(),
        made_by=actor,
    )
    trail.assign(regulation, {"text": text.strip()})
    if kind == Kind.DISPATCH:
        check_choice("resource", resource, case.book.resources)
        regulation.resource = resource
    elif not regulation.diagnoses:
        raise ValidationError({"diagnoses": _("Give an ICD-10 code.")})
    elif kind == Kind.DESTINATION:
        regulation.hospital = hospital_of(case, hospital)
    elif not regulation.text:
        raise ValidationError({"text": _("Write the advice that you gave.")})

    for waiting in case.handovers.filter(state=Handover.State.WAITING, ringing=False):
        if waiting.is_for(actor):
            handovers.acknowledge(actor, waiting)
    trail.record(
        actor,
        "regulation.recorded",
        regulation,
        patient=patient,
        conclusion=kind,
        text=regulation.text,
        resource=regulation.resource,
        hospital=["", regulation.hospital.name] if regulation.hospital else None,
        diagnoses=regulation.diagnoses,
    )
    liaison.seen_by(actor, case)
    return regulation


def _codes(typed: str) -> list[str]:
    """Their form is checked. Vigie holds no copy of the classification."""
    codes = []
    for word in (
        re.sub(r"(?<=[0-9]),(?=[0-9])", ".", typed).replace(",", " ").replace(";", " ").split()
    ):
        if not (match := _ICD_10.fullmatch(word.upper())):
            message = _("“%(code)s” is not written like an ICD-10 code, such as R07.4.")
            raise ValidationError({"diagnoses": message % {"code": word[:20]}})
        codes.append(".".join(filter(None, match.groups())))
    if len(codes) > MAX_CODES:
        message = _("Give at most %(limit)s codes.") % {"limit": MAX_CODES}
        raise ValidationError({"diagnoses": message})
    return list(dict.fromkeys(codes))
