from celery import shared_task

from audit import keepers, seal_folder, seals

from . import nightly, retention


@shared_task
def verify() -> None:
    """A machine that lacks the others' key would take every seal for a forgery."""
    folder = seal_folder.configured()
    if not (folder and keepers.has_other_keys(folder, seals.newest())):
        nightly.run_if_due()


@shared_task
def purge() -> None:
    """With no key, nothing is purged: the marker could not be signed."""
    if (folder := seal_folder.configured()) and keepers.is_sealing(folder):
        retention.purge_due(folder)
