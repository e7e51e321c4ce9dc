"""The time of the nightly and of the full verification as the trail grows, and what the log costs.

Run with the development environment: .venv/bin/python -m benchmarks.verify [EVENTS ...]
It fails if the nightly check of the longest trail costs half as much again as that of the shortest.
"""

import os
import secrets
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import django
import psutil
import time_machine
from django.db import connection, transaction
from django.db.backends.signals import connection_created

from vigie.cli import lift_limits
from vigie.embedded.postgres import postgres

EVENTS = (2000, 16_000)
NOTES_A_CASE = 17
# A centre in miniature, so that even the shortest trail is too long for one night.
CASES_A_DAY = 10
NIGHTLY_ROWS = 4000
SCALE = 10
NIGHTS = 3
MOST_GROWTH = 1.5
_ROWS_READ = """
SELECT (SELECT sum(seq_tup_read) FROM pg_stat_user_tables)
    + (SELECT sum(idx_tup_read) FROM pg_stat_user_indexes)
"""


class Cost(NamedTuple):
    # Processor time, here and in PostgreSQL, which other work on the machine disturbs least.
    seconds: float
    # Of tables and indexes, as PostgreSQL counts them.
    rows_read: float


def spent() -> Cost:
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_stat_force_next_flush()")
        (rows,) = cursor.execute(_ROWS_READ).fetchone()
    server = psutil.Process(connection.connection.info.backend_pid)
    return Cost(time.process_time() + sum(server.cpu_times()[:2]), int(rows))


def cost_of(work: Callable[[], object]) -> Cost:
    before = spent()
    work()
    return Cost(*(end - start for start, end in zip(before, spent(), strict=True)))


def measure(sizes: list[int], clock: time_machine.Traveller) -> bool:
    from django.conf import settings
    from django.core.management import call_command

    from accounts.actions import create_centre, create_user
    from audit import access, seal_folder, seals, verify
    from audit.models import Event
    from dispatch.actions import cases, triage
    from protocols.actions import publish_rulebook
    from protocols.engine import files
    from reporting.oversight import nightly, rotation, stretches
    from reporting.oversight.models import Verification

    call_command("migrate", verbosity=0)
    place = {"time_zone": "UTC", "language": "en", "phone_region": "BE"}
    centre = create_centre(code="AAA", name="Centre", rulebook="be", **place)
    publish_rulebook(None, centre, files.shipped("be"), reason="")
    values = {"username": "taker", "full_name": "Taker", "roles": ["call_taker"]}
    user, folder = create_user(None, centre, values, None), seal_folder.required()
    stretches.SIZE, rotation.LEAST_COST = stretches.SIZE // SCALE, rotation.LEAST_COST // SCALE

    def take_calls() -> None:
        for _ in range(CASES_A_DAY):
            with transaction.atomic():
                case = cases.open_case(user)
                triage.record_answers(user, case, {"facts": {"pain": 7}})
                triage.decide(user, case, "1")
                access.log(user, "view", "/", [case.audit_subject])
                for _ in range(NOTES_A_CASE):
                    cases.add_note(user, case, "A note")
            seals.seal(folder)

    def night(rows: int) -> Cost:
        settings.NIGHTLY_ROWS, runs = rows, Verification.objects.count()
        clock.shift(timedelta(days=1))
        cost = cost_of(nightly.run_if_due)
        assert Verification.objects.filter(fault_count=0).count() == runs + 1
        return cost

    def usual_night() -> Cost:
        take_calls()
        cost = night(NIGHTLY_ROWS)
        run = Verification.objects.last()
        assert (run.has_backlog, run.covered_all) == (False, False)
        return cost

    def check_all() -> None:
        assert not list(verify.faults())

    results = []
    print("events   full check   night with a backlog   usual night   rows that it reads")
    for size in sizes:
        while Event.objects.count() < size:
            take_calls()
        connection.cursor().execute("VACUUM ANALYZE")
        count, full, backlog = Event.objects.count(), cost_of(check_all), night(NIGHTLY_ROWS)
        # Catch up, as the next nights would.
        night(10**9)
        night(10**9)
        usual = Cost(*map(mean, zip(*(usual_night() for _ in range(NIGHTS)), strict=True)))
        results.append((count, full.seconds, backlog.seconds, *usual))
        print("{:6} {:10.2f} s {:20.2f} s {:11.2f} s {:20.0f}".format(*results[-1]), flush=True)
    ratios = [last / first for first, last in zip(results[0], results[-1], strict=True)]
    print("{:5.1f}× {:11.2f}× {:21.2f}× {:12.2f}× {:19.2f}×".format(*ratios))

    rows = sum(part.table.objects.count() for part in verify.parts())
    Verification.objects.create(asked_at=datetime.now(UTC), is_full=True)
    each = cost_of(nightly.run_if_due).seconds / rows * 1000
    print(f"{rows / Event.objects.count():.1f} rows an event, checked in {each:.2f} ms each")
    tracemalloc.start()
    check_all()
    print(f"the full check holds {tracemalloc.get_traced_memory()[1] / 2**20:.1f} MB at most")
    tracemalloc.stop()

    board = {f"case:AAA-260101-{number:04}" for number in range(200)}
    looks = cost_of(lambda: [access.log_once(user, "list", "/", board) for _ in range(10_000)])
    print(f"a repeated look at 200 cases: {looks.seconds * 100:.0f} µs")
    connection.close()
    return max(ratios[2:]) < MOST_GROWTH


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        postgres(Path(folder), secrets.token_hex(8)) as (_, url),
        time_machine.travel(datetime.now(UTC)) as clock,
    ):
        os.environ.update(
            DJANGO_SETTINGS_MODULE="vigie.settings",
            DATABASE_URL=url,
            VIGIE_SEAL_DIR=f"{folder}/seals",
        )
        connection_created.connect(lift_limits)
        django.setup()
        if not measure(sorted(map(int, sys.argv[1:])) or list(EVENTS), clock):
            sys.exit("The nightly check grows with the trail.")


if __name__ == "__main__":
    main()
