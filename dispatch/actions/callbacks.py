"""Schedule a callback, try it, and escalate it. Only a person ever settles one."""

from datetime import datetime, timedelta

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from audit import trail
from audit.conflicts import Conflict, check_unchanged
from dispatch.models import Alert, Attempt, Call, Callback, Case, Decision
from protocols.engine import durations

from .alerts import raise_alert
from .assigning import assign, queues
from .locking import Values, check_choice, checked_reason, lock_case, locked, numbered

State, Outcome = Callback.State, Attempt.Outcome
ACTION = "callback"
CENTURY = timedelta(days=36_525)


@transaction.atomic
def schedule(
    actor: User,
    case: Case,
    due_at: datetime,
    reason: str,
    owner: str = "",
    queue: str = "",
    phone: str = "",
    call: int | None = None,
) -> Callback:
    """It is the actor's own unless it is given to a colleague or a queue."""
    case = lock_case(actor, case)
    if abs(due_at - timezone.now()) > CENTURY:
        raise ValidationError({"due_at": _("This time is not plausible.")})
    callback = Callback(
        case=case,
        call=numbered(case.calls, call, "call") if call else call_to_return(case),
        origin=Callback.Origin.MANUAL,
        reason=checked_reason(reason, _("Say what the callback is for.")),
        due_at=due_at,
    )
    trail.assign(callback, {"phone": phone})
    assign(callback, owner or ("" if queue else actor.username), queue)
    return create(actor, callback)


def follow_decision(actor: User, decision: Decision) -> None:
    """Schedule the callback that a protocol asks for, unless an earlier decision already did."""
    if ACTION not in decision.actions:
        return
    case = decision.case
    before = decision.patient.decisions.filter(pk__lt=decision.pk).last()
    ours = case.callbacks.filter(origin=Callback.Origin.PROTOCOL)
    call = call_to_return(case)
    if before and ACTION in before.actions and ours.filter(created_at__gte=call.received_at):
        return
    if ours.filter(call=call, settled_at=None).exists():
        return
    action = case.book.actions[ACTION]
    queue = queues(case.centre_id).filter(key=action.queue).first()
    callback = Callback(
        case=case,
        call=call,
        origin=Callback.Origin.PROTOCOL,
        due_at=decision.decided_at + timedelta(seconds=durations.seconds(action.after or "P0D")),
        queue=queue,
        owner=None if queue else actor,
    )
    create(actor, callback)


def create(actor: User | None, callback: Callback) -> Callback:
    """For actions that hold the case's lock."""
    callback.created_at, callback.created_by = timezone.now(), actor
    data = {"origin": callback.origin, "due_at": callback.due_at, "to": callback.assignee_name}
    trail.record(actor, "callback.scheduled", callback, reason=callback.reason, **data)
    return callback


def move(actor: User | None, callback: Callback, call: Call, phone: str) -> None:
    """Give a pending callback a corrected number. For actions that hold the case's lock."""
    before = callback.number_to_ring
    callback.call, callback.phone = call, phone
    if callback.number_to_ring != before:
        changes = {"phone": [before, callback.number_to_ring]}
        trail.record(actor, "callback.moved", callback, changes=changes)


def call_to_return(case: Case) -> Call:
    calls = case.calls.filter(detached=False)
    call: Call = calls.exclude(phone="").last() or calls.latest("number")
    return call


def _pending(actor: User, callback: Callback) -> Callback:
    case = lock_case(actor, callback.case, state=None)
    callback = case.callbacks.get(pk=callback.pk)
    if callback.settled_by:
        message = _("%(name)s has already settled this callback.")
        raise Conflict("callback_settled", message % {"name": callback.settled_by.full_name})
    return callback


@transaction.atomic
def reassign(
    actor: User, callback: Callback, owner: str = "", queue: str = "", seen: Values | None = None
) -> Callback:
    """With nobody named, the actor takes it. `seen` may hold the `owner` that they were shown."""
    callback = _pending(actor, callback)
    before = callback.owner, callback.queue
    assign(callback, owner or ("" if queue else actor.username), queue)
    if (callback.owner, callback.queue) != before:
        check_unchanged({"owner": [before[0].username if before[0] else "", owner]}, seen or {})
        trail.record(actor, "callback.reassigned", callback, to=callback.assignee_name)
    return callback


@transaction.atomic
def log_attempt(actor: User, callback: Callback, outcome: str, note: str = "") -> Callback:
    """Unless the caller was reached, the callback stays and is due again soon."""
    callback = _pending(actor, callback)
    check_choice("outcome", outcome, Outcome.values)
    case, centre, now = callback.case, actor.centre, timezone.now()
    note = checked_reason(note)
    attempt = Attempt(
        case=case, callback=callback, outcome=outcome, note=note, made_at=now, made_by=actor
    )
    if outcome == Outcome.REACHED:
        callback.state, callback.settled_at, callback.settled_by = State.DONE, now, actor
        trail.record(actor, "callback.attempted", attempt, callback, outcome=outcome, text=note)
        return callback

    callback.state = State.SCHEDULED
    callback.due_at = now + timedelta(minutes=centre.callback_retry)
    data = {"outcome": outcome, "text": note, "due_at": callback.due_at}
    trail.record(actor, "callback.attempted", attempt, callback, reason="", **data)
    if outcome == Outcome.WRONG_NUMBER or callback.attempts.count() >= centre.callback_attempts:
        callback.escalated_at = callback.escalated_at or now
        raise_alert(None, case, Alert.Kind.CALLBACK_FAILED, str(callback.pk), callback)
    return callback


@transaction.atomic
def cancel(actor: User, callback: Callback, reason: str) -> Callback:
    callback = _pending(actor, callback)
    reason = checked_reason(reason, _("Say why the callback is no longer needed."))
    callback.state = State.CANCELLED
    callback.settled_at, callback.settled_by = timezone.now(), actor
    trail.record(actor, "callback.cancelled", callback, reason=reason)
    return callback


def late_cause(callback: Callback, now: datetime) -> str | None:
    """What names its being long overdue, if it is. Each retry can be late anew."""
    grace = timedelta(minutes=callback.case.centre.callback_grace)
    return (
        f"{callback.pk}@{callback.due_at.timestamp()}" if callback.due_at + grace <= now else None
    )


@transaction.atomic
def advance(callback: Callback) -> None:
    """Record what the clock has done to it. It looks again under the lock: twice is as once."""
    case = locked(callback.case, state=None)
    callback, now = case.callbacks.get(pk=callback.pk), timezone.now()
    if not callback.is_due:
        return
    if callback.state == State.SCHEDULED:
        callback.state = State.DUE
        trail.record(None, "callback.due", callback, due_at=callback.due_at)
    if cause := late_cause(callback, now):
        callback.escalated_at = callback.escalated_at or now
        raise_alert(None, case, Alert.Kind.CALLBACK_LATE, cause, callback)
