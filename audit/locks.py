"""Named locks that last until the transaction ends, and limits on how long one is waited for."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any

from django.db import OperationalError, connection
from django.db.transaction import TransactionManagementError
from psycopg import errors

# A lock that was waited for in vain counts as stuck for this long. Whoever asks for it meanwhile
# waits only a moment, so that retries cannot use up the server's threads.
STUCK_SECONDS = 10
MOMENT_SECONDS = 0.05
NO_LIMITS = (
    "SET lock_timeout = 0; SET statement_timeout = 0; SET idle_in_transaction_session_timeout = 0"
)
_LOCK = "SELECT pg_advisory_xact_lock(hashtextextended(%s, 0))"
_GAVE_UP = (errors.LockNotAvailable, errors.DeadlockDetected, errors.QueryCanceled)


@dataclass
class _Patience:
    seconds_left: float


_patience: ContextVar[_Patience | None] = ContextVar("patience", default=None)
_stuck_until: dict[str, float] = {}


@contextmanager
def patience(seconds: float) -> Iterator[None]:
    """The locks that are taken in this block share one allowance of waiting time."""
    token = _patience.set(_Patience(seconds))
    try:
        yield
    finally:
        _patience.reset(token)


def lock(name: str) -> None:
    """Take turns with other transactions that lock this name, until ours ends."""
    lock_and_read(name, "SELECT", [])


def lock_and_read(name: str, query: str, values: list[Any]) -> tuple[Any, ...] | None:
    """Read one row in the same exchange. A second statement sees what the last holder wrote."""
    if not connection.in_atomic_block:
        raise TransactionManagementError("Outside a transaction, a lock would end at once.")
    with connection.cursor() as cursor, _waiting_for(name) as set_timeout:
        cursor.execute(f"{set_timeout}{_LOCK}; {query}", [name, *values])
        while cursor.nextset():
            pass
        row: tuple[Any, ...] | None = cursor.fetchone()
    return row


@contextmanager
def _waiting_for(name: str) -> Iterator[str]:
    """Gives the SQL that limits this wait, then counts the wait against the allowance."""
    allowance = _patience.get()
    if allowance is None:
        yield ""
        return
    started = time.monotonic()
    is_stuck = started < _stuck_until.get(name, 0)
    seconds = MOMENT_SECONDS if is_stuck else max(allowance.seconds_left, MOMENT_SECONDS)
    try:
        yield f"SET LOCAL lock_timeout = {seconds * 1000:.0f}; "
    except OperationalError as error:
        if isinstance(error.__cause__, errors.LockNotAvailable):
            _stuck_until[name] = time.monotonic() + STUCK_SECONDS
        raise
    else:
        _stuck_until.pop(name, None)
    finally:
        allowance.seconds_left -= time.monotonic() - started


@contextmanager
def alone(name: str) -> Iterator[bool]:
    """Whether no one else is in a block of this name. It never waits, and needs no transaction.

    The lock belongs to the connection, so it lapses if the process dies.
    """
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_lock(hashtextextended(%s, 0))", [name])
        (held,) = cursor.fetchone()
        try:
            yield held
        finally:
            if held:
                cursor.execute("SELECT pg_advisory_unlock(hashtextextended(%s, 0))", [name])


def gave_up(error: BaseException) -> bool:
    """Whether PostgreSQL stopped waiting, so that the same work may succeed if tried again."""
    return isinstance(error, OperationalError) and isinstance(error.__cause__, _GAVE_UP)


def lift_limits() -> None:
    """For a transaction that reads or writes in bulk, and that no person is waiting for."""
    with connection.cursor() as cursor:
        cursor.execute(NO_LIMITS.replace("SET ", "SET LOCAL "))
