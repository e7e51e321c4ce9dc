"""Read cases for the pages and passes that run every second, where each query costs."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from itertools import compress
from typing import Any

from django.db import connection
from django.db.models import Prefetch, QuerySet, prefetch_related_objects

from accounts.models import Centre
from audit import rows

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
    with rows.prepared() as cursor:
        cursor.execute(f"SELECT {', '.join(tests)}", {"ids": _ids(cases)})
        return set(compress(names, cursor.fetchone()))


def with_parts(cases: Iterable[Case], *parts: "str | Prefetch[Any]") -> list[Case]:
    """Prefetch for reading. Most cases lack most parts, and those cost no query of their own.

    A part that an earlier call fetched stays as it is.
    """
    cases = list(cases)
    if not cases:
        return cases
    lookups = [part if isinstance(part, Prefetch) else Prefetch(part) for part in parts]
    lookups = [lookup for lookup in lookups if lookup.prefetch_to not in _fetched(cases[0])]
    held = parts_held(cases, *(lookup.prefetch_through for lookup in lookups))
    for lookup in lookups:
        if (name := lookup.prefetch_through) not in held:
            for case in cases:
                if lookup.to_attr:
                    vars(case)[lookup.to_attr] = []
                else:
                    _fetched(case)[name] = _nothing(name)
        elif lookup.queryset is None and not lookup.to_attr:
            _fetch_plainly(cases, name)
        else:
            prefetch_related_objects(cases, lookup)
    return cases


def _fetch_plainly(cases: list[Case], name: str) -> None:
    """What `prefetch_related_objects` does for a bare name, without building its query."""
    model, key = _relation(name).related_model, _relation(name).field
    order = ", ".join(model._meta.get_field(field).column for field in model._meta.ordering)
    condition = f"{key.column} = ANY(%s) ORDER BY {order or 'id'}"
    parts = defaultdict(list)
    for part in rows.select(model, condition, _ids(cases)):
        parts[getattr(part, key.attname)].append(part)
    for case in cases:
        for part in parts[case.pk]:
            key.set_cached_value(part, case)
        own = getattr(case, name).all()
        own._result_cache, own._prefetch_done = parts[case.pk], True
        _fetched(case)[name] = own


def _fetched(case: Case) -> dict[str, QuerySet[Any]]:
    fetched: dict[str, QuerySet[Any]] = vars(case).setdefault("_prefetched_objects_cache", {})
    return fetched


def _ids(cases: list[Case]) -> str:
    """As an array. The driver takes milliseconds to write one of a board's length."""
    return "{" + ",".join([str(case.pk) for case in cases]) + "}"


@cache
def _relation(name: str) -> Any:
    return Case._meta.get_field(name)


@cache
def _nothing(name: str) -> QuerySet[Any]:
    empty: QuerySet[Any] = _relation(name).related_model.objects.none()
    list(empty)
    return empty
