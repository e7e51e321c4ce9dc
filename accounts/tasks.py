from datetime import timedelta

from celery import shared_task
from django.core.management import call_command
from django.utils import timezone

from .models import RepeatableRequest, Strike
from .sign_in.attempts import WINDOW

KEEP_REQUESTS = timedelta(days=7)


@shared_task
def forget_expired() -> None:
    """Drop old idempotency answers, which hold patient data, and expired sign-ins."""
    RepeatableRequest.objects.filter(at__lt=timezone.now() - KEEP_REQUESTS).delete()
    Strike.objects.filter(at__lt=timezone.now() - 2 * WINDOW).delete()
    call_command("clearsessions")
