"""How long a lock is waited for. tests/dispatch/test_stuck_locks.py shows it through the API."""

import psycopg
import pytest
from django.db import OperationalError, connection, transaction

from audit import locks


def limit(name):
    with connection.cursor() as cursor:
        cursor.execute("SELECT setting::int FROM pg_settings WHERE name = %s", [name])
        return cursor.fetchone()[0]


def wait_allowed(name):
    """Take a lock as a request does. Returns the milliseconds that it was ready to wait."""
    with locks.patience(2):
        locks.lock(name)
    return limit("lock_timeout")


def test_a_lock_that_was_waited_for_in_vain_gets_only_a_moment_until_it_is_free(db):
    with psycopg.connect(
        connection.connection.info.dsn, password=connection.connection.info.password
    ) as holder:
        holder.execute("SELECT pg_advisory_xact_lock(hashtextextended('stuck', 0))")
        with pytest.raises(OperationalError) as error, locks.patience(0.1), transaction.atomic():
            locks.lock("stuck")
    assert locks.gave_up(error.value)
    assert [wait_allowed(name) for name in ("other", "stuck", "stuck")] == [2000, 50, 2000]


def test_the_limits_are_lifted_for_bulk_work(db):
    names = ("lock_timeout", "statement_timeout", "idle_in_transaction_session_timeout")
    locks.lift_limits()
    assert [limit(name) for name in names] == [0, 0, 0]
