"""Take the positions that callers' phones send (AML), and put each on its call's case."""

from datetime import timedelta

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from accounts.models import User
from accounts.roles import Permission
from audit import trail
from dispatch.models import Call, CallerPosition, Case, IncomingPosition
from dispatch.models.positions import PhoneFix
from places.geometry import metres

from .locking import Values, locked

# A position belongs to a call if it comes this long before it, or this long after.
BEFORE, AFTER = timedelta(minutes=10), timedelta(minutes=30)
# For so long, a precise position is not replaced by a vaguer one that agrees with it.
PRECISE_FOR = timedelta(minutes=5)
MAX_PER_CASE = 200
_COPIED = ("latitude", "longitude", "radius", "taken_at", "phone", "method", "floor")


def receive(actor: User, values: Values) -> IncomingPosition:
    actor.require(Permission.ANNOUNCE_CALLS)
    return IncomingPosition.objects.create(
        centre=actor.centre, received_at=timezone.now(), **values
    )


def cases_of(incoming: IncomingPosition) -> QuerySet[Case]:
    calls = Call.objects.filter(
        phone_e164=incoming.phone,
        detached=False,
        received_at__range=(incoming.received_at - AFTER, incoming.received_at + BEFORE),
    )
    open_cases = Case.objects.filter(centre_id=incoming.centre_id, state=Case.State.OPEN)
    return open_cases.filter(pk__in=calls.values("case"))


@transaction.atomic
def catch_up(case: Case) -> None:
    """Safe to run twice."""
    case = locked(case, state=None)
    if case.is_open:
        for call in case.calls.filter(detached=False):
            follow_call(call)


def follow_call(call: Call) -> None:
    """Record what this call's phone has sent that is new. The case's lock is held."""
    if not call.phone_e164:
        return
    case = call.case
    sent = IncomingPosition.objects.filter(
        centre_id=case.centre_id,
        phone=call.phone_e164,
        received_at__range=(call.received_at - BEFORE, call.received_at + AFTER),
    )
    best: PhoneFix | None = None
    for incoming in sent.order_by("taken_at", "pk"):
        if _replaces(incoming, best):
            best = incoming
    if best is None:
        return
    shown = case.caller_positions.filter(phone=call.phone_e164).last()
    if _replaces(best, shown) and case.caller_positions.count() < MAX_PER_CASE:
        values = {name: getattr(best, name) for name in _COPIED}
        said = {name: values[name] for name in values if name != "phone"}
        position = CallerPosition(case=case, **values)
        trail.record(None, "caller.located", position, call=call.number, **said)


def _replaces(new: PhoneFix, old: PhoneFix | None) -> bool:
    if old is None:
        return True
    if new.taken_at == old.taken_at:
        return new.radius is not None and (old.radius is None or new.radius < old.radius)
    if new.taken_at < old.taken_at:
        return False
    if new.radius is None or old.radius is None or new.taken_at - old.taken_at > PRECISE_FOR:
        return True
    agrees = metres(new.position, old.position) <= new.radius
    return not (agrees and new.radius > 2 * old.radius)
