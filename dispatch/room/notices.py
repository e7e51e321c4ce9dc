"""What waits for one person, shown at the foot of every page."""

from datetime import timedelta
from typing import Any

from django.db.models import Q
from django.utils import timezone

from accounts.models import User
from accounts.roles import Permission
from dispatch.models import Alert, Callback, Case, Handover

from .additions import NOTICES


def notices(user: User) -> dict[str, Any]:
    open_here = Q(case__centre_id=user.centre_id, case__state=Case.State.OPEN)
    theirs = Q(owner=user) | Q(queue__role__in=user.roles) | Q(owner=None, queue=None)
    since = timezone.now() - timedelta(seconds=user.centre.ring_seconds)
    unanswered = Q(ringing=True, handed_at__lte=since)
    handovers = Handover.objects.filter(
        open_here, theirs | unanswered, state=Handover.State.WAITING
    )
    waiting = list(handovers.select_related("case", "queue", "handed_by"))
    due = Callback.objects.filter(open_here, theirs, settled_at=None, due_at__lte=timezone.now())
    alerts = Alert.objects.filter(
        case__centre_id=user.centre_id, acknowledged_at=None
    ).select_related("case")
    # A call for this very person comes before one for anybody.
    ringing = sorted((h for h in waiting if h.ringing), key=lambda h: h.owner_id != user.pk)
    return {
        "user": user,
        "ringing": ringing,
        "additions": [added(user) for added in NOTICES],
        "handovers": sorted(
            (handover for handover in waiting if not handover.ringing),
            key=lambda handover: handover.case.book.rank(handover.case.level),
        ),
        "callbacks": list(due.select_related("case").order_by("due_at")),
        "alerts": list(alerts) if Permission.SUPERVISE_ROOM in user.permissions else [],
    }
