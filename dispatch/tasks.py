"""The room's timers. Due work is found in PostgreSQL on every pass, so none can be lost."""

import logging
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from functools import partial

from celery import shared_task
from django.utils import timezone

from audit import locks

from .actions import alerts, callbacks, consultations
from .cover import cover_of, with_cover
from .fetching import last_events
from .models import Callback, Case, Consultation

logger = logging.getLogger(__name__)
# A deadline also rests on the centre's settings, whose changes are not in the case's chain.
QUIET_SECONDS = 30
# By case: its last event's hash, and from when until when it is known to need no alert.
_quiet: dict[int, tuple[str, datetime, datetime]] = {}


@shared_task
def sweep() -> None:
    """A case that fails or is locked holds up no other, but the pass then counts as failed."""
    failure = None
    with locks.patience(seconds=1):
        for step in _due_steps():
            try:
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

    for case in _newly_late():
        yield partial(alerts.check_deadlines, case)


def _newly_late() -> Iterator[Case]:
    """The cases with a missed deadline that has had no alert."""
    heads, now = last_events(), timezone.now()
    for pk, (head, since, until) in list(_quiet.items()):
        if heads.get(pk) != head or not since <= now < until:
            del _quiet[pk]
    unknown = Case.objects.filter(pk__in=heads.keys() - _quiet.keys()).select_related("centre")
    for case in with_cover(unknown, "alerts"):
        cover, known = cover_of(case), {(alert.kind, alert.cause) for alert in case.alerts.all()}
        if any((late.kind, late.cause) not in known for late in cover.missed(now)):
            yield case
            continue
        moments = [deadline.at for deadline in cover.deadlines]
        moments += [offer.lapses_at for offer in case.consultations.all() if offer.lapses_at]
        moments.append(now + timedelta(seconds=QUIET_SECONDS + case.pk % QUIET_SECONDS))
        _quiet[case.pk] = heads[case.pk], now, min(at for at in moments if at > now)
