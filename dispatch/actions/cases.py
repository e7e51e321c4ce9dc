"""Open, describe, annotate, close and reopen a case."""

from collections.abc import Iterable
from datetime import datetime

from django.core.exceptions import ValidationError
from django.db import connection, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.roles import Permission
from audit import trail
from audit.conflicts import Conflict, check_unchanged
from dispatch.models import Alert, Call, Case, Consultation, Liaison, Note, Patient
from dispatch.victims import Victims
from protocols.editions import edition_in_force

from . import caller_positions, consultations, engagements, handovers, liaison, tasks, triage
from .following import follow_details
from .locking import Values, checked_reason, lock_case, reopen
from .people import fill_call
from .placing import assign_place


@transaction.atomic
def open_case(actor: User, place: Values | None = None, call: Values | None = None) -> Case:
    """A case opens with nothing known: one call, and one patient who is unidentified."""
    actor.require(Permission.WORK_CASES)
    return create_case(actor, place or {}, call or {}, taken_by=actor)


def create_case(
    actor: User, place: Values, call: Values, taken_by: User | None, at: datetime | None = None
) -> Case:
    """For actions that have checked the actor's permission. `at` is for a late entry."""
    now = at or timezone.now()
    case = Case(
        centre=actor.centre,
        edition_id=edition_in_force(actor.centre_id),
        reference=_new_reference(f"{actor.centre.code}-{now.astimezone(actor.centre.zone):%y%m%d}"),
        opened_at=now,
        opened_by=actor,
    )
    first_call = Call(case=case, number=1, received_at=now, taken_by=taken_by)
    changes = assign_place(case, place) | fill_call(actor, first_call, call)
    patient = Patient(case=case, number=1)
    edition = case.book.edition_number
    trail.record(actor, "case.opened", case, first_call, patient, changes=changes, edition=edition)
    triage.follow_commune(actor, case)
    caller_positions.follow_call(first_call)
    follow_details(actor, case)
    return case


def _new_reference(prefix: str) -> str:
    """Centre, day and four digits. A sequence gives them, so no case waits on another.

    Once the digits come round to those of a case that exists, or that a failover may have lost,
    the whole number is used.
    """
    with connection.cursor() as cursor:
        cursor.execute(
            """
            SELECT nextval('dispatch_reference'),
                min((skipped_from -> 'dispatch_reference')::bigint)
            FROM audit_failover WHERE noticed_at > now() - interval '25 hours'
            """
        )
        serial, first_lost = cursor.fetchone()
    short = f"{prefix}-{serial % 10_000:04}"
    # A standby may stand up to 32 numbers beyond the last one that it saw used.
    may_be_lost = first_lost is not None and serial >= first_lost + 10_000 - 33
    taken = may_be_lost or Case.objects.filter(reference=short).exists()
    return f"{prefix}-{serial}" if taken else short


@transaction.atomic
def update_case(actor: User, case: Case, values: Values, seen: Values | None = None) -> Case:
    case = lock_case(actor, case)
    if changes := assign_place(case, values):
        check_unchanged(changes, seen or {})
        trail.record(actor, "case.updated", case, changes=changes)
        if "municipality" in changes:
            triage.follow_commune(actor, case, before=changes["municipality"][0])
        follow_details(actor, case)
    return case


@transaction.atomic
def add_note(
    actor: User, case: Case, text: str, danger: bool = False, lifts: Iterable[str] = ()
) -> Note:
    """`lifts` names the dangers that the actor saw and declares over. No other is lifted."""
    case = lock_case(actor, case, state=None)
    note = Note(case=case, written_at=timezone.now(), written_by=actor)
    trail.assign(note, {"text": text.strip(), "danger": danger, "lifts": list(lifts)})
    code = "danger.lifted" if note.lifts else "danger.noted" if danger else "note.added"
    trail.record(actor, code, note, text=note.text)
    tasks.follow(actor, case)
    return note


@transaction.atomic
def close_case(
    actor: User,
    case: Case,
    outcome: str,
    outcome_note: str = "",
    revision: int | None = None,
    at: datetime | None = None,
    hospital: str | None = None,
) -> Case:
    """`revision` is the one that the actor saw: a case that has moved on since stays open.

    `hospital` is a name. Only programs that were written before it was asked for leave it out.
    """
    case = lock_case(actor, case)
    if revision not in (None, case.revision):
        message = _("This case has changed since you read it. Check it, then close it again.")
        raise Conflict("case_changed", message)
    if not outcome:
        raise ValidationError({"outcome": _("Choose an outcome.")})
    if outcome == Case.Outcome.OTHER and not outcome_note.strip():
        raise ValidationError({"outcome_note": _("Say what the outcome was.")})
    if Victims(case).serious_without_unit and not outcome_note.strip():
        message = _("A serious victim has no unit. Complete the table, or say what became of them.")
        raise ValidationError({"outcome_note": message})
    taken_to = ""
    if outcome == Case.Outcome.TRANSPORTED:
        taken_to = (hospital or "").strip() or hospitals_reached(case)
        if not taken_to and hospital is not None:
            raise ValidationError({"hospital": _("Say which hospital the patient was taken to.")})
    _check_nothing_pending(case)
    handovers.withdraw_waiting(actor, case)
    for consultation in case.consultations.filter(state=Consultation.State.WAITING):
        engagements.settle_consultation(actor, consultation, Consultation.State.WITHDRAWN)
    values = {"state": Case.State.CLOSED, "outcome": outcome, "outcome_note": outcome_note}
    changes = trail.assign(case, values | {"hospital": taken_to})
    case.closed_at, case.closed_by = at or timezone.now(), actor
    trail.record(actor, "case.closed", case, changes=changes)
    liaison.owe(actor, case, Liaison.About.OUTCOME)
    return case


def hospitals_reached(case: Case) -> str:
    """The names of those that its units or its victims went to, cut to fit `Case.hospital`."""
    units = [e.hospital for e in case.engagements.all() if e.hospital and not e.withdrawn]
    victims = [hospital for hospital, _counts, _total in Victims(case).by_hospital]
    return ", ".join(dict.fromkeys(hospital.name for hospital in (*units, *victims)))[:200]


def check_not_merged(case: Case) -> None:
    if merge := case.merged_into.filter(undone_at=None).first():
        message = _("%(source)s was attached to %(case)s. Work there, or undo the merge.")
        raise Conflict("case_merged", message % {"source": case, "case": merge.case})


def _check_nothing_pending(case: Case) -> None:
    if case.alerts.filter(kind__in=Alert.FOR_THE_ROOM, acknowledged_at=None).exists():
        message = _("%(case)s has an alert from a partner or a GP. Take it on the desk first.")
        raise Conflict("alert_pending", message % {"case": case})
    if case.callbacks.filter(settled_at=None).exists():
        message = _("%(case)s has a callback pending. Make it or cancel it first.")
        raise Conflict("callback_pending", message % {"case": case})
    if case.referrals.filter(ended_at=None).exists():
        message = _("%(case)s is with the duty GP. Wait for the outcome, or take it back first.")
        raise Conflict("referral_pending", message % {"case": case})
    if case.engagements.filter(ended_at=None).exists():
        message = _("%(case)s has a unit engaged. It must be available or stood down first.")
        raise Conflict("unit_engaged", message % {"case": case})


@transaction.atomic
def reopen_case(actor: User, case: Case, reason: str) -> Case:
    case = lock_case(actor, case, Case.State.CLOSED)
    check_not_merged(case)
    resume(actor, reopen(actor, case, checked_reason(reason, _("Say why the case is reopened."))))
    return case


def resume(actor: User, case: Case) -> None:
    """Closing took the case out of its queue and withdrew its offers. Its lock is held."""
    handovers.requeue(actor, case)
    consultations.follow_decisions(actor, case)
