"""Callbacks against the demo's real worker and Redis, which are killed, flushed and flooded."""

from contextlib import contextmanager
from datetime import UTC, datetime, timedelta

import psycopg
import pytest
import redis
from celery import Celery

from tests.demo import eventually, vigie


def schedule(demo, seconds):
    case = demo.new_case()
    due_at = (datetime.now(UTC) + timedelta(seconds=seconds)).isoformat()
    status, callback = demo.request(case + "callbacks/", {"due_at": due_at, "reason": "Test"})
    assert (status, callback["state"]) == (201, "scheduled")
    return case, callback["id"]


def falls_due_once(demo, case):
    eventually(lambda: "callback.due" in demo.codes(case), 60)
    # The web server would have stood in for a worker that never came back.
    eventually(lambda: demo.get("/health/")["timers"] == "ok", 60)
    # A later one that has fallen due shows that further passes have run.
    later, _ = schedule(demo, 1)
    eventually(lambda: "callback.due" in demo.codes(later), 60)
    assert demo.codes(case).count("callback.due") == 1
    assert [c["state"] for c in demo.get(case + "callbacks/")["results"]] == ["due"]


@pytest.fixture
def caught_mid_task(demo):
    """Hold a callback's row, and come back once a worker is in the middle of writing to it."""

    @contextmanager
    def hold(callback):
        url = demo.details["database_url"]
        with psycopg.connect(url) as holder, psycopg.connect(url, autocommit=True) as watcher:
            row = "SELECT state FROM dispatch_callback WHERE id = %s FOR UPDATE"
            assert holder.execute(row, [callback]).fetchone() == ("scheduled",)
            blocked = "SELECT 1 FROM pg_stat_activity WHERE %s = ANY(pg_blocking_pids(pid))"
            eventually(lambda: watcher.execute(blocked, [holder.info.backend_pid]).fetchone())
            yield

    return hold


def test_a_worker_killed_mid_task_loses_and_doubles_nothing(demo, caught_mid_task):
    case, callback = schedule(demo, 2)
    with caught_mid_task(callback):
        for process in demo.processes("worker"):
            process.kill()
        assert demo.request(demo.new_case() + "decisions/", {"level": "8"})[0] == 201
        assert "callback.due" not in demo.codes(case)
    falls_due_once(demo, case)
    assert vigie("verify_audit", "--data-dir", demo.folder).returncode == 0


def test_a_task_delivered_many_times_and_a_flushed_redis(demo, caught_mid_task):
    case, callback = schedule(demo, 2)
    with caught_mid_task(callback), Celery(broker=demo.redis_url, set_as_current=False) as app:
        for _ in range(4):
            app.send_task("dispatch.tasks.sweep", task_id="the-same-task")
    falls_due_once(demo, case)

    case, _ = schedule(demo, 2)
    with redis.Redis.from_url(demo.redis_url) as broker:
        broker.flushall()
    assert demo.request(demo.new_case() + "decisions/", {"level": "8"})[0] == 201
    falls_due_once(demo, case)
    eventually(lambda: demo.get("/health/")["status"] == "ok")


def test_an_hour_of_expired_passes_does_not_stand_before_the_timers(demo):
    workers = demo.processes("worker")
    with redis.Redis.from_url(demo.redis_url) as broker:
        try:
            for process in workers:
                process.suspend()
            case, _ = schedule(demo, 1)
            # The scheduler sends about three passes a second.
            old = eventually(lambda: broker.lindex("celery", -1))
            broker.rpush("celery", *[old] * 12_000)
            eventually(lambda: broker.llen("celery") < 100, 10)
        finally:
            for process in workers:
                process.resume()
    falls_due_once(demo, case)
