import logging
import time
from contextlib import suppress

from celery import shared_task
from celery.exceptions import SoftTimeLimitExceeded
from django.conf import settings

from . import authority, keepers, seal_folder, seals, timestamps

logger = logging.getLogger(__name__)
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


# The limit also ends what no timeout of a socket would, such as headers that never end.
@shared_task(soft_time_limit=2 * authority.SECONDS, time_limit=3 * authority.SECONDS)
def stamp() -> None:
    folder = seal_folder.configured()
    if not (settings.TIMESTAMP_URL and folder and keepers.is_sealing(folder)):
        return
    try:
        timestamps.stamp_if_due(folder)
    except authority.NoTimestamp as error:
        logger.warning("No timestamp: %s.", str(error))
    except SoftTimeLimitExceeded:
        logger.warning("No timestamp: the authority takes too long.")
