"""Check the chains, seals, history rows, current rows and access log against each other."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain, islice
from operator import attrgetter
from typing import Any, TypeVar

from django.core.exceptions import ObjectDoesNotExist
from django.db import connection
from django.db.models import Exists, Max, OuterRef, Q, QuerySet, Subquery, Value
from django.db.models.functions import Concat
from django.utils.translation import gettext_lazy as _

from . import access, hashing, keepers, seal_folder, seals, signing, verify_timestamps, versions
from .faults import SEALS, Fault
from .history import Tracked
from .models import Access, Event, Leaf, PurgeMarker, Seal, Timestamp
from .parts import EVERYTHING, Part, Span, snapshot
from .verify_seals import SealCheck
from .versions import tracked_models

__all__ = ["Fault", "faults", "faults_of", "register", "tracked_models"]

T = TypeVar("T")
BATCH = 500
Check = Callable[..., Iterable[Fault]]
_REGISTERED: list[tuple[Check, type[Tracked] | None]] = []

_ALTERED = _("entry {number} was altered")
_REMOVED = _("entry {number} was removed")
_NOT_AS_WRITTEN = _("entry {number} was rewritten or slipped in")
# The first test is the expression of the index `versions_named`, which finds the event.
_WITHOUT_EVENT = """
SELECT history_id FROM {table} WHERE history_id BETWEEN %(first)s AND %(last)s AND NOT EXISTS (
    SELECT FROM audit_event
    WHERE (jsonb_path_query_array(records, '$[*].version')
            || jsonb_path_query_array(records, '$[*].model'))
            @> jsonb_build_array(history_id, %(label)s::text)
        AND records @> jsonb_build_array(
            jsonb_build_object('model', %(label)s::text, 'version', history_id)
        )
)
"""


def register(check: Check, model: type[Tracked] | None = None) -> None:
    """For the packages above this one, which keep things that no history row holds.

    With a model, the check is given a `Q` that chooses some of its rows, and so has its turn in
    the nightly check. With none, it takes no argument, and only `faults` runs it.
    """
    _REGISTERED.append((check, model))


def faults() -> Iterator[Fault]:
    checks = [part.check(EVERYTHING) for part in parts()]
    with snapshot():
        yield from chain.from_iterable(checks)
        for check, model in _REGISTERED:
            if model is None:
                yield from check()


def parts() -> list[Part]:
    found = [
        Part("events", Event, _check_span_of_events),
        Part("access log", Access, _check_access_log),
        Part("leaves", Leaf, _check_span_of_leaves),
        Part("purges", PurgeMarker, _check_markers),
    ]
    for label, model in tracked_models().items():
        found.append(Part(f"{label} history", model.history.model, partial(_check_history, model)))
        found.append(Part(f"{label} rows", model, partial(_rows_without_history, model)))
    return [*found, seal_part(), Part("timestamps", Timestamp, verify_timestamps.faults)]


def seal_part() -> Part:
    """It is named after the seal folder, since each machine can check only its own copy."""
    folder = seal_folder.configured()
    name = f"{SEALS} {keepers.name_of(folder)}" if folder else SEALS
    return Part(name, Seal, lambda span: SealCheck(folder).faults(span))


def faults_of(subject: str) -> Iterator[Fault]:
    """What can be found quickly from one chain, leaving the seal file aside."""
    events = Event.objects.filter(subject=subject)
    leaves = Leaf.objects.filter(subject=subject)
    if broken := [*_check_events(events), *_leaves_without_event(leaves)]:
        yield from broken
        return
    ids = defaultdict(set)
    for _event, _record, version in versions.named_by(list(events)):
        ids[version.instance_type].add(version.id)
    for model, named in ids.items():
        yield from _check_current_rows(model, Q(id__in=named))
    trusted = seal_folder.trusted()
    for proof in seals.proofs(subject):
        if not seals.proves(proof, trusted):
            yield Fault.of(subject, _NOT_AS_WRITTEN, number=proof["leaf"][1])


def batches(rows: Iterable[T], size: int = BATCH) -> Iterator[list[T]]:
    iterator = iter(rows)
    while batch := list(islice(iterator, size)):
        yield batch


def _check_span_of_events(span: Span) -> Iterator[Fault]:
    return _check_events(Event.objects.filter(span.of()))


def _check_events(events: QuerySet[Event]) -> Iterator[Fault]:
    same_chain = Event.objects.filter(**_same("subject"))
    before = same_chain.filter(sequence=OuterRef("sequence") - 1)
    linked = events.annotate(
        hash_before=Subquery(before.values("hash")[:1]),
        is_doubled=Exists(same_chain.filter(**_same("sequence")).exclude(**_same("pk"))),
        has_leaf=Exists(Leaf.objects.filter(**_same(*seals.LEAF_FIELDS))),
    )
    for batch in batches(linked.order_by("pk").iterator(BATCH)):
        intact: list[Event] = []
        for event in batch:
            expected = "" if event.sequence == 1 else event.hash_before
            if event.previous_hash != expected or event.is_doubled:
                wording = _("the chain is broken before event {number}")
                yield Fault.of(event.subject, wording, number=event.sequence)
            if hashing.event_hash(event) == event.hash and _well_formed(event.records):
                intact.append(event)
            else:
                yield Fault.of(event.subject, _ALTERED, number=event.sequence)
            if not event.has_leaf:
                yield Fault.of(event.subject, _NOT_AS_WRITTEN, number=event.sequence)
        yield from _check_versions(intact)


def _well_formed(records: object) -> bool:
    shape = {"model": str, "version": int, "fields": list, "digest": str}
    return isinstance(records, list) and all(
        isinstance(record, dict) and {name: type(v) for name, v in record.items()} == shape
        for record in records
    )


def _check_versions(events: list[Event]) -> Iterator[Fault]:
    for event, record, version in versions.named_by(events):
        if version is None:
            wording = _("the {model} history row of event {number} is missing")
        elif _digest(version, record["fields"]) != record["digest"]:
            wording = _("the {model} history row of event {number} was altered")
        else:
            continue
        yield Fault.of(event.subject, wording, model=record["model"], number=event.sequence)


def _digest(version: Any, fields: list[str]) -> str | None:
    try:
        return hashing.digest(version, fields)
    except (AttributeError, TypeError):
        return None


def _same(*fields: str) -> dict[str, OuterRef]:
    return {name: OuterRef(name) for name in fields}


def _check_span_of_leaves(span: Span) -> Iterator[Fault]:
    leaves = Leaf.objects.filter(span.of())
    yield from _leaves_without_event(leaves)
    entries = Access.objects.filter(pk=OuterRef("sequence"))
    bare = leaves.filter(~Exists(entries), subject__startswith=access.LEAF_PREFIX)
    for leaf in bare.iterator(BATCH):
        yield Fault.of(leaf.subject, _REMOVED, number=leaf.sequence)
    for leaf in seals.refused().filter(span.of()).iterator(BATCH):
        wording = _("entry {number} is dated before a seal that does not hold it")
        yield Fault.of(leaf.subject, wording, number=leaf.sequence)


def _leaves_without_event(leaves: QuerySet[Leaf]) -> Iterator[Fault]:
    purged = PurgeMarker.objects.filter(**_same("subject"), events__gte=OuterRef("sequence"))
    bare = leaves.exclude(subject__startswith=access.LEAF_PREFIX).filter(
        ~Exists(Event.objects.filter(**_same("subject", "sequence"))), ~Exists(purged)
    )
    for leaf in bare.iterator(BATCH):
        yield Fault.of(leaf.subject, _REMOVED, number=leaf.sequence)


def _check_markers(span: Span) -> Iterator[Fault]:
    trusted = seal_folder.trusted()
    for marker in PurgeMarker.objects.filter(span.of()).iterator(BATCH):
        said = marker.statement
        signed = signing.is_signed(said, "purge", trusted)
        if not signed or (said["subject"], said["events"]) != (marker.subject, marker.events):
            yield Fault(marker.subject, _("its purge is not signed by a known key"))


def _check_access_log(span: Span) -> Iterator[Fault]:
    leaf = Leaf.objects.filter(
        subject=Concat(Value(access.LEAF_PREFIX), OuterRef("username")),
        sequence=OuterRef("pk"),
        **_same("at", "hash"),
    )
    entries = Access.objects.filter(span.of()).select_related("terms")
    for entry in entries.annotate(has_leaf=Exists(leaf)).iterator(BATCH):
        subject = access.LEAF_PREFIX + entry.username
        if hashing.digest(entry, access.FIELDS) != entry.hash or not _terms_hold(entry):
            yield Fault.of(subject, _ALTERED, number=entry.pk)
        elif not entry.has_leaf:
            yield Fault.of(subject, _NOT_AS_WRITTEN, number=entry.pk)


def _terms_hold(entry: Access) -> bool:
    if hasattr(entry, "terms"):
        return hashing.digest(entry.terms, access.TERMS_FIELDS) == entry.terms_digest
    return not entry.terms_digest or PurgeMarker.objects.filter(subject__in=entry.subjects).exists()


def _check_history(model: type[Tracked], span: Span) -> Iterator[Fault]:
    """A current row has its turn with its last history row, so an old row that changes is new."""
    label = model._meta.label_lower
    with connection.cursor() as cursor:
        query = _WITHOUT_EVENT.format(table=model.history.model._meta.db_table)
        cursor.execute(query, {"label": label, **span._asdict()})
        for (pk,) in cursor.fetchall():
            row = versions.as_row(model.history.get(pk=pk))
            yield Fault.of(_subject(row), _("a {model} history row has no event"), model=label)
    yield from _check_current_rows(model, span.of())
    for check, checked in _REGISTERED:
        if checked is model:
            for batch in _last_versions(model, span.of()):
                yield from check(Q(pk__in=[version.id for version in batch]))


def _last_versions(model: type[Tracked], chosen: Q) -> Iterator[list[Any]]:
    """In batches, those of the chosen history rows that no later one replaces."""
    by_row = model.history.filter(chosen).order_by().values("id").annotate(last=Max("pk"))
    later = model.history.filter(**_same("id"), pk__gt=OuterRef("pk"))
    for batch in batches(by_row.values_list("last", flat=True).iterator(BATCH)):
        yield list(model.history.filter(~Exists(later), pk__in=batch).order_by("pk"))


def _check_current_rows(model: type[Tracked], chosen: Q) -> Iterator[Fault]:
    # Both sides come from PostgreSQL, so equal values read the same. `==` would take 1 for true.
    label, values = model._meta.label_lower, attrgetter(*versions.tracked_fields(model))
    for batch in _last_versions(model, chosen):
        rows = model.objects.in_bulk([version.id for version in batch])
        for version in batch:
            if version.id not in rows:
                wording = _("a {model} row was removed")
            elif repr(values(rows[version.id])) != repr(values(version)):
                wording = _("a {model} row differs from its history")
            else:
                continue
            yield Fault.of(_subject(versions.as_row(version)), wording, model=label)


def _rows_without_history(model: type[Tracked], span: Span) -> Iterator[Fault]:
    history = model.history.filter(id=OuterRef("pk"))
    for row in model.objects.filter(span.of(), ~Exists(history)).iterator(BATCH):
        wording = _("a {model} row has no history")
        yield Fault.of(_subject(row), wording, model=model._meta.label_lower)


def _subject(row: Tracked) -> str:
    try:
        return row.audit_subject
    except ObjectDoesNotExist:
        return f"{row._meta.label_lower}:{row.pk}"
