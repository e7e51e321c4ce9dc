"""Apply a migration without making calls wait for it.

While a change waits for a table's lock, every query on that table queues behind it. So a migration
waits only a moment, lets go of all that it holds, and tries again.
"""

import random
import re
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

from django.apps import apps
from django.core.exceptions import FieldDoesNotExist
from django.core.management.base import CommandError
from django.db import OperationalError, connection, transaction
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.migrations import AddField, Migration
from django.db.migrations.operations.base import Operation
from django.db.migrations.state import ProjectState
from psycopg import errors

LOCK_MILLISECONDS = 100
# Between two tries, so that the queries that waited are served.
PAUSE_SECONDS = (0.2, 0.8)
CONCURRENT = re.compile(r"\s*(CREATE|DROP|REINDEX)\b[^;(]*\bCONCURRENTLY\b", re.IGNORECASE)
_BUILDS = re.compile(
    r'\s*CREATE (?:UNIQUE )?INDEX CONCURRENTLY (?:IF NOT EXISTS )?(?!ON )("[^"]+"|\w+)',
    re.IGNORECASE,
)
# A role sees when its own transactions began, and of the others only that they hold locks.
_HOLDERS = """
SELECT DISTINCT pid FROM pg_locks JOIN pg_class ON pg_class.oid = relation
WHERE granted AND pid <> pg_backend_pid() AND relnamespace = current_schema()::regnamespace
    AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
"""


@dataclass
class GivingWay:
    migration: Migration
    seconds: float
    on_first_wait: Callable[[], None]
    has_waited: bool = False

    def apply(self, state: ProjectState, editor: BaseDatabaseSchemaEditor) -> ProjectState:
        """In place of `Migration.apply`.

        That works out each operation's models as it goes, for seconds in all, with tables locked.
        """
        steps = []
        for operation in self.migration.operations:
            before, state = state, state.clone()
            operation.state_forwards(self.migration.app_label, state)
            state.apps  # noqa: B018 (it is built on first use)
            steps.append((operation, partial(self._operate, operation, editor, before, state)))

        if self.migration.atomic:
            self._retry(partial(_run_all, [step for _, step in steps], editor))
            return state
        with connection.execute_wrapper(self._one_statement):
            for operation, step in steps:
                if operation.atomic:
                    self._retry(step)
                else:
                    step()
            _run_deferred(editor)
        return state

    def _operate(
        self,
        operation: Operation,
        editor: BaseDatabaseSchemaEditor,
        before: ProjectState,
        after: ProjectState,
    ) -> None:
        operation.database_forwards(self.migration.app_label, editor, before, after)
        if isinstance(operation, AddField):
            _set_default_early(self.migration.app_label, operation, editor, after)

    def _one_statement(self, execute: Callable[..., Any], sql: str, *rest: Any) -> Any:
        if connection.in_atomic_block:
            return execute(sql, *rest)
        if not CONCURRENT.match(sql):
            return self._retry(partial(execute, sql, *rest))
        # It holds up no query, so it may wait. If it was cut short before, it left an index behind.
        if index := _BUILDS.match(sql):
            with connection.cursor() as cursor:
                cursor.execute(f"DROP INDEX CONCURRENTLY IF EXISTS {index[1]}")
        return execute(sql, *rest)

    def _retry(self, work: Callable[[], Any]) -> Any:
        deadline = time.monotonic() + self.seconds
        while True:
            try:
                # Going back to a savepoint also releases the locks that were taken since.
                with transaction.atomic(), connection.cursor() as cursor:
                    cursor.execute(f"SET LOCAL lock_timeout = {LOCK_MILLISECONDS}")
                    return work()
            except OperationalError as error:
                if not isinstance(
                    error.__cause__, errors.LockNotAvailable | errors.DeadlockDetected
                ):
                    raise
            if time.monotonic() > deadline:
                raise CommandError(self._gave_up())
            if not self.has_waited:
                self.has_waited = True
                self.on_first_wait()
            time.sleep(random.uniform(*PAUSE_SECONDS))

    def _gave_up(self) -> str:
        with connection.cursor() as cursor:
            holders = {pid for (pid,) in cursor.execute(_HOLDERS)}
            time.sleep(1)
            holders &= {pid for (pid,) in cursor.execute(_HOLDERS)}
        return (
            f"{self.migration} found its tables in use for {self.seconds:g} s, and is not applied."
            " A backup, a verification or a vacuum may be running."
            f" PostgreSQL processes that hold tables: {', '.join(map(str, holders)) or 'none now'}."
            " Run `vigie migrate` again later."
        )


def _run_all(steps: list[Callable[[], None]], editor: BaseDatabaseSchemaEditor) -> None:
    editor.deferred_sql = []
    for step in steps:
        step()
    _run_deferred(editor)


def _run_deferred(editor: BaseDatabaseSchemaEditor) -> None:
    """Indexes and foreign keys, which Django would add on its way out, with no second try."""
    for statement in editor.deferred_sql:
        editor.execute(statement, None)
    editor.deferred_sql = []


def _set_default_early(
    app: str, added: AddField, editor: BaseDatabaseSchemaEditor, state: ProjectState
) -> None:
    """Some columns got their `db_default` from a later migration than their own.

    Between the two, the running release could insert no row.
    """
    table = state.apps.get_model(app, added.model_name)._meta.db_table
    with suppress(LookupError, FieldDoesNotExist):
        field: Any = apps.get_model(app, added.model_name)._meta.get_field(added.name)
        if field.has_db_default() and not added.field.has_db_default():
            default, values = editor.db_default_sql(field)
            column = editor.quote_name(field.column)
            editor.execute(f"ALTER TABLE {table} ALTER {column} SET DEFAULT {default}", values)
