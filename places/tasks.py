from contextlib import suppress

from celery import shared_task

from audit.conflicts import Conflict

from .models import Upload


@shared_task
def import_uploads() -> None:
    for upload in Upload.objects.filter(state__in=[Upload.State.WAITING, Upload.State.RUNNING]):
        # The readers take more memory than all the rest of a worker, so they are loaded late.
        from . import uploads

        with suppress(Conflict):
            uploads.advance(upload)
