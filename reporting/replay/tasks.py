from celery import shared_task

from . import actions


@shared_task
def advance() -> None:
    actions.advance()
