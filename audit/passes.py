"""How a worker goes through the work that it finds due in PostgreSQL."""

import logging
import time
from collections.abc import Callable, Iterable
from math import inf
from typing import Any

from django.db import transaction
from django.db.models import Model

from . import locks

logger = logging.getLogger(__name__)
# For all the locks of one pass together. Callbacks share the worker's processes.
LOCK_SECONDS = 1

Step = tuple[Model, Callable[[Any], object]]
"""A row, and the action to call with it. The action looks again under the case's lock."""


def run_steps(steps: Iterable[Step], seconds: float = inf) -> list[tuple[Model, Exception]]:
    """Do each step in a transaction of its own, and return those that failed.

    A step that fails or is locked holds up no other. None begins after `seconds`. The next pass
    finds again whatever was not done.
    """
    deadline, failures = time.monotonic() + seconds, []
    with locks.patience(LOCK_SECONDS):
        for row, action in steps:
            try:
                with transaction.atomic():
                    action(row)
            except Exception as error:
                logger.exception("%s %s could not be advanced", row._meta.label, row.pk)
                failures.append((row, error))
            if time.monotonic() > deadline:
                break
    return failures
