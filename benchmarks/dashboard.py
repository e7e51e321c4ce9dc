"""How long a month's figures take among a million cases, and what an export holds in memory.

Run with the development environment: .venv/bin/python -m benchmarks.dashboard
"""

import os
import re
import statistics
import tempfile
import time
import tracemalloc
from itertools import product
from pathlib import Path

import django
from django.db.backends.signals import connection_created

from vigie.cli import lift_limits
from vigie.embedded.postgres import postgres

TOTAL = 1_000_000
MONTHS = {"2026-04": 30_000, "2026-06": 200_000}
RUNS = 5
# Only a month's cases are read, so only the exported ones get a row in the table of cases.
FIGURES = """
INSERT INTO figures_casefigures (case_id, centre_id, call_taker_id, day, hour, level, protocols,
    to_decision, to_cpr, cpr_asked, turnout, travel, on_scene, adherence, verdict,
    callbacks_on_time, callbacks_late, proposing_rows, lowered_rows, raised_rows,
    to_arrival, has_outcome)
SELECT n, %(centre)s, %(user)s, %(day)s::date + (n - %(first)s) * %(days)s / %(count)s, n %% 24,
    (1 + n %% 8)::text, ARRAY[split_part(key, '.', 1)], 20 + random() * 120,
    CASE WHEN n %% 50 = 0 THEN random() * 200 END, n %% 50 = 0,
    random() * 200, random() * 900, random() * 2000,
    CASE n %% 10 WHEN 0 THEN 'lowered' WHEN 1 THEN 'raised' ELSE 'followed' END,
    CASE n %% 99 WHEN 0 THEN 'under' WHEN 1 THEN 'agreed' ELSE '' END,
    (n %% 7 = 0)::int, (n %% 61 = 0)::int, ARRAY[key],
    CASE n %% 10 WHEN 0 THEN ARRAY[key] ELSE '{}' END,
    CASE n %% 10 WHEN 1 THEN ARRAY[key] ELSE '{}' END,
    200 + random() * 900, random() < 0.5
FROM generate_series(%(first)s::int, %(first)s::int + %(count)s::int - 1) n
JOIN unnest(%(rows)s::text[]) WITH ORDINALITY AS rows (key, place) ON place = 1 + n %% 601
ORDER BY n
"""
# Half of the cases have an outcome, and one in fifty of those was found in arrest.
PATIENTS = """
INSERT INTO figures_patientfigures (case_id, centre_id, day, number, call_taker_id, level,
    protocols, rows, flags, needed_level, verdict, below_proposal,
    found_in_arrest, to_recognition, to_cpr, to_arrival)
SELECT case_id, centre_id, day, 1, (%(staff)s::int[])[1 + case_id %% %(people)s], level,
    protocols, proposing_rows,
    CASE case_id %% 7 WHEN 0 THEN ARRAY[(%(flags)s::text[])[1 + case_id %% 97]] ELSE '{}' END,
    (1 + case_id %% 7)::text,
    CASE case_id %% 11 WHEN 0 THEN 'under' WHEN 1 THEN 'over' ELSE 'agreed' END, case_id %% 33 = 0,
    cpr_asked, to_cpr / 2, to_cpr, to_arrival
FROM figures_casefigures WHERE has_outcome ORDER BY case_id
"""
CASES = """
INSERT INTO dispatch_case (id, centre_id, edition_id, reference, state, opened_at, complaint,
    access_notes, address, municipality, outcome, outcome_note, hospital, position_source,
    chosen_address)
SELECT case_id, centre_id, %s, 'AAA-' || case_id, 'open', day, '', '', '', '', '', '', '', '', ''
FROM figures_casefigures WHERE day BETWEEN '2026-04-01' AND '2026-04-30'
"""


def fill() -> object:
    from django.core.management import call_command
    from django.db import connection

    from protocols.editions import edition_in_force, rulebook_in_force
    from tests import factories

    call_command("migrate", verbosity=0)
    centre = factories.centre("AAA", "en")
    user = factories.user(centre, "supervisor")
    book = rulebook_in_force(centre.pk)
    people = (
        {"username": f"t{n}", "full_name": f"T {n}", "roles": ["call_taker"]} for n in range(60)
    )
    staff = [factories.create_user(None, centre, values, None).pk for values in people]
    rows = [key for key, node in book.nodes.items() if node.row.level]
    spans = [("2023-01-01", 1000, TOTAL - sum(MONTHS.values()))]
    spans += [(f"{month}-01", 30, count) for month, count in MONTHS.items()]
    values = {"centre": centre.pk, "user": user.pk, "rows": rows, "first": 1}
    with connection.cursor() as cursor:
        cursor.execute("SET session_replication_role = replica")
        for day, days, count in spans:
            cursor.execute(FIGURES, values | {"day": day, "days": days, "count": count})
            values["first"] += count
        cursor.execute(PATIENTS, {"staff": staff, "people": len(staff), "flags": list(book.flags)})
        cursor.execute(CASES, [edition_in_force(centre.pk)])
        cursor.execute("VACUUM ANALYZE figures_casefigures, figures_patientfigures, dispatch_case")
    return user


def measure(user: object) -> None:
    from django.test import Client

    client = Client(headers={"Host": "localhost", "X-Forwarded-Proto": "https"})
    client.force_login(user)
    for month, count in MONTHS.items():
        for path, extra in product(("/figures/", "/figures/triage/"), ("", "&protocol=033")):
            times = []
            for _ in range(RUNS):
                start = time.perf_counter()
                page = client.get(f"{path}?start={month}-01&end={month}-30{extra}")
                times.append(time.perf_counter() - start)
            assert extra or re.search(rf"<b>{count}</b>|/ {count}\b", page.text)
            print(f"{path}, {count} cases in the month{extra}: {statistics.median(times):.2f} s")

    for kind in ("csv", "xlsx"):
        for days in (3, 12):
            answer = client.get(f"/figures/cases.{kind}?start=2026-04-01&end=2026-04-{days:02}")
            tracemalloc.start()
            size = sum(map(len, answer.streaming_content))
            peak = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
            print(f"{kind}, {days}000 cases: {size / 1e6:.1f} MB sent, {peak / 1e6:.1f} MB held")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, postgres(Path(folder), "benchmark") as (_, url):
        os.environ.update(
            DATABASE_URL=url,
            DJANGO_SETTINGS_MODULE="vigie.settings",
            VIGIE_SECRET_KEY="benchmark",
            VIGIE_ALLOWED_HOSTS="localhost",
            VIGIE_BEHIND_PROXY="on",
        )
        connection_created.connect(lift_limits)
        django.setup()
        measure(fill())


if __name__ == "__main__":
    main()
