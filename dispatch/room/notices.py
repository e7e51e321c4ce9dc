"""What waits for one person, shown at the foot of every page."""

from datetime import timedelta
from typing import Any, NamedTuple

from django.db.models import Q
from django.utils import timezone

from accounts.models import User
from accounts.roles import Permission
from dispatch.models import Alert, Callback, Case, Handover

from .additions import NOTICES, ROOM_NOTICES


class Waiting(NamedTuple):
    """All that waits in a centre, for anyone."""

    handovers: list[Handover]
    callbacks: list[Callback]
    alerts: list[Alert]
    additions: list[str]


def waiting_in(centre_id: int) -> Waiting:
    open_here = Q(case__centre_id=centre_id, case__state=Case.State.OPEN)
    handovers = Handover.objects.filter(open_here, state=Handover.State.WAITING)
    due = Callback.objects.filter(open_here, settled_at=None, due_at__lte=timezone.now())
    alerts = Alert.objects.filter(case__centre_id=centre_id, acknowledged_at=None)
    return Waiting(
        list(handovers.select_related("case", "queue")),
        list(due.select_related("case", "queue").order_by("due_at")),
        # Only the first is shown with its case.
        list(alerts.only("kind", "case")),
        [added(centre_id) for added in ROOM_NOTICES],
    )


def notices_of(user: User, waiting: Waiting) -> dict[str, Any]:
    since = timezone.now() - timedelta(seconds=user.centre.ring_seconds)
    theirs = [
        handover
        for handover in waiting.handovers
        if handover.is_for(user) or (handover.ringing and handover.handed_at <= since)
    ]
    # A call for this very person comes before one for anybody.
    ringing = sorted((h for h in theirs if h.ringing), key=lambda h: h.owner_id != user.pk)
    return {
        "user": user,
        "ringing": ringing,
        "additions": [*(added(user) for added in NOTICES), *waiting.additions],
        "handovers": sorted(
            (handover for handover in theirs if not handover.ringing),
            key=lambda handover: handover.case.book.rank(handover.case.level),
        ),
        "callbacks": [callback for callback in waiting.callbacks if callback.is_for(user)],
        "alerts": waiting.alerts if Permission.SUPERVISE_ROOM in user.permissions else [],
    }
