import os
from typing import Any

from celery import Celery, beat, signals
from django.db import close_old_connections

from . import pulse, startup

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "vigie.settings")
# Django's checks would load every page's code into each of the worker's processes.
os.environ.setdefault("CELERY_SKIP_CHECKS", "1")
startup.read_settings()

app = Celery("vigie")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()


@signals.celeryd_init.connect
def _worker_starts(**kwargs: Any) -> None:
    startup.begin("worker")
    pulse.drop_old_passes()


@signals.setup_logging.connect
def _keep_djangos_logging(**kwargs: Any) -> None:
    """With no receiver here, Celery would put in a formatter that writes exceptions in full."""


@signals.task_prerun.connect
def _check_the_database_link(**kwargs: Any) -> None:
    """A link is kept from one pass to the next, as it is between requests."""
    close_old_connections()


@signals.heartbeat_sent.connect
def _worker_is_alive(**kwargs: Any) -> None:
    pulse.send("worker")


@signals.task_success.connect
def _timers_are_kept(sender: Any, **kwargs: Any) -> None:
    """A worker can be alive and yet be stuck, or fail at every pass."""
    if sender.name == "dispatch.tasks.sweep":
        pulse.send("timers")


class Scheduler(beat.Scheduler):
    """Keeps its schedule in memory, so it needs no file, and shows that it is alive."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        startup.begin("scheduler")
        super().__init__(*args, **kwargs)

    def tick(self, *args: Any, **kwargs: Any) -> Any:
        pulse.send("scheduler")
        pulse.drop_old_passes()
        return super().tick(*args, **kwargs)
