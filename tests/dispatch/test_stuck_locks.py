"""Locks that are held too long, or taken in the wrong way, on the demo's real servers."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import psycopg
import pytest
from django.db import connection
from django.db.transaction import TransactionManagementError

from audit import trail
from tests.demo import eventually

WAITERS = "SELECT count(*) FROM pg_stat_activity WHERE %s = ANY(pg_blocking_pids(pid))"


@contextmanager
def held(demo, case):
    """Hold a case's lock. Gives a function that counts those who wait for it."""
    url = demo.details["database_url"]
    with psycopg.connect(url) as holder, psycopg.connect(url, autocommit=True) as watcher:
        subject = f"case:{case.split('/')[1]}"
        holder.execute("SELECT pg_advisory_xact_lock(hashtextextended(%s, 0))", [subject])
        yield lambda: watcher.execute(WAITERS, [holder.info.backend_pid]).fetchone()[0]


def test_a_stuck_case_gets_a_clear_answer_and_holds_up_nothing_else(demo):
    stuck, other = demo.new_case(), demo.new_case()

    def retry(_):
        return demo.request(stuck + "notes/", {"text": "Once"}, headers={"Idempotency-Key": stuck})

    # More requests than the demo has threads. All are answered while the lock is still held.
    with ThreadPoolExecutor(40) as pool, held(demo, stuck):
        retries = [pool.submit(retry, n) for n in range(40)]
        assert demo.request(other + "decisions/", {"level": "8"})[0] == 201
        assert demo.get("/health/")["database"] == "ok"
        results = [future.result() for future in retries]
        assert demo.get(stuck)["state"] == "open"
    assert {(status, body["code"]) for status, body in results} == {(503, "busy")}
    assert (retry(0)[0], retry(0)[0]) == (201, 201)
    assert len(demo.get(stuck + "notes/")["results"]) == 1


def test_a_refusal_and_an_undone_merge_do_not_deadlock(demo):
    earlier, later = demo.new_case(), demo.new_case()
    assert demo.request(later + "attach/", {"into": earlier.split("/")[1]})[0] == 201
    form = later + "patients/1/forms/refusal/"
    minor = {"values": {"birth_date": time.strftime("%Y-01-01")}}
    assert demo.request(form, minor, "dispatcher", "PATCH")[0] == 200
    with ThreadPoolExecutor(2) as pool:
        with held(demo, earlier) as waiters:
            undo = pool.submit(demo.request, later + "detach/", {"reason": "Another flat"})
            eventually(lambda: waiters() == 1)
            refusal = pool.submit(demo.request, form + "sign/", {}, "dispatcher")
            eventually(lambda: waiters() == 2)
        assert (undo.result()[0], refusal.result()[0]) == (200, 200)
    assert "handover.offered" in demo.codes(later)


def test_locks_statements_and_idle_transactions_are_bounded(db):
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT setting::int FROM pg_settings WHERE name IN"
            " ('idle_in_transaction_session_timeout', 'lock_timeout', 'statement_timeout')"
            " ORDER BY name"
        )
        assert cursor.fetchall() == [(30_000,), (2000,), (30_000,)]


def test_a_lock_outside_a_transaction_is_an_error(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock(), pytest.raises(TransactionManagementError):
        trail.lock("case:AAA-260701-0001")


def test_an_event_with_no_title_breaks_no_timeline(api, client, staff, taker, case, url):
    trail.record(taker, "plugin.pinged", case, patient="first", changes={"colour": [1, 2]}, kind=7)
    assert (
        api.get(url + "timeline/").data["results"][-1]["words"]["title"] == "Event “plugin.pinged”"
    )
    client.force_login(staff("supervisor"))
    assert "plugin.pinged" in client.get(case.get_absolute_url()).text
