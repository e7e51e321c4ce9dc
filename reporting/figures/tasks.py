from celery import shared_task

from . import upkeep


@shared_task
def catch_up() -> None:
    upkeep.catch_up(seconds=1, waits_for_quiet=True)
