"""Check the chains, the history rows and the current rows against each other."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, NamedTuple, TypeVar

from django.apps import apps
from django.core.exceptions import ObjectDoesNotExist
from django.db import connection, transaction
from django.db.models import Exists, OuterRef

from . import hashing
from .history import Tracked
from .models import Event

T = TypeVar("T")
BATCH = 500


class Fault(NamedTuple):
    subject: str
    problem: str


def tracked_models() -> dict[str, type[Tracked]]:
    return {m._meta.label_lower: m for m in apps.get_models() if issubclass(m, Tracked)}


def faults() -> Iterator[Fault]:
    outermost = not connection.in_atomic_block
    with transaction.atomic():
        if outermost:
            # One snapshot, so that people working meanwhile raise no false alarm.
            with connection.cursor() as cursor:
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        yield from _check_events()
        for model in tracked_models().values():
            yield from _versions_without_event(model)
            yield from _check_current_rows(model)


def _batches(rows: Iterable[T]) -> Iterator[list[T]]:
    iterator = iter(rows)
    while batch := list(islice(iterator, BATCH)):
        yield batch


def _check_events() -> Iterator[Fault]:
    last = None
    for batch in _batches(Event.objects.order_by("subject", "sequence").iterator(BATCH)):
        intact = []
        for event in batch:
            same_chain = last is not None and last.subject == event.subject
            expected = (last.sequence + 1, last.hash) if last and same_chain else (1, "")
            if (event.sequence, event.previous_hash) != expected:
                yield Fault(event.subject, f"the chain is broken before event {event.sequence}")
            if hashing.event_hash(event) == event.hash:
                intact.append(event)
            else:
                yield Fault(event.subject, f"event {event.sequence} was altered")
            last = event
        yield from _check_versions(intact)


def _check_versions(events: list[Event]) -> Iterator[Fault]:
    wanted = defaultdict(list)
    for event in events:
        for record in event.records:
            wanted[record["model"]].append((event, record))
    models = tracked_models()
    for label, pairs in wanted.items():
        ids = [record["version"] for _, record in pairs]
        versions = models[label].history.in_bulk(ids) if label in models else {}
        for event, record in pairs:
            version = versions.get(record["version"])
            where = f"the {label} history row of event {event.sequence}"
            if version is None:
                yield Fault(event.subject, f"{where} is missing")
            elif hashing.digest(version, record["fields"]) != record["digest"]:
                yield Fault(event.subject, f"{where} was altered")


def _versions_without_event(model: type[Tracked]) -> Iterator[Fault]:
    label = model._meta.label_lower
    query = f"""
        SELECT history.* FROM {model.history.model._meta.db_table} history
        LEFT JOIN (
            SELECT record ->> 'version' AS version
            FROM {Event._meta.db_table}, jsonb_path_query(records, 'lax $[*]') record
            WHERE record ->> 'model' = %s
        ) named ON named.version = history.history_id::text
        WHERE named.version IS NULL
    """
    for version in model.history.model.objects.raw(query, [label]).iterator():
        yield Fault(_subject(model, version), f"a {label} history row has no event")


def _check_current_rows(model: type[Tracked]) -> Iterator[Fault]:
    label = model._meta.label_lower
    fields = _fields(model)
    newest = model.history.order_by("id", "-history_id").distinct("id")
    for batch in _batches(model.objects.iterator(BATCH)):
        versions = {v.id: v for v in newest.filter(id__in=[row.pk for row in batch])}
        for row in batch:
            version = versions.get(row.pk)
            if version is None:
                yield Fault(_subject(model, row), f"a {label} row has no history")
            elif hashing.digest(row, fields) != hashing.digest(version, fields):
                yield Fault(_subject(model, version), f"a {label} row differs from its history")
    for version in newest.filter(~Exists(model.objects.filter(pk=OuterRef("id")))).iterator(BATCH):
        yield Fault(_subject(model, version), f"a {label} row was removed")


def _fields(model: type[Tracked]) -> list[str]:
    return [field.attname for field in model.history.model.tracked_fields]


def _subject(model: type[Tracked], values: Any) -> str:
    try:
        return model(**{name: getattr(values, name) for name in _fields(model)}).audit_subject
    except ObjectDoesNotExist:
        return f"{model._meta.label_lower}:{values.id}"
