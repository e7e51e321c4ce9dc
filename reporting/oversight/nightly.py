"""Verify a share of the trail every night, and all of it when a supervisor asks."""

import logging
from datetime import datetime, time, timedelta
from math import inf

from django.conf import settings
from django.db import transaction
from django.db.models import Min
from django.utils import timezone

from accounts.models import Centre, User
from accounts.roles import Permission
from audit import locks, seal_folder, trail, verify
from audit.models import Event

from . import stretches
from .models import Stretch, Verification
from .rotation import Rotation

logger = logging.getLogger(__name__)
AT_NIGHT = time(3)
RUNNING = "verification running"


def ask(actor: User, is_full: bool = True) -> None:
    actor.require(Permission.OVERSEE_RECORDS)
    _order(is_full)


@transaction.atomic
def _order(is_full: bool) -> Verification:
    trail.lock("verification")
    pending = Verification.objects.filter(finished_at=None).first()
    return pending or Verification.objects.create(asked_at=timezone.now(), is_full=is_full)


def run_if_due() -> None:
    """A run that was killed is still an open order, so a worker on any machine takes it up."""
    with locks.alone(RUNNING) as alone:
        if not alone:
            return
        last = Verification.objects.last()
        if _is_due(last):
            _run(_order(is_full=False))
        elif last and last.recent_rows is not None:
            _add_own_seal_file(last)


def _is_due(last: Verification | None) -> bool:
    if last and not last.finished_at:
        return True
    since = last.started_at if last else Event.objects.values_list("at", flat=True).first()
    centre = Centre.objects.first()
    if not (since and centre):
        return False
    now = timezone.localtime(timezone=centre.zone)
    day = now.date() - timedelta(days=now.time() < AT_NIGHT)
    return since < datetime.combine(day, AT_NIGHT, centre.zone)


def _run(run: Verification) -> None:
    run.started_at = run.started_at or timezone.now()
    run.with_keys = bool(seal_folder.configured())
    run.save()
    rotation, failed = Rotation(verify.parts(), run.started_at), False
    try:
        rotation.run(_allowance(run))
    except stretches.DATABASE_IS_AWAY:
        raise
    except Exception:
        # Otherwise it would start again without end, and the page would show the last success.
        logger.exception("The verification could not finish")
        failed = True
    stretches.forget_retired_folders(even_with_faults=run.is_full)
    run.recent_rows, run.older_rows = rotation.recent_rows, rotation.older_rows
    run.has_backlog, run.finished_at = rotation.has_backlog, timezone.now()
    _report(run, [stretches.in_every_language(stretches.UNFINISHED)] if failed else [])


def _add_own_seal_file(run: Verification) -> None:
    """The machine that ran the check could not read this one's copy."""
    part, unfinished = verify.seal_part(), stretches.in_every_language(stretches.UNFINISHED)
    if not run.started_at or unfinished in run.faults:
        return
    if not Stretch.objects.filter(part=part.name, checked_at__gte=run.started_at).exists():
        Rotation([part], run.started_at).run(_allowance(run))
        _report(run, [])


def _allowance(run: Verification) -> float:
    return inf if run.is_full else settings.NIGHTLY_ROWS


def _report(run: Verification, own_faults: list[list[object]]) -> None:
    count, faults = stretches.standing_faults()
    run.fault_count, run.faults = count + len(own_faults), own_faults + faults
    oldest = Stretch.objects.aggregate(oldest=Min("checked_at", default=stretches.NEVER))["oldest"]
    run.oldest_check_at = None if oldest == stretches.NEVER else oldest
    # An earlier release kept no stretches. Its last report stands until all have had their turn.
    earlier = Verification.objects.filter(recent_rows=None, started_at__gt=oldest)
    if before := earlier.exclude(finished_at=None).last():
        run.oldest_check_at = before.started_at
        unseen = [fault for fault in before.faults if fault not in run.faults]
        run.fault_count = max(run.fault_count + len(unseen), before.fault_count)
        run.faults = [*run.faults, *unseen][: stretches.MAX_KEPT]
    run.save()
