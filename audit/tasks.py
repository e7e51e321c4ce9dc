import time
from contextlib import suppress

from celery import shared_task

from . import seal_folder, seals

SECONDS = 1


@shared_task
def seal() -> None:
    """A backlog is left to later passes, since callbacks share the worker.

    A folder that may not seal has said why in the log, on the status page and in the metrics.
    """
    folder, deadline = seal_folder.configured(), time.monotonic() + SECONDS
    with suppress(seals.Stopped):
        while folder and seals.seal(folder) == seals.MAX_LEAVES and time.monotonic() < deadline:
            pass
