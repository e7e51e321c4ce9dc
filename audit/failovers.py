"""After a failover, give out no number that the lost database may have given already.

A promoted standby, like a restored backup, goes on from the last sequence values that it received.
Pages, papers and partners may hold later ones. So each new connection looks for a failover before
it is used. One that was made to a standby outlives the promotion, and is never allowed to write.
"""

import time
from typing import Any, NamedTuple

from django.db import connection as default_connection
from django.db.backends.base.base import BaseDatabaseWrapper
from psycopg import Connection

from .rows import prepared

SKIPPED = 5000
# A standby has no timeline of its own to tell.
_TIMELINE = "('x' || left(pg_walfile_name(pg_current_wal_lsn()), 8))::bit(32)::int"
_IS_STANDBY = "SELECT pg_is_in_recovery()"
_CAN_LOOK = "SELECT to_regclass('audit_failover') IS NOT NULL"
_STEPS = f"""
    SELECT abs({_TIMELINE} - coalesce(
        (SELECT timeline FROM audit_failover ORDER BY id DESC LIMIT 1), 1
    ))
"""
# One `nextval` at a time, because the role that Vigie runs as may not set a sequence.
_SKIP = f"""
    WITH skipped AS (
        SELECT relname, min(nextval(oid)) AS first FROM pg_class, generate_series(1, %s)
        WHERE relkind = 'S' AND relnamespace = current_schema()::regnamespace GROUP BY relname
    )
    INSERT INTO audit_failover (timeline, noticed_at, skipped_from)
    SELECT {_TIMELINE}, now(), jsonb_object_agg(relname, first) FROM skipped
"""
# Events that were made after the failover have ids from beyond the skip.
_SURVIVAL = """
    SELECT id, coalesce((
        SELECT sequence FROM audit_event
        WHERE subject = %s AND id < (skipped_from ->> 'audit_event_id_seq')::bigint
        ORDER BY sequence DESC LIMIT 1
    ), 0) FROM audit_failover ORDER BY id DESC LIMIT 1
"""


class Survival(NamedTuple):
    """The id of the latest failover, and how many events of one chain came through it."""

    failover: int = 0
    kept: int = 0


def survival_of(subject: str) -> Survival:
    """An open page that had been shown more events than were kept knows that it lost some."""
    with prepared() as cursor:
        cursor.execute(_SURVIVAL, [subject])
        return Survival(*cursor.fetchone() or ())


class Server(NamedTuple):
    timeline: int
    synchronous: bool


def server() -> Server:
    with default_connection.cursor() as cursor:
        cursor.execute(f"SELECT {_TIMELINE}, current_setting('synchronous_standby_names') <> ''")
        return Server(*cursor.fetchone())


def look_for_failover(connection: BaseDatabaseWrapper, **kwargs: Any) -> None:
    try:
        with connection.wrap_database_errors:
            if _ask(connection.connection, _IS_STANDBY):
                connection.connection.execute("SET default_transaction_read_only = on")
                # Django then replaces it after this request or pass.
                connection.close_at = time.monotonic()
            else:
                _skip_if_needed(connection.connection)
    except Exception:
        # Left open, it would serve the next request without having looked.
        connection.close()
        raise


def _ask(link: Connection[Any], query: str) -> int:
    return int(link.execute(query).fetchall()[0][0])


def _skip_if_needed(link: Connection[Any]) -> None:
    if not (_ask(link, _CAN_LOOK) and _ask(link, _STEPS)):
        return
    with link.transaction():
        link.execute("SET LOCAL lock_timeout = 0")
        link.execute("SELECT pg_advisory_xact_lock(hashtextextended('failover', 0))")
        # Several steps mean that an earlier skip may itself have been lost.
        if steps := _ask(link, _STEPS):
            link.execute(_SKIP, [steps * SKIPPED])
