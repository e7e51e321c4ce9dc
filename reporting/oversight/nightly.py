"""Verify the whole trail every night, and when a supervisor asks."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, time, timedelta

from django.conf import settings
from django.db import connection, transaction
from django.utils import timezone, translation
from django.utils.translation import gettext_lazy as _

from accounts.models import Centre, User
from accounts.roles import Permission
from audit import seal_folder, trail, verify
from audit.faults import SEALS, Fault
from audit.models import Event

from .models import Verification

logger = logging.getLogger(__name__)
AT_NIGHT = time(3)
MAX_KEPT = 500
RUNNING = "verification running"


def ask(actor: User) -> None:
    actor.require(Permission.OVERSEE_RECORDS)
    _order()


@transaction.atomic
def _order() -> Verification:
    trail.lock("verification")
    pending = Verification.objects.filter(finished_at=None).first()
    return pending or Verification.objects.create(asked_at=timezone.now())


def run_if_due() -> None:
    """A run that was killed is still an open order, so it starts again."""
    with _alone() as alone:
        if alone and _is_due():
            _run(_order())


def _is_due() -> bool:
    last = Verification.objects.last()
    if last and not last.finished_at:
        return True
    since = last.started_at if last else Event.objects.values_list("at", flat=True).first()
    centre = Centre.objects.first()
    if not (since and centre):
        return False
    now = timezone.localtime(timezone=centre.zone)
    day = now.date() - timedelta(days=now.time() < AT_NIGHT)
    return since < datetime.combine(day, AT_NIGHT, centre.zone)


@contextmanager
def _alone() -> Iterator[bool]:
    """The lock belongs to the connection, so it lapses if the process dies."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_lock(hashtextextended(%s, 0))", [RUNNING])
        (held,) = cursor.fetchone()
        try:
            yield held
        finally:
            if held:
                cursor.execute("SELECT pg_advisory_unlock(hashtextextended(%s, 0))", [RUNNING])


def _run(run: Verification) -> None:
    run.started_at, run.with_keys = timezone.now(), bool(seal_folder.configured())
    run.save()
    for subject, problem in _faults():
        run.fault_count += 1
        if len(run.faults) < MAX_KEPT:
            logger.error("The audit trail is broken. %s: %s", subject, problem)
            worded = {}
            for language, _name in settings.LANGUAGES:
                with translation.override(language):
                    worded[language] = str(problem)
            run.faults.append([subject, worded])
    run.finished_at = timezone.now()
    run.save()


def _faults() -> Iterator[Fault]:
    try:
        yield from verify.faults()
    except Exception:
        # Otherwise it would start again without end, and the page would show the last success.
        logger.exception("The verification could not finish")
        yield Fault(SEALS, _("the verification could not finish: see the worker’s log"))
