"""The room's timers. Due work is found in PostgreSQL on every pass, so none can be lost."""

import logging
from collections.abc import Callable, Iterator
from functools import partial

from celery import shared_task
from django.db import connection, transaction
from django.utils import timezone

from .actions import alerts, callbacks, consultations
from .cover import cover_of, with_cover
from .models import Callback, Case, Consultation

logger = logging.getLogger(__name__)


@shared_task
def sweep() -> None:
    """A case that fails or is locked holds up no other, but the pass then counts as failed."""
    failure = None
    for step in _due_steps():
        try:
            with transaction.atomic(), connection.cursor() as cursor:
                cursor.execute("SET LOCAL lock_timeout = '1s'")
                step()
        except Exception as error:
            logger.exception("A timer could not be advanced")
            failure = error
    if failure:
        raise failure


def _due_steps() -> Iterator[Callable[[], None]]:
    now = timezone.now()
    offers = Consultation.objects.filter(state=Consultation.State.WAITING, lapses_at__lte=now)
    for offer in offers.select_related("case"):
        yield partial(consultations.lapse, offer)

    due = Callback.objects.filter(settled_at=None, due_at__lte=now).order_by("due_at")
    for callback in due.select_related("case__centre").prefetch_related("case__alerts"):
        raised = {None, *(alert.cause for alert in callback.case.alerts.all())}
        if (
            callback.state != Callback.State.DUE
            or callbacks.late_cause(callback, now) not in raised
        ):
            yield partial(callbacks.advance, callback)

    cases = Case.objects.filter(state=Case.State.OPEN)
    for case in with_cover(cases).prefetch_related("alerts"):
        known = {(alert.kind, alert.cause) for alert in case.alerts.all()}
        if any((late.kind, late.cause) not in known for late in cover_of(case).missed(now)):
            yield partial(alerts.check_deadlines, case)
