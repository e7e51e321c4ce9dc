"""Tell the supervisor, or the whole room, once for each cause."""

from django.db import transaction
from django.utils import timezone

from accounts.models import User
from accounts.roles import Permission
from audit import trail
from audit.history import Tracked
from dispatch.cover import cover_of
from dispatch.models import Alert, Case, Handover

from .locking import lock_case, locked, reopen


def raise_alert(actor: User | None, case: Case, kind: str, cause: str, *rows: Tracked) -> None:
    """For actions that hold the case's lock. The rows are saved along with a new alert."""
    if not case.alerts.filter(kind=kind, cause=cause).exists():
        alert = Alert(case=case, kind=kind, cause=cause, raised_at=timezone.now())
        trail.record(actor, "alert.raised", alert, *rows, kind=kind)


def alert_the_room(actor: User, case: Case, kind: str, cause: str, detail: str) -> None:
    """For actions that hold the case's lock. The case stays open until someone takes the alert."""
    if case.alerts.filter(kind=kind, cause=cause).exists():
        return
    alert = Alert(case=case, kind=kind, cause=cause, detail=detail[:300], raised_at=timezone.now())
    if not case.is_open:
        reopen(actor, case, str(alert))
    trail.record(actor, "room.alerted", alert, kind=kind, text=alert.detail)


@transaction.atomic
def check_deadlines(case: Case) -> None:
    """It looks again under the lock, so a unit sent meanwhile raises no alert."""
    case = locked(case, state=None)
    if case.is_open:
        for deadline in cover_of(case).missed(timezone.now()):
            raise_alert(None, case, deadline.kind, deadline.cause)


@transaction.atomic
def acknowledge(actor: User, alert: Alert) -> Alert:
    """Whoever acknowledges that a case was handed to this centre takes that case."""
    if not alert.is_for_the_room:
        actor.require(Permission.SUPERVISE_ROOM)
    alert = lock_case(actor, alert.case, state=None).alerts.get(pk=alert.pk)
    if alert.acknowledged_at:
        return alert
    mark_acknowledged(actor, alert)
    if alert.kind == Alert.Kind.HANDED_TO_US:
        taken = Handover(case=alert.case, owner=actor, state=Handover.State.ACKNOWLEDGED)
        taken.handed_at, taken.note = alert.raised_at, alert.detail
        taken.acknowledged_at, taken.acknowledged_by = alert.acknowledged_at, actor
        trail.record(actor, "handover.acknowledged", taken, to=actor.full_name)
    return alert


def mark_acknowledged(actor: User, alert: Alert) -> None:
    """For actions that hold the case's lock."""
    alert.acknowledged_at, alert.acknowledged_by = timezone.now(), actor
    trail.record(actor, "alert.acknowledged", alert, kind=alert.kind)
