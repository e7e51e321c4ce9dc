"""Tell the supervisor, once for each cause."""

from django.db import transaction
from django.utils import timezone

from accounts.models import User
from accounts.roles import Permission
from audit import trail
from audit.history import Tracked
from dispatch.cover import cover_of
from dispatch.models import Alert, Case

from .locking import lock_case, locked


def raise_alert(actor: User | None, case: Case, kind: str, cause: str, *rows: Tracked) -> None:
    """For actions that hold the case's lock. The rows are saved along with a new alert."""
    if not case.alerts.filter(kind=kind, cause=cause).exists():
        alert = Alert(case=case, kind=kind, cause=cause, raised_at=timezone.now())
        trail.record(actor, "alert.raised", alert, *rows, kind=kind)


@transaction.atomic
def check_deadlines(case: Case) -> None:
    """It looks again under the lock, so a unit sent meanwhile raises no alert."""
    case = locked(case, state=None)
    if case.is_open:
        for deadline in cover_of(case).missed(timezone.now()):
            raise_alert(None, case, deadline.kind, deadline.cause)


@transaction.atomic
def acknowledge(actor: User, alert: Alert) -> Alert:
    actor.require(Permission.SUPERVISE_ROOM)
    alert = lock_case(actor, alert.case, state=None).alerts.get(pk=alert.pk)
    if not alert.acknowledged_at:
        alert.acknowledged_at, alert.acknowledged_by = timezone.now(), actor
        trail.record(actor, "alert.acknowledged", alert, kind=alert.kind)
    return alert
