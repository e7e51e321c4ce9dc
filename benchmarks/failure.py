"""Break each part in turn under the load of benchmarks/room.py, then count what was kept.

Run with the development environment: .venv/bin/python -m benchmarks.failure [SECONDS]
It exits 1 if anything was lost or doubled, or did not recover.
"""

import hashlib
import signal
import sys
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

import psutil
import psycopg
import redis

from tests.demo import Demo, eventually, vigie
from tests.paperwork.samples import BILAN
from vigie.embedded.postgres import postgres
from vigie.embedded.processes import Service
from vigie.embedded.redis import redis_server

from .room import Room
from .workstation import Workstation

SECONDS_DOWN = 12
# Of every so many calls, one gets a callback and another a bilan.
EVERY = 4
EVENTS = {"case.opened": 1, "answers.recorded": 10, "decision.recorded": 1}


def follow_up(room: Room, station: Workstation, case: str, number: int) -> None:
    if number % EVERY == 0:
        room.write("callback", station, case + "callbacks/", {"minutes": 0, "reason": "Promised"})
    if number % EVERY == 1:
        now, form = f"{datetime.now(UTC):%Y-%m-%dT%H:%M}+00:00", case + "patients/1/forms/bilan/"
        values = BILAN | {"unit": "none", "seen_at": now, "vitals.1.at": now}
        room.write("bilan", station, form, {"values": values}, method="PATCH")
        room.write("bilan", station, form + "sign/", {})


def kill(processes: list[psutil.Process]) -> None:
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.kill()


def interrupt(server: Service, number: int) -> None:
    server.process.send_signal(number)
    time.sleep(SECONDS_DOWN)
    server.restart()


def flush_and_stop(server: Service, url: str) -> None:
    with redis.Redis.from_url(url) as client:
        client.flushall()
    interrupt(server, signal.SIGKILL)


def break_in_turn(room: Room, faults: dict[str, Callable[[], None]], seconds: float) -> None:
    """No fault is mended here, beyond starting the stopped server as its own service would."""
    probe, start = Workstation(room.demo.url, {}), time.monotonic()
    for place, (name, fault) in enumerate(faults.items()):
        began = start + (place + 0.5) * seconds
        time.sleep(max(0, began - time.monotonic()))
        fault()
        back = time.monotonic()
        time.sleep(max(0, began + seconds * 0.7 - time.monotonic()))
        log = [entry for entries in list(room.log.values()) for entry in entries]
        failed = [at for at, status, _ in log if at > began and not 200 <= status < 300]
        last = f", the last {max(failed) - back:+.1f} s from its end" if failed else ""
        health = probe.get("/health/").json["status"]
        print(f"{name}: {len(failed)} requests failed{last}; health is then {health}", flush=True)


def losses(room: Room, calls: int) -> Iterator[str]:
    if len(room.finished_calls) != calls:
        yield f"{len(room.finished_calls)} calls of {calls} were finished"
    with psycopg.connect(room.demo.details["database_url"]) as link:
        ours = "SELECT id, reference, access_notes FROM dispatch_case WHERE access_notes ~ '^Call '"
        cases = link.execute(ours).fetchall()
        if sorted(case[1] for case in cases) != sorted(room.finished_calls):
            yield "the stored cases are not those that were acknowledged"
        for pk, reference, notes in cases:
            turn = int(notes.split()[1]) % EVERY
            events = "SELECT code, data FROM audit_event WHERE subject = %s"
            codes = Counter(code for code, _ in link.execute(events, [f"case:{reference}"]))
            if {code: codes[code] for code in EVENTS} != EVENTS:
                yield f"{reference} has the events {dict(codes)}"
            promised = "SELECT state FROM dispatch_callback WHERE case_id = %s AND reason = %s"
            states = link.execute(promised, [pk, "Promised"]).fetchall()
            if states != [("due",)] * (turn == 0):
                yield f"{reference} has the callbacks {states}"
            every_due = "SELECT FROM dispatch_callback WHERE case_id = %s AND state = 'due'"
            if codes["callback.due"] != link.execute(every_due, [pk]).rowcount:
                yield f"{reference} has {codes['callback.due']} callbacks recorded as due"
            files = link.execute(
                "SELECT copy, sha256, content FROM paperwork_document"
                " LEFT JOIN paperwork_documentfile ON document_id = id WHERE case_id = %s",
                [pk],
            ).fetchall()
            whole = {c for c, sha, pdf in files if pdf and hashlib.sha256(pdf).hexdigest() == sha}
            if bool(files) != (turn == 1) or len(whole) != len(files):
                yield f"{reference} has {len(files)} documents, {len(whole)} whole and distinct"
        # Deadlines go on passing, so the newest events always wait for their seal.
        waiting = "SELECT FROM audit_leaf WHERE seal_id IS NULL AND at < now() - interval '15 s'"
        if link.execute(waiting).rowcount:
            yield "some events are not sealed"


def main(seconds: int = 300) -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        postgres(Path(folder), "benchmark") as (database, database_url),
        redis_server(Path(folder)) as (broker, redis_url),
        Demo(Path(folder) / "demo", DATABASE_URL=database_url, REDIS_URL=redis_url) as demo,
    ):
        room = Room(demo)
        faults = {
            "a web process killed": lambda: kill(demo.processes("gunicorn")[-1:]),
            "the worker killed": lambda: kill(demo.processes("worker")),
            "Redis flushed and stopped": partial(flush_and_stop, broker, redis_url),
            # SIGQUIT stops it with no checkpoint, so that it starts as after a crash.
            "PostgreSQL stopped at once": partial(interrupt, database, signal.SIGQUIT),
        }
        load = threading.Thread(target=room.run, args=(seconds, partial(follow_up, room)))
        load.start()
        break_in_turn(room, faults, seconds / (len(faults) + 0.5))
        load.join()

        with suppress(AssertionError):
            eventually(lambda: not any(losses(room, seconds)))
        lost = list(losses(room, seconds))
        if (health := demo.get("/health/"))["status"] != "ok":
            lost.append(f"it has not recovered: {health}")
        writes = sum(len(room.log[kind]) for kind in ("new case", "answer", "decision"))
        print(f"{len(room.finished_calls)} calls, in {writes} attempts to write")
        print(*lost or ["Nothing was lost or doubled."], sep="\n")
        verified = vigie("verify_audit", "--data-dir", demo.folder)
        print(verified.stdout, verified.stderr)
    sys.exit(bool(lost or verified.returncode))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
