"""How the time and the memory of a verification grow with the trail, and what the log costs.

Run with the development environment: .venv/bin/python -m benchmarks.verify
"""

import os
import secrets
import tempfile
import time
import tracemalloc
from pathlib import Path

import django
import psutil
from django.db.backends.signals import connection_created

from vigie.cli import lift_limits
from vigie.embedded.postgres import postgres

EVENTS = (750, 1500, 3000)
NOTES_A_CASE = 17
CASES_A_SEAL = 2


def seconds_of(server: psutil.Process) -> float:
    """Processor time, here and in PostgreSQL, which other work on the machine disturbs least."""
    return time.process_time() + sum(server.cpu_times()[:2])


def measure() -> None:
    from django.core.management import call_command
    from django.db import connection, transaction

    from accounts.actions import create_centre, create_user
    from audit import access, seal_folder, seals, verify
    from audit.models import Event
    from dispatch.actions import cases, triage
    from protocols.actions import publish_rulebook
    from protocols.engine import files

    call_command("migrate", verbosity=0)
    place = {"time_zone": "UTC", "language": "en", "phone_region": "BE"}
    centre = create_centre(code="AAA", name="Centre", rulebook="be", **place)
    publish_rulebook(None, centre, files.shipped("be"), reason="")
    values = {"username": "taker", "full_name": "Taker", "roles": ["call_taker"]}
    user, folder = create_user(None, centre, values, None), seal_folder.required()
    server = psutil.Process(connection.connection.info.backend_pid)

    def verification() -> tuple[int, float]:
        connection.cursor().execute("ANALYZE")
        start = seconds_of(server)
        assert not list(verify.faults())
        return Event.objects.count(), seconds_of(server) - start

    verification()
    base_count, base = verification()
    print(f"the rulebook alone: {base:.2f} s")
    for size in EVENTS:
        while Event.objects.count() < size:
            with transaction.atomic():
                for _ in range(CASES_A_SEAL):
                    case = cases.open_case(user)
                    triage.record_answers(user, case, {"facts": {"pain": 7}})
                    triage.decide(user, case, "1")
                    access.log(user, "view", "/", [case.audit_subject])
                    for _ in range(NOTES_A_CASE):
                        cases.add_note(user, case, "A note")
            seals.seal(folder)
        count, seconds = verification()
        tracemalloc.start()
        assert not list(verify.faults())
        peak = tracemalloc.get_traced_memory()[1] / 2**20
        tracemalloc.stop()
        each = (seconds - base) / (count - base_count) * 1000
        print(f"{count} events: {seconds:.2f} s, {each:.2f} ms an event, {peak:.1f} MB at most")

    board = {f"case:AAA-260101-{number:04}" for number in range(200)}
    start = seconds_of(server)
    for _ in range(10_000):
        access.log_once(user, "list", "/board/state/", board)
    print(f"a repeated look at 200 cases: {(seconds_of(server) - start) * 100:.0f} µs")
    connection.close()


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        postgres(Path(folder), secrets.token_hex(8)) as (_, url),
    ):
        os.environ.update(
            DJANGO_SETTINGS_MODULE="vigie.settings",
            DATABASE_URL=url,
            VIGIE_SEAL_DIR=f"{folder}/seals",
        )
        connection_created.connect(lift_limits)
        django.setup()
        measure()


if __name__ == "__main__":
    main()
