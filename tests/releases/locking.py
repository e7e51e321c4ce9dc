"""Watch a migration's statements for work that grows with a table and holds up other queries.

The tables here are small, so time says nothing. PostgreSQL's counters say what was read, and
pg_locks what was held meanwhile.
"""

import re

from django.db import transaction

from vigie.upgrading.giving_way import CONCURRENT

from .schema import Fault

_SCANS = """
    SELECT relname, pg_stat_get_xact_numscans(oid) + (
        SELECT coalesce(sum(pg_stat_get_xact_numscans(indexrelid)), 0)
        FROM pg_index WHERE indrelid = pg_class.oid
    ) FROM pg_class WHERE relkind = 'r' AND relname = ANY(%s)
"""
_STOPPED = """
    SELECT DISTINCT relname FROM pg_locks JOIN pg_class ON pg_class.oid = relation
    WHERE pid = pg_backend_pid() AND relname = ANY(%s)
        AND mode IN ('ShareLock', 'ShareRowExclusiveLock', 'ExclusiveLock', 'AccessExclusiveLock')
"""
_CHANGES_ROWS = re.compile(
    r'(?:^|[;(])\s*(UPDATE|DELETE\s+FROM|TRUNCATE(?:\s+TABLE)?)\s+(?:ONLY\s+)?"?(\w+)',
    re.IGNORECASE,
)
_FUNCTION_BODY = re.compile(r"\bAS\s+(\$\w*\$).*?\1", re.IGNORECASE | re.DOTALL)
_ADVICE = (
    " Build an index with AddIndexConcurrently and atomic = False, give a new foreign key"
    " db_index=False, add a constraint NOT VALID, and move data in a migration of its own."
)


class Watch:
    """For `connection.execute_wrapper`. `tables` are those that the running release uses."""

    def __init__(self, connection, tables):
        self.connection, self.tables, self.faults = connection, list(tables), []
        # To check a new, empty table's foreign key, either would read a small table all the same.
        connection.connection.execute("SET enable_hashjoin = off; SET enable_mergejoin = off")

    def __call__(self, execute, sql, *rest):
        if CONCURRENT.match(sql):
            return execute(sql, *rest)
        self._check_rows(sql)
        with transaction.atomic(savepoint=False):
            before = dict(self._ask(_SCANS))
            result = execute(sql, *rest)
            read = [name for name, scans in self._ask(_SCANS) if scans > before.get(name, 0)]
            stopped = ", ".join(sorted(name for (name,) in self._ask(_STOPPED)))
        for table in read if stopped else ():
            text = f"{table} is read or rewritten while {stopped} is locked, which stops the room"
            self.faults.append(Fault(f"{text} for as long as that takes.{_ADVICE}", table))
        return result

    def _check_rows(self, sql):
        for verb, table in _CHANGES_ROWS.findall(_FUNCTION_BODY.sub("", sql)):
            if table not in self.tables:
                continue
            if verb.upper() != "UPDATE":
                self.faults.append(Fault(f"rows of {table} are deleted.", table))
            elif self.connection.in_atomic_block:
                text = f"rows of {table} are updated, and stay locked until the migration ends."
                self.faults.append(Fault(f"{text} Use batches and atomic = False.", table))

    def _ask(self, query):
        return self.connection.connection.execute(query, [self.tables]).fetchall()
