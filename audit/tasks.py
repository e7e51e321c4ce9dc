import time

from celery import shared_task

from . import seal_folder, seals

SECONDS = 1


@shared_task
def seal() -> None:
    """A backlog is left to later passes, since callbacks share the worker."""
    folder, deadline = seal_folder.configured(), time.monotonic() + SECONDS
    while folder and seals.seal(folder) == seals.MAX_LEAVES and time.monotonic() < deadline:
        pass
