from celery import shared_task
from django.utils import timezone

from .actions.review import publish_if_due
from .models import Amendment


@shared_task
def publish_due() -> None:
    """One amendment a sweep, since the worker has callbacks to attend to."""
    due = Amendment.objects.filter(state=Amendment.State.SCHEDULED, due_at__lte=timezone.now())
    if amendment := due.order_by("due_at").first():
        publish_if_due(amendment)
