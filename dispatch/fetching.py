"""Read cases for the pages and passes that run every second, where each query costs."""

from collections.abc import Iterable
from functools import cache
from typing import Any

from django.db import connection
from django.db.models import Prefetch, QuerySet, prefetch_related_objects

from .models import Case

_LAST_EVENTS = """
SELECT id, (
    SELECT hash FROM audit_event WHERE subject = %s || reference ORDER BY sequence DESC LIMIT 1
) FROM dispatch_case WHERE state = %s
"""


def last_events(centre_id: int | None = None) -> dict[int, str]:
    """The hash of each open case's last event, by the case's id. Any change gives it another."""
    query, values = _LAST_EVENTS, [Case(reference="").audit_subject, Case.State.OPEN.value]
    if centre_id is not None:
        query += f"AND centre_id = {centre_id:d}"
    with connection.cursor() as cursor:
        cursor.execute(query, values)
        return dict(cursor.fetchall())


def with_parts(cases: Iterable[Case], *parts: "str | Prefetch[Any]") -> list[Case]:
    """Prefetch for reading. Most cases lack most parts, so one query finds which are worth one."""
    cases = list(cases)
    if not cases:
        return cases
    lookups = [part if isinstance(part, Prefetch) else Prefetch(part) for part in parts]
    relations: list[Any] = [Case._meta.get_field(lookup.prefetch_through) for lookup in lookups]
    tests = (
        f"EXISTS (SELECT FROM {relation.related_model._meta.db_table}"
        f" WHERE {relation.field.column} = ANY(%(ids)s))"
        for relation in relations
    )
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {', '.join(tests)}", {"ids": [case.pk for case in cases]})
        held = cursor.fetchone()
    for lookup, relation, found in zip(lookups, relations, held, strict=True):
        if found:
            prefetch_related_objects(cases, lookup)
            continue
        for own in map(vars, cases):
            if lookup.to_attr:
                own[lookup.to_attr] = []
            else:
                fetched = own.setdefault("_prefetched_objects_cache", {})
                fetched[relation.name] = _nothing(relation.related_model)
    return cases


@cache
def _nothing(model: Any) -> QuerySet[Any]:
    empty: QuerySet[Any] = model.objects.none()
    list(empty)
    return empty
