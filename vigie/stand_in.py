"""While the timers are down, each web process keeps them, so that supervisors are still told.

It does what the worker would, by the same actions, which are safe to run twice.
"""

import logging
import os
import threading
import time
from functools import cache
from typing import Any, NoReturn

from django.db import close_old_connections, connection

from dispatch import tasks as room
from reporting.paperwork import tasks as paperwork

from . import pulse

logger = logging.getLogger(__name__)
SECONDS_BETWEEN_PASSES = 2


def start(**kwargs: Any) -> None:
    """Called at each request, since a thread does not survive the web server's fork."""
    _start_in(os.getpid())


@cache
def _start_in(process: int) -> None:
    threading.Thread(target=_keep_watch, name="stand-in", daemon=True).start()


def _keep_watch() -> NoReturn:
    while True:
        time.sleep(SECONDS_BETWEEN_PASSES)
        if pulse.read()["timers"] == "ok":
            connection.close()
            continue
        for work in (room.sweep.run, paperwork.follow_up_refusals):
            try:
                close_old_connections()
                work()
            except Exception:
                logger.exception("The web server could not keep the timers")
