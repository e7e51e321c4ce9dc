from celery import shared_task

from audit import keepers, seal_folder

from . import nightly, retention


@shared_task
def verify() -> None:
    nightly.run_if_due()


@shared_task
def purge() -> None:
    """With no key, nothing is purged: the marker could not be signed."""
    if (folder := seal_folder.configured()) and keepers.is_sealing(folder):
        retention.purge_due(folder)
