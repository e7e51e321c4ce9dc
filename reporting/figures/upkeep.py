"""Keep the figures and the review queue in step with the record."""

import logging
import time
from datetime import timedelta
from typing import Any

from django.db import connection, transaction
from django.db.models import Count, Min
from django.utils import timezone

from accounts.models import Centre
from audit import trail
from dispatch.models import Case
from reporting.reviews import queue, rules

from .deriving import figures_of
from .models import CaseFigures, Change, PatientFigures
from .triage.deriving import patient_figures_of

logger = logging.getLogger(__name__)
PREFIX = Case(reference="").audit_subject
BATCH = 50
CHANGES_A_CASE = 10
RETRY = timedelta(minutes=10)
# A case that is changing is left until it has been quiet for so long, or has waited so long.
QUIET, LONGEST_WAIT = timedelta(seconds=3), timedelta(seconds=30)


def note_every_case() -> int:
    with connection.cursor() as cursor:
        cursor.execute(
            f"INSERT INTO {Change._meta.db_table} (subject)"
            f" SELECT %s || reference FROM {Case._meta.db_table} ORDER BY id",
            [PREFIX],
        )
        return int(cursor.rowcount)


def backlog(centre: Centre) -> dict[str, Any]:
    """How many of the centre's `changes` are not counted yet, and `since` when."""
    waiting = Change.objects.filter(subject__startswith=f"{PREFIX}{centre.code}-")
    return waiting.aggregate(changes=Count("*"), since=Min("at"))


def failures() -> list[str]:
    failed = Change.objects.filter(retry_at__isnull=False)
    return sorted(set(failed.values_list("subject", flat=True)))


def catch_up(seconds: float = float("inf"), waits_for_quiet: bool = False) -> None:
    end = time.monotonic() + seconds
    while _one_batch(waits_for_quiet) and time.monotonic() < end:
        pass


@transaction.atomic
def _one_batch(waits_for_quiet: bool) -> bool:
    """The newest first, so that a rebuild does not keep today's cases waiting."""
    trail.lock("figures")
    due = Change.objects.exclude(retry_at__gt=timezone.now())
    # A call leaves a change at each answer, and its case is derived once for them all.
    newest = list(due.order_by("-pk")[: BATCH * CHANGES_A_CASE])
    if waits_for_quiet and (changing := _changing(newest)):
        newest = list(due.exclude(subject__in=changing).order_by("-pk")[: BATCH * CHANGES_A_CASE])
    subjects = list(dict.fromkeys(change.subject for change in newest))[:BATCH]
    changes = [change for change in newest if change.subject in subjects]
    if not changes:
        return False
    if not _apply(changes):
        # A case that fails holds up no other.
        for subject in subjects:
            own = [change for change in changes if change.subject == subject]
            if not _apply(own):
                failed = Change.objects.filter(pk__in=[change.pk for change in own])
                failed.update(retry_at=timezone.now() + RETRY)
    return True


def _changing(changes: list[Change]) -> set[str]:
    now = timezone.now()
    recent = {change.subject for change in changes if now - change.at < QUIET}
    return recent - {change.subject for change in changes if now - change.at > LONGEST_WAIT}


def _apply(changes: list[Change]) -> bool:
    """No case is locked: a change made meanwhile leaves a row that is not among these."""
    references = {change.subject.removeprefix(PREFIX) for change in changes}
    try:
        with transaction.atomic():
            cases = list(rules.with_record(Case.objects.filter(reference__in=references)))
            CaseFigures.objects.filter(case__in=cases).delete()
            CaseFigures.objects.bulk_create(figures_of(cases))
            PatientFigures.objects.filter(case__in=cases).delete()
            PatientFigures.objects.bulk_create(patient_figures_of(cases))
            others = queue.refresh(cases) | _going_on(cases)
            Change.objects.bulk_create(Change(subject=other) for other in others)
            Change.objects.filter(pk__in=[change.pk for change in changes]).delete()
    except Exception:
        logger.exception("The figures of %s could not be derived", ", ".join(sorted(references)))
        return False
    return True


def _going_on(cases: list[Case]) -> set[str]:
    """An outcome that is given for an attached call counts in the case that it joined."""
    merges = (merge for case in cases for merge in case.merged_into.all() if not merge.undone_at)
    return {merge.case.audit_subject for merge in merges}
