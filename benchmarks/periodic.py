"""The pages of the database that each pass and each poll reads, with few closed cases and many.

Run with the development environment: .venv/bin/python -m benchmarks.periodic [FEW MANY]
It fails if any of them reads more as closed cases pile up. It counts, so a busy machine will do.
"""

import multiprocessing
import os
import secrets
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

from tests.demo import Demo

from . import archive
from .django_site import attach

# An index gains a level as it grows, and a few cases more or fewer fall within the last hours.
ALLOWED_FACTOR, ALLOWED_PAGES = 1.5, 20
# So few, that the cases of the last days are as small a part as they are of a far larger record.
# Where they are a large part, PostgreSQL rightly reads a whole table rather than its index.
A_DAY = 50
TOKEN = secrets.token_hex(32)
POLLS = {
    "dispatcher": (
        *("/board/state/", "/board/markers/", "/queue/state/", "/notices/", "/session/"),
        *("/health/", "/metrics/", "/board/units/{unit}/", "{case}desk/", "{case}victims/state/"),
        *("{case}console/state/", "{case}console/repeats/", "{case}console/place/"),
    ),
    "supervisor": ("/notices/",),
    "doctor": ("/notices/", "{case}record/1/state/"),
    "crew": (
        *("/crew/state/", "{mission}patients/1/forms/bilan/state/"),
        "{mission}patients/1/forms/",
    ),
    "duty_doctor": ("/duty/state/",),
    "hospital": ("/hospital/coming/", "/hospital/handed-over/", "/hospital/{arrived}/1/state/"),
}
# What this transaction has asked for so far, from memory or from the disk, by table or index.
PAGES_READ = """
SELECT relname, pg_stat_get_xact_blocks_fetched(oid) FROM pg_class
WHERE relnamespace = 'public'::regnamespace
"""


def pages_read(work: Callable[[], object]) -> Counter[str]:
    from django.db import connection, transaction

    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(PAGES_READ)
        before = Counter(dict(cursor.fetchall()))
        work()
        cursor.execute(PAGES_READ)
        return Counter(dict(cursor.fetchall())) - before


def passes() -> Iterator[tuple[str, Callable[[], object]]]:
    from django.conf import settings
    from django.utils.module_loading import import_string

    for entry in settings.CELERY_BEAT_SCHEDULE.values():
        yield entry["task"], import_string(entry["task"])


def polls() -> Iterator[tuple[str, Callable[[], object]]]:
    from django.test import Client

    from accounts.models import User

    from .furnishing import things_to_poll

    def poll(client: Any, path: str) -> None:
        status = client.get(path).status_code
        assert status == 200, (path, status)

    things = things_to_poll()
    for role, paths in POLLS.items():
        client = Client(headers={"Host": "localhost", "Authorization": f"Bearer {TOKEN}"})
        client.force_login(User.objects.get(username=f"be.{role}"))
        for path in paths:
            yield f"{role}: {path}", partial(poll, client, path.format(**things))


def measure(closed: int) -> dict[str, Counter[str]]:
    """In a process of its own, which has kept nothing and so reads all that it can."""
    os.environ.update(VIGIE_METRICS_TOKEN=TOKEN, VIGIE_DEMO_HISTORY="off")
    with tempfile.TemporaryDirectory() as folder, Demo(Path(folder) / "demo") as demo:
        attach(demo)
        from reporting.figures.upkeep import QUIET

        from .furnishing import furnish

        archive.fill(demo, closed, A_DAY, furnish)
        time.sleep(QUIET.total_seconds())
        return {name: pages_read(work) for name, work in (*passes(), *polls())}


def main(few: int = 10_000, many: int = 40_000) -> None:
    fresh = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, fresh, max_tasks_per_child=1) as pool:
        small, large = pool.map(measure, (few, many))
    print(f"{'pages read, by closed cases':60} {few:8} {many:8}")
    growing = False
    for name, before in small.items():
        after = large[name]
        grown = [
            f"{table} ({before[table]} to {pages})"
            for table, pages in after.items()
            if pages > before[table] * ALLOWED_FACTOR + ALLOWED_PAGES
        ]
        # The planner may take another index, and yet read no more in all.
        grows = grown and after.total() > before.total() * 1.1 + ALLOWED_PAGES
        growing |= bool(grows)
        verdict = f"  GROWS: {', '.join(grown)}" if grows else ""
        print(f"{name:60} {before.total():8} {after.total():8}{verdict}")
    sys.exit("Some reading grows with closed cases." if growing else 0)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
