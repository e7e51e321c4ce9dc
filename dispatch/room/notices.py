"""What waits for one person, shown at the foot of every page."""

import logging
from collections.abc import Sequence
from datetime import timedelta
from typing import Any, NamedTuple, TypeVar

from django.db.models import Q
from django.http import HttpResponse
from django.template.loader import render_to_string
from django.utils import timezone

from accounts.models import User
from accounts.roles import Permission
from dispatch.models import Alert, Callback, Case, Handover

from .additions import NOTICES, ROOM_NOTICES
from .live import Fragment, recent, shared

logger = logging.getLogger(__name__)
Reply = TypeVar("Reply", bound=HttpResponse)


class Waiting(NamedTuple):
    """All that waits in a centre, for anyone."""

    handovers: list[Handover]
    callbacks: list[Callback]
    first_alert: Alert | None
    alerts: list[int]
    additions: list[str]
    room_alerts: Sequence[Alert] = ()


def waiting_in(centre_id: int) -> Waiting:
    open_here = Q(case__centre_id=centre_id, case__state=Case.State.OPEN)
    handovers = Handover.objects.filter(open_here, state=Handover.State.WAITING)
    due = Callback.objects.filter(open_here, settled_at=None, due_at__lte=timezone.now())
    alerts = Alert.objects.filter(case__centre_id=centre_id, acknowledged_at=None)
    found = list(alerts.values_list("pk", "kind", "case__level"))
    kinds = {pk: kind for pk, kind, _level in found}
    ids = _most_urgent_first([a for a in found if a[1] not in Alert.FOR_THE_ROOM])
    return Waiting(
        list(handovers.select_related("case", "queue")),
        list(due.select_related("case", "queue").order_by("due_at")),
        Alert.objects.select_related("case").get(pk=ids[0]) if ids else None,
        ids,
        [html for added in ROOM_NOTICES if (html := added(centre_id)).strip()],
        sorted(
            alerts.filter(pk__in=kinds.keys() - ids).select_related("case"),
            key=lambda alert: alert.kind not in Alert.RISES,
        ),
    )


def _most_urgent_first(alerts: list[tuple[int, str, Any]]) -> list[int]:
    """Only the first is named. A case with no level yet may be anything, so it counts as urgent."""
    if len(alerts) > 1:
        rank = Case.objects.get(alerts=alerts[0][0]).book.rank
        alerts.sort(key=lambda a: (a[1] != Alert.Kind.MANY_VICTIMS, rank(a[2]) if a[2] else 0))
    return [pk for pk, _kind, _level in alerts]


def notices_of(user: User, waiting: Waiting) -> str:
    since = timezone.now() - timedelta(seconds=user.centre.ring_seconds)
    theirs = [
        handover
        for handover in waiting.handovers
        if handover.is_for(user) or (handover.ringing and handover.handed_at <= since)
    ]
    # A call for this very person comes before one for anybody.
    ringing = sorted((h for h in theirs if h.ringing), key=lambda h: h.owner_id != user.pk)
    context: dict[str, Any] = {
        "ringing": ringing,
        "room_alerts": waiting.room_alerts,
        "additions": [*filter(None, (added(user) for added in NOTICES)), *waiting.additions],
        "handovers": sorted(
            (handover for handover in theirs if not handover.ringing),
            key=lambda handover: handover.case.book.rank(handover.case.level),
        ),
        "callbacks": [callback for callback in waiting.callbacks if callback.is_for(user)],
    }
    if Permission.SUPERVISE_ROOM in user.permissions:
        context["alert"] = waiting.first_alert
        context["alert_keys"] = " ".join(f"alert-{pk}" for pk in waiting.alerts)
        context["more_alerts"] = len(waiting.alerts[1:])
    if not any(context.values()):
        # Not empty, which a page would take for a part that it has yet to read.
        return "\n"
    return render_to_string("room/notices.html", context | {"user": user})


def notices_for(user: User, is_fresh: bool) -> Fragment:
    return Fragment.of(notices_of(user, shared(is_fresh, waiting_in, user.centre_id)))


def vouch_for_notices(response: Reply, user: User) -> Reply:
    """Give their version with a console's reply, so that it asks for them only if they changed.

    A call must not wait for them, nor fail with them. With no version, the page asks by itself.
    """
    if waiting := recent(waiting_in, user.centre_id):
        try:
            response["X-Also"] = f"notices {Fragment.of(notices_of(user, waiting)).version}"
        except Exception:
            logger.exception("The notices of %s could not be drawn", user.username)
    return response
