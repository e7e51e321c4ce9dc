import os
from typing import Any

from celery import Celery, beat, signals

from . import pulse

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "vigie.settings")

app = Celery("vigie")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()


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

    def tick(self, *args: Any, **kwargs: Any) -> Any:
        pulse.send("scheduler")
        return super().tick(*args, **kwargs)
