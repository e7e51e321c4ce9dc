"""Plain SQL for the rows of the busiest paths, where the ORM takes longer than the query.

Values go through the fields' own conversions. No signal is sent.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeVar

from django.db import DEFAULT_DB_ALIAS, DatabaseError, connections
from django.db.backends.utils import CursorWrapper
from django.db.models import Model
from psycopg import Cursor

Row = TypeVar("Row", bound=Model)


@contextmanager
def prepared() -> Iterator[CursorWrapper]:
    """A cursor for single statements that PostgreSQL would take longer to plan than to run.

    It keeps their plans, and fails if a result's type has changed since: see `results`.
    """
    link = connections[DEFAULT_DB_ALIAS]
    with link.cursor() as cursor:
        driver = link.connection
        cursor.cursor, driver.prepare_threshold = Cursor(driver), 1
        try:
            yield cursor
        finally:
            # Or the driver would remember the ORM's statements too, with any file that is in them.
            driver.prepare_threshold = None


def results(model: type[Model]) -> str:
    """Every column. Text is read with no length, which an upgrade may raise while we run."""
    columns = []
    for field in model._meta.concrete_fields:
        kind = field.db_type(connections[DEFAULT_DB_ALIAS]) or ""
        cast = ("::text[]" if "[" in kind else "::text") if kind.startswith("varchar") else ""
        columns.append(f'{model._meta.db_table}."{field.column}"{cast}')
    return ", ".join(columns)


def _columns(fields: Sequence[Any]) -> str:
    return ", ".join(f'"{field.column}"' for field in fields)


@cache
def selection(model: type[Model]) -> str:
    """The start of a query whose results `loaded` reads."""
    return f"SELECT {results(model)} FROM {model._meta.db_table}"


@cache
def _reading(model: type[Model]) -> tuple[list[str], list[tuple[int, Any]]]:
    """The names of the columns, and by position the fields that convert theirs."""
    fields = model._meta.concrete_fields
    converting = [(place, f) for place, f in enumerate(fields) if hasattr(f, "from_db_value")]
    return [field.attname for field in fields], converting


def loaded(model: type[Row], columns: Sequence[Any]) -> Row:
    (names, converting), values = _reading(model), list(columns)
    for place, field in converting:
        values[place] = field.from_db_value(values[place], None, connections[DEFAULT_DB_ALIAS])
    return model.from_db(DEFAULT_DB_ALIAS, names, values)


def select(model: type[Row], condition: str, *values: Any) -> list[Row]:
    with prepared() as cursor:
        cursor.execute(f"{selection(model)} WHERE {condition}", values)
        return [loaded(model, columns) for columns in cursor.fetchall()]


@cache
def _writing(model: type[Model]) -> tuple[list[Any], str, str]:
    """The fields other than the id, and the statements that insert and update them."""
    fields = [field for field in model._meta.concrete_fields if not field.primary_key]
    table, key, columns = model._meta.db_table, _columns([model._meta.pk]), _columns(fields)
    marks = ", ".join(["%s"] * len(fields))
    return (
        fields,
        f"INSERT INTO {table} ({columns}) VALUES ({marks}) RETURNING {key}",
        f"UPDATE {table} SET ({columns}) = ROW({marks}) WHERE {key} = %s",
    )


def _run(statement: str, row: Model, fields: list[Any], *more: Any) -> tuple[int, Any]:
    link, is_new = connections[DEFAULT_DB_ALIAS], row._state.adding
    # As `save` does: it takes the ids of related rows that were saved after being assigned.
    row._prepare_related_fields_for_save("save")  # type: ignore[attr-defined]
    values = [field.get_db_prep_save(field.pre_save(row, is_new), link) for field in fields]
    with prepared() as cursor:
        cursor.execute(statement, [*values, *more])
        return cursor.rowcount, cursor.fetchone() if is_new else None


def insert(row: Model) -> None:
    """For a new row whose id the database gives, and whose other values are all plain."""
    fields, statement, _update = _writing(type(row))
    _count, (row.pk,) = _run(statement, row, fields)
    row._state.adding, row._state.db = False, DEFAULT_DB_ALIAS


def update(row: Model) -> None:
    """Write every column of a row that is stored."""
    fields, _insert, statement = _writing(type(row))
    count, _nothing = _run(statement, row, fields, row.pk)
    if not count:
        raise DatabaseError(f"{row._meta.label} {row.pk} is no longer stored.")
