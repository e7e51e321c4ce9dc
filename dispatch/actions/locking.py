"""Who may change a case, and in which state. Every action starts here."""

from collections.abc import Collection, Mapping
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Manager, QuerySet
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.roles import Permission
from audit import rows, trail, waiting
from audit.conflicts import Conflict
from audit.models import Failover
from dispatch.models import MAX_REASON, Call, Case, Patient

Part = TypeVar("Part", Call, Patient)
Values = Mapping[str, Any]


def lock_case(actor: User, case: Case, state: str | None = Case.State.OPEN) -> Case:
    actor.require(Permission.WORK_CASES, case.centre_id)
    return locked(case, state)


def lock_both(actor: User, one: Case, other: Case) -> tuple[Case, Case]:
    """Always in the same order, so that two people who need both cannot block each other."""
    held = {c.pk: lock_case(actor, c, None) for c in sorted((one, other), key=lambda c: c.pk)}
    return held[one.pk], held[other.pk]


def lock_with_merges(case: Case) -> None:
    """Lock a case and those that it was attached to, in the order of `lock_both`."""
    while True:
        chain = _merge_chain(case)
        with transaction.atomic():
            for link in sorted(chain, key=lambda link: link.pk):
                trail.lock(link.audit_subject)
            if _merge_chain(case) == chain:
                return
            # A merge was made or undone meanwhile. Rolling back releases these locks.
            transaction.set_rollback(True)


def _merge_chain(case: Case) -> list[Case]:
    merge = case.merged_into.filter(undone_at=None).select_related("case").first()
    return [case, *_merge_chain(merge.case)] if merge else [case]


def locked(case: Case, state: str | None = Case.State.OPEN) -> Case:
    """The case as it stands now. Nobody else changes it until the transaction ends."""
    query = f"{rows.selection(Case)} WHERE id = %s"
    if (columns := trail.lock_and_read(case.audit_subject, query, [case.pk])) is None:
        raise Case.DoesNotExist
    return check_state(rows.loaded(Case, columns), state)


def check_state(case: Case, state: str | None = Case.State.OPEN) -> Case:
    if state == Case.State.OPEN and not case.is_open:
        raise Conflict("case_closed", _("This case is closed. Reopen it to change it."))
    if state == Case.State.CLOSED and case.is_open:
        raise Conflict("case_open", _("This case is already open."))
    return case


def reopen(actor: User | None, case: Case, reason: str) -> Case:
    """For actions that hold the case's lock."""
    blank = dict.fromkeys(("outcome", "outcome_note", "hospital"), "")
    changes = trail.assign(case, {"state": Case.State.OPEN, **blank})
    case.closed_at = case.closed_by = None
    trail.record(actor, "case.reopened", case, reason=reason, changes=changes)
    return case


def numbered(parts: Manager[Part] | QuerySet[Part], number: int, field: str) -> Part:
    part = parts.filter(number=number).first()
    if part is None:
        raise ValidationError({field: _("This case has none with that number.")})
    return part


def present_patient(case: Case, number: int) -> Patient:
    return check_present(numbered(case.patients, number, "patient"))


def check_present(patient: Patient) -> Patient:
    """What is recorded for a patient who has left the case would alert nobody."""
    if patient.withdrawn:
        raise Conflict("patient_withdrawn", _("This patient was withdrawn. Choose another."))
    if patient.detached:
        raise Conflict("patient_detached", _("This patient now belongs to another case."))
    return patient


def check_meant(patient: Patient) -> Patient:
    """A failover may lose a patient, whose number goes to the next. Work that waited must not."""
    if done_at := waiting.done_at():
        added_at = patient.history.earliest("history_date").history_date
        failovers = Failover.objects.filter(noticed_at__range=(patient.case.opened_at, added_at))
        if done_at < added_at and failovers.exists():
            message = _(
                "A server failure lost this patient, and another now has their number."
                " Call the centre, and enter this again for the right person."
            )
            raise Conflict("patient_lost", message)
    return patient


def check_choice(field: str, value: str, choices: Collection[str]) -> None:
    if value not in choices:
        message = _("Choose one of: %(choices)s.") % {"choices": ", ".join(choices)}
        raise ValidationError({field: message})


def checked_reason(reason: str, required: str = "") -> str:
    """`required` is the message that asks for a reason where one must be given."""
    reason = reason.strip()
    if required and not reason:
        raise ValidationError({"reason": required})
    if len(reason) > MAX_REASON:
        message = _("Use at most %(limit)s characters.") % {"limit": MAX_REASON}
        raise ValidationError({"reason": message})
    return reason
