"""Due work is found in PostgreSQL on every pass, so none can be lost."""

from collections.abc import Iterator

from celery import shared_task
from django.core.cache import cache
from django.db.models import Model
from django.utils import timezone

from audit.passes import Step, run_steps

from . import printouts
from .actions import documents, refusals
from .models import Document, Refusal

# Callbacks share the worker. What is left waits for the next pass.
BUDGET_SECONDS = 1
BATCH = 500
ASIDE_SECONDS = 10


@shared_task
def sweep() -> None:
    """A row that fails is set aside for a while, so that it cannot use up every pass's time."""
    steps = ((row, action) for row, action in _due_steps() if not cache.get(_aside_key(row)))
    for row, _error in run_steps(steps, BUDGET_SECONDS):
        cache.set(_aside_key(row), True, ASIDE_SECONDS)


def _aside_key(row: Model) -> str:
    return f"set-aside:{row._meta.label}:{row.pk}"


def follow_up_refusals() -> None:
    """The part of the sweep that cannot wait for a worker to come back."""
    run_steps(_refusal_steps(), BUDGET_SECONDS)


def _refusal_steps() -> Iterator[Step]:
    for refusal in Refusal.objects.filter(doctor_told_at=None):
        yield refusal, refusals.follow_up


def _due_steps() -> Iterator[Step]:
    yield from _refusal_steps()
    due = Document.objects.filter(due_at__lte=timezone.now()).order_by("due_at")
    for document in due.defer("source")[:BATCH]:
        yield document, documents.render


@shared_task
def print_for_outages() -> None:
    """One a pass, as a rulebook is long."""
    if stale := next(printouts.stale(), None):
        printouts.make(*stale)
