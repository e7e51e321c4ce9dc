"""What a telephone system reports: a call that rings, and a call that is cut off."""

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.roles import Permission
from audit import trail
from dispatch.models import Callback, Case, Handover
from protocols.editions import rulebook_in_force

from . import callbacks, cases, handovers
from .assigning import colleagues, queues
from .locking import Values, lock_with_merges, locked, numbered, reopen


@transaction.atomic
def announce(
    actor: User, place: Values, call: Values, owner: str = "", queue: str = "", menu_key: str = ""
) -> Case:
    """No call is refused over a line, a person or a queue that is not known here."""
    actor.require(Permission.ANNOUNCE_CALLS)
    if call.get("line") not in rulebook_in_force(actor.centre_id).frame.lines:
        call = {**call, "line": ""}
    case = cases.create_case(actor, place, call, taken_by=None)
    handover = Handover(case=case, ringing=True, handed_at=case.opened_at, handed_by=actor)
    handover.owner = colleagues(case.centre_id).filter(username=owner).first()
    if not handover.owner:
        wanted = {"menu_key": menu_key} if menu_key and not queue else {"key": queue}
        handover.queue = queues(case.centre_id).filter(**wanted).first()
    trail.record(actor, "call.ringing", handover, to=handover.assignee_name)
    return case


@transaction.atomic
def drop_call(actor: User, case: Case, number: int = 1) -> Callback:
    """The callback is due at once. Reported twice, by the line and by a person, there is one."""
    actor.require(Permission.ANNOUNCE_CALLS, case.centre_id)
    lock_with_merges(case)
    case = locked(case, state=None)
    call = numbered(case.calls, number, "call")
    if merge := case.merged_into.filter(undone_at=None).first():
        return drop_call(actor, merge.case, merge.calls.get(str(number), 1))
    dropped = case.callbacks.filter(call=call, origin=Callback.Origin.DROPPED)
    pending: Callback | None = dropped.filter(settled_at=None).first()
    if pending:
        return pending
    if not case.is_open:
        reopen(actor, case, _("Dropped call"))
    handovers.withdraw_waiting(actor, case, ringing=True)
    callback = Callback(
        case=case,
        call=call,
        origin=Callback.Origin.DROPPED,
        due_at=timezone.now(),
        owner=call.taken_by,
    )
    return callbacks.create(actor, callback)
