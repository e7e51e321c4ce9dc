"""Read cases for the pages and passes that run every second, where each query costs."""

from collections.abc import Iterable
from functools import cache
from itertools import compress
from typing import Any

from django.db import connection
from django.db.models import Prefetch, QuerySet, prefetch_related_objects

from accounts.models import Centre

from .models import Case

# The centres are named even for all of them, since the index of open cases starts with the centre.
_LAST_EVENTS = """
SELECT id, (
    SELECT hash FROM audit_event WHERE subject = %(prefix)s || reference
    ORDER BY sequence DESC LIMIT 1
) FROM dispatch_case WHERE state = %(open)s AND centre_id = ANY(%(centres)s)
"""


def last_events(centre_id: int | None = None) -> dict[int, str]:
    """The hash of each open case's last event, by the case's id. Any change gives it another."""
    centres = [centre_id] if centre_id else list(Centre.objects.values_list("pk", flat=True))
    values = {"prefix": Case(reference="").audit_subject, "open": Case.State.OPEN.value}
    with connection.cursor() as cursor:
        cursor.execute(_LAST_EVENTS, {**values, "centres": centres})
        return dict(cursor.fetchall())


def parts_held(cases: list[Case], *names: str) -> set[str]:
    """Those of these relations in which any of the cases has a row."""
    tests = (
        f"EXISTS (SELECT FROM {relation.related_model._meta.db_table}"
        f" WHERE {relation.field.column} = ANY(%(ids)s))"
        for relation in map(_relation, names)
    )
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {', '.join(tests)}", {"ids": [case.pk for case in cases]})
        return set(compress(names, cursor.fetchone()))


def with_parts(cases: Iterable[Case], *parts: "str | Prefetch[Any]") -> list[Case]:
    """Prefetch for reading. Most cases lack most parts, and those cost no query of their own.

    A part that an earlier call fetched stays as it is.
    """
    cases = list(cases)
    if not cases:
        return cases
    lookups = [part if isinstance(part, Prefetch) else Prefetch(part) for part in parts]
    fetched = vars(cases[0]).get("_prefetched_objects_cache", {})
    lookups = [lookup for lookup in lookups if lookup.prefetch_to not in fetched]
    held = parts_held(cases, *(lookup.prefetch_through for lookup in lookups))
    for lookup in lookups:
        if (name := lookup.prefetch_through) in held:
            prefetch_related_objects(cases, lookup)
            continue
        for own in map(vars, cases):
            if lookup.to_attr:
                own[lookup.to_attr] = []
            else:
                own.setdefault("_prefetched_objects_cache", {})[name] = _nothing(name)
    return cases


def _relation(name: str) -> Any:
    return Case._meta.get_field(name)


@cache
def _nothing(name: str) -> QuerySet[Any]:
    empty: QuerySet[Any] = _relation(name).related_model.objects.none()
    list(empty)
    return empty
