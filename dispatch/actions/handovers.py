"""Pass a case to a colleague or a queue."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from audit import trail
from audit.conflicts import Conflict
from dispatch.models import Case, Handover

from .assigning import assign
from .locking import checked_reason, lock_case

State = Handover.State


@transaction.atomic
def hand_over(
    actor: User, case: Case, owner: str = "", queue: str = "", note: str = ""
) -> Handover:
    """It replaces a handover that is still waiting."""
    case = lock_case(actor, case)
    if not owner and not queue:
        raise ValidationError({"owner": _("Choose a colleague or a queue.")})
    note = checked_reason(note)
    handover = Handover(case=case, note=note, handed_at=timezone.now(), handed_by=actor)
    assign(handover, owner, queue)
    withdraw_waiting(actor, case)
    trail.record(actor, "handover.offered", handover, reason=note, to=handover.assignee_name)
    return handover


@transaction.atomic
def acknowledge(actor: User, handover: Handover) -> Handover:
    """Of several people who take the same case from a queue, one gets it."""
    case = lock_case(actor, handover.case, state=None)
    handover = case.handovers.get(pk=handover.pk)
    if handover.acknowledged_by == actor:
        return handover
    if handover.acknowledged_by:
        message = _("%(name)s has already taken this.")
        raise Conflict("already_taken", message % {"name": handover.acknowledged_by.full_name})
    if handover.state == State.WITHDRAWN:
        raise Conflict("handover_withdrawn", _("This is no longer waiting to be taken."))
    # A ringing call is for whoever picks it up.
    if not handover.is_for(actor) and not handover.ringing:
        message = _("This was handed to %(name)s. Hand it to yourself to take it over.")
        raise Conflict("not_yours", message % {"name": handover.assignee})

    handover.state = State.ACKNOWLEDGED
    handover.acknowledged_at, handover.acknowledged_by = timezone.now(), actor
    if handover.ringing:
        call = case.calls.get(number=1)
        call.taken_by = actor
        trail.record(actor, "call.answered", handover, call)
    else:
        trail.record(actor, "handover.acknowledged", handover)
    return handover


def withdraw_waiting(actor: User, case: Case, **only: object) -> None:
    """For actions that hold the case's lock."""
    for handover in case.handovers.filter(state=State.WAITING, **only):
        handover.state = State.WITHDRAWN
        trail.record(actor, "handover.withdrawn", handover, to=handover.assignee_name)
