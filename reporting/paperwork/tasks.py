"""Due work is found in PostgreSQL on every pass, so none can be lost."""

import logging
import time
from collections.abc import Callable, Iterator
from functools import partial

from celery import shared_task
from django.db import connection, transaction
from django.utils import timezone

from . import printouts
from .actions import documents, refusals
from .models import Document, Refusal

logger = logging.getLogger(__name__)
# Callbacks share the worker. What is left waits for the next pass.
BUDGET_SECONDS = 1
BATCH = 50


@shared_task
def sweep() -> None:
    """A case that fails or is locked holds up no other."""
    deadline = time.monotonic() + BUDGET_SECONDS
    for step in _due_steps():
        try:
            with transaction.atomic(), connection.cursor() as cursor:
                cursor.execute("SET LOCAL lock_timeout = '500ms'")
                step()
        except Exception:
            logger.exception("Paperwork could not be advanced")
        if time.monotonic() > deadline:
            return


def _due_steps() -> Iterator[Callable[[], None]]:
    for refusal in Refusal.objects.filter(doctor_told_at=None)[:BATCH]:
        yield partial(refusals.follow_up, refusal)
    for document in Document.objects.filter(due_at__lte=timezone.now()).order_by("due_at")[:BATCH]:
        yield partial(documents.render, document)


@shared_task
def print_for_outages() -> None:
    """One a pass, as a rulebook is long."""
    if stale := next(printouts.stale(), None):
        printouts.make(*stale)
