"""The one way to write: rows, their history and an event, in the caller's transaction."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.db.models.expressions import Combinable
from django.utils import timezone

from . import hashing, waiting
from .history import Tracked
from .locks import lock as lock
from .locks import lock_and_read as lock_and_read
from .models import Event
from .rows import insert, prepared

Changes = dict[str, list[Any]]
"""The old and the new value, by field."""

_HEAD = """
SELECT sequence, hash::text FROM audit_event WHERE subject = %s ORDER BY sequence DESC LIMIT 1
"""


@transaction.atomic(savepoint=False)
def record(actor: Any, code: str, *rows: Tracked, reason: str = "", **data: object) -> Event:
    """Save the rows in order and append an event to the chain of the first.

    The actor is a user, or None when Vigie acts by itself.
    """
    if actor and (done_at := waiting.done_at()):
        data["done_at"] = done_at
    subject = rows[0].audit_subject
    head = lock_and_read(subject, _HEAD, [subject]) or (0, "")
    event = Event(
        subject=subject,
        sequence=head[0] + 1,
        code=code,
        at=timezone.now(),
        actor=actor,
        actor_name=str(actor or ""),
        reason=reason,
        data=hashing.plain(data),
        records=[_save(row, actor, reason) for row in rows],
        hash_format=hashing.FORMAT,
        previous_hash=head[1],
    )
    event.hash = hashing.event_hash(event)
    insert(event)
    return event


def last_sequence(subject: str) -> int:
    """0 for a chain that has not begun."""
    with prepared() as cursor:
        cursor.execute(_HEAD, [subject])
        return int((cursor.fetchone() or (0,))[0])


def events(subject: str | Combinable) -> QuerySet[Event]:
    return Event.objects.filter(subject=subject).order_by("sequence")


def assign(row: Tracked, values: Mapping[str, object]) -> Changes:
    """Set fields on a row, check them, and return those that changed."""
    before = {name: getattr(row, name, None) for name in values}
    for name, value in values.items():
        setattr(row, name, value)
    row.clean_fields(exclude=[f.name for f in row._meta.fields if f.name not in values])
    after = {name: getattr(row, name) for name in values}
    return {name: [before[name], after[name]] for name in values if before[name] != after[name]}


def _save(row: Tracked, actor: Any, reason: str) -> dict[str, object]:
    version = row.save_version(actor, reason)
    fields = [field.attname for field in version._meta.concrete_fields]
    return {
        "model": row._meta.label_lower,
        "version": version.history_id,
        "fields": fields,
        "digest": hashing.digest(version, fields),
    }
