from celery import shared_task

from . import history


@shared_task
def add_history() -> None:
    history.add(seconds=1.3)
