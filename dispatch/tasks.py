"""The room's timers. Due work is found in PostgreSQL on every pass, so none can be lost."""

from collections.abc import Iterator
from datetime import timedelta

from celery import shared_task
from django.utils import timezone

from audit.passes import Step, run_steps
from audit.verify import batches
from places.atlas import Atlas

from .actions import alerts, callbacks, caller_positions, consultations
from .case_cache import CaseCache, good_until
from .cover import cover_of, with_cover
from .fetching import last_events
from .models import Callback, Case, Consultation, IncomingPosition, UnitPosition
from .models.positions import KEPT

# A worker holds no roads until it must send a unit by itself. Callbacks wait this long for that.
ROADS_SECONDS = 3
CASES_AT_ONCE = 100
# The cases that are known to need no alert.
_quiet: CaseCache[None] = CaseCache()


@shared_task
def sweep() -> None:
    """If a step failed, the pass counts as failed, and the site's health shows it."""
    if failures := run_steps(_due_steps()):
        _row, error = failures[-1]
        raise error


@shared_task
def tend_positions() -> None:
    """Forget old positions, and pass on any that crossed with its call or met a locked case."""
    now = timezone.now()
    UnitPosition.objects.filter(taken_at__lt=now - KEPT).delete()
    IncomingPosition.objects.filter(received_at__lt=now - KEPT).delete()
    recent = IncomingPosition.objects.filter(received_at__gt=now - timedelta(minutes=1))
    cases = {case for incoming in recent for case in caller_positions.cases_of(incoming)}
    run_steps((case, caller_positions.catch_up) for case in cases)


def _due_steps() -> Iterator[Step]:
    now = timezone.now()
    offers = Consultation.objects.filter(state=Consultation.State.WAITING, lapses_at__lte=now)
    for offer in offers.select_related("case"):
        if offer.case.position:
            Atlas(offer.case.centre_id, ROADS_SECONDS).network  # noqa: B018
        yield offer, consultations.lapse

    due = Callback.objects.filter(settled_at=None, due_at__lte=now).order_by("due_at")
    for callback in due.select_related("case__centre").prefetch_related("case__alerts"):
        raised = {None, *(alert.cause for alert in callback.case.alerts.all())}
        if (
            callback.state != Callback.State.DUE
            or callbacks.late_cause(callback, now) not in raised
        ):
            yield callback, callbacks.advance

    for case in _newly_late():
        yield case, alerts.check_deadlines


def _newly_late() -> Iterator[Case]:
    """The cases with a missed deadline that has had no alert."""
    heads, now = last_events(), timezone.now()
    quiet = _quiet.current(heads, now)
    for case in _read(heads.keys() - quiet.keys()):
        cover, known = cover_of(case), {(alert.kind, alert.cause) for alert in case.alerts.all()}
        if any((late.kind, late.cause) not in known for late in cover.missed(now)):
            yield case
            continue
        moments = [deadline.at for deadline in cover.deadlines]
        moments += [offer.lapses_at for offer in case.consultations.all() if offer.lapses_at]
        _quiet.keep(case.pk, heads[case.pk], now, good_until(case, now, moments), None)


def _read(ids: set[int]) -> Iterator[Case]:
    """A few at a time, or a crisis's open cases would fill the process's memory."""
    for batch in batches(sorted(ids), CASES_AT_ONCE):
        yield from with_cover(Case.objects.filter(pk__in=batch).select_related("centre"), "alerts")
