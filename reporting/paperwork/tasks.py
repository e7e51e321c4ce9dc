"""Due work is found in PostgreSQL on every pass, so none can be lost."""

import logging
import time
from collections.abc import Callable, Iterator
from typing import Any

from celery import shared_task
from django.core.cache import cache
from django.db import connection, transaction
from django.db.models import Model
from django.utils import timezone

from . import printouts
from .actions import documents, refusals
from .models import Document, Refusal

logger = logging.getLogger(__name__)
# Callbacks share the worker. What is left waits for the next pass.
BUDGET_SECONDS = 1
BATCH = 500
ASIDE_SECONDS = 10


@shared_task
def sweep() -> None:
    """A row that fails or is locked is set aside for a while, so it holds up no other."""
    deadline = time.monotonic() + BUDGET_SECONDS
    for row, step in _due_steps():
        aside = f"set-aside:{row._meta.label}:{row.pk}"
        if cache.get(aside):
            continue
        try:
            with transaction.atomic(), connection.cursor() as cursor:
                cursor.execute("SET LOCAL lock_timeout = '500ms'")
                step(row)
        except Exception:
            logger.exception("%s %s could not be advanced", row._meta.label, row.pk)
            cache.set(aside, True, ASIDE_SECONDS)
        if time.monotonic() > deadline:
            return


def _due_steps() -> Iterator[tuple[Model, Callable[[Any], None]]]:
    for refusal in Refusal.objects.filter(doctor_told_at=None):
        yield refusal, refusals.follow_up
    due = Document.objects.filter(due_at__lte=timezone.now()).order_by("due_at")
    for document in due.defer("source")[:BATCH]:
        yield document, documents.render


@shared_task
def print_for_outages() -> None:
    """One a pass, as a rulebook is long."""
    if stale := next(printouts.stale(), None):
        printouts.make(*stale)
