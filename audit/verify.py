"""Check the chains, seals, history rows, current rows and access log against each other."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from operator import attrgetter
from typing import Any, TypeVar

from django.core.exceptions import ObjectDoesNotExist
from django.db import connection, transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils.translation import gettext_lazy as _

from . import access, hashing, locks, seal_folder, seals, signing, versions
from .faults import Fault
from .history import Tracked
from .models import Access, Event, Leaf, PurgeMarker
from .verify_seals import SealCheck
from .versions import tracked_models

__all__ = ["Fault", "faults", "faults_of", "register", "tracked_models"]

T = TypeVar("T")
BATCH = 500
Check = Callable[[], Iterable[Fault]]
_REGISTERED: list[Check] = []

_ALTERED = _("entry {number} was altered")
_REMOVED = _("entry {number} was removed")
_NOT_AS_WRITTEN = _("entry {number} was rewritten or slipped in")


def register(check: Check) -> None:
    """For the packages above this one, which keep things that no history row holds."""
    _REGISTERED.append(check)


def faults() -> Iterator[Fault]:
    outermost = not connection.in_atomic_block
    seal_check = SealCheck(seal_folder.configured())
    with transaction.atomic():
        if outermost:
            # One snapshot, so that people working meanwhile raise no false alarm.
            with connection.cursor() as cursor:
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            locks.lift_limits()
        yield from _check_events(Event.objects.all())
        yield from _check_leaves(Q())
        yield from _versions_without_event()
        for model in tracked_models().values():
            yield from _check_current_rows(model, Q())
        yield from _check_access_log()
        yield from _check_markers()
        yield from seal_check.faults()
        for check in _REGISTERED:
            yield from check()


def faults_of(subject: str) -> Iterator[Fault]:
    """What can be found quickly from one chain, leaving the seal file aside."""
    events = Event.objects.filter(subject=subject)
    if broken := [*_check_events(events), *_check_leaves(Q(subject=subject))]:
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


def _check_events(events: QuerySet[Event]) -> Iterator[Fault]:
    last = None
    for batch in batches(events.order_by("subject", "sequence").iterator(BATCH)):
        intact = []
        for event in batch:
            same_chain = last is not None and last.subject == event.subject
            expected = (last.sequence + 1, last.hash) if last and same_chain else (1, "")
            if (event.sequence, event.previous_hash) != expected:
                wording = _("the chain is broken before event {number}")
                yield Fault.of(event.subject, wording, number=event.sequence)
            if hashing.event_hash(event) == event.hash and _well_formed(event.records):
                intact.append(event)
            else:
                yield Fault.of(event.subject, _ALTERED, number=event.sequence)
            last = event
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


def _check_leaves(chosen: Q) -> Iterator[Fault]:
    unmatched = Event.objects.filter(
        chosen, ~Exists(Leaf.objects.filter(**_same(*seals.LEAF_FIELDS)))
    )
    for subject, number in unmatched.values_list("subject", "sequence").iterator(BATCH):
        yield Fault.of(subject, _NOT_AS_WRITTEN, number=number)
    purged = PurgeMarker.objects.filter(**_same("subject"), events__gte=OuterRef("sequence"))
    bare = Leaf.objects.exclude(subject__startswith=access.LEAF_PREFIX).filter(
        chosen, ~Exists(Event.objects.filter(**_same("subject", "sequence"))), ~Exists(purged)
    )
    for leaf in bare.iterator(BATCH):
        yield Fault.of(leaf.subject, _REMOVED, number=leaf.sequence)


def _check_markers() -> Iterator[Fault]:
    trusted = seal_folder.trusted()
    for marker in PurgeMarker.objects.iterator(BATCH):
        said = marker.statement
        signed = signing.is_signed(said, "purge", trusted)
        if not signed or (said["subject"], said["events"]) != (marker.subject, marker.events):
            yield Fault(marker.subject, _("its purge is not signed by a known key"))


def _check_access_log() -> Iterator[Fault]:
    for batch in batches(Access.objects.select_related("terms").iterator(BATCH)):
        subjects = {entry.pk: access.LEAF_PREFIX + entry.username for entry in batch}
        leaves = Leaf.objects.filter(subject__in=set(subjects.values()), sequence__in=subjects)
        written = set(leaves.values_list(*seals.LEAF_FIELDS))
        for entry in batch:
            subject = subjects[entry.pk]
            if hashing.digest(entry, access.FIELDS) != entry.hash or not _terms_hold(entry):
                yield Fault.of(subject, _ALTERED, number=entry.pk)
            elif (subject, entry.pk, entry.at, entry.hash) not in written:
                yield Fault.of(subject, _NOT_AS_WRITTEN, number=entry.pk)
    entries = Access.objects.filter(pk=OuterRef("sequence"))
    bare = Leaf.objects.filter(~Exists(entries), subject__startswith=access.LEAF_PREFIX)
    for leaf in bare.iterator(BATCH):
        yield Fault.of(leaf.subject, _REMOVED, number=leaf.sequence)


def _terms_hold(entry: Access) -> bool:
    if hasattr(entry, "terms"):
        return hashing.digest(entry.terms, access.TERMS_FIELDS) == entry.terms_digest
    return not entry.terms_digest or PurgeMarker.objects.filter(subject__in=entry.subjects).exists()


def _versions_without_event() -> Iterator[Fault]:
    models = tracked_models()
    every_version = " UNION ALL ".join(
        f"SELECT '{label}', history_id::text FROM {model.history.model._meta.db_table}"
        for label, model in models.items()
    )
    # EXCEPT reads each side once, whatever the planner believes of the tables' sizes.
    query = f"""
        ({every_version})
        EXCEPT SELECT record ->> 'model', record ->> 'version'
        FROM {Event._meta.db_table}, jsonb_path_query(records, 'lax $[*]') record
    """
    with connection.cursor() as cursor:
        cursor.execute(query)
        for label, pk in cursor.fetchall():
            row = versions.as_row(models[label].history.get(pk=pk))
            yield Fault.of(_subject(row), _("a {model} history row has no event"), model=label)


def _check_current_rows(model: type[Tracked], chosen: Q) -> Iterator[Fault]:
    # Both sides come from PostgreSQL, so equal values read the same. `==` would take 1 for true.
    label, values = model._meta.label_lower, attrgetter(*versions.tracked_fields(model))
    newest = model.history.filter(chosen).order_by("id", "-history_id").distinct("id")
    for batch in batches(model.objects.filter(chosen).iterator(BATCH)):
        latest = {v.id: v for v in newest.filter(id__in=[row.pk for row in batch])}
        for row in batch:
            version = latest.get(row.pk)
            if version is None:
                yield Fault.of(_subject(row), _("a {model} row has no history"), model=label)
            elif repr(values(row)) != repr(values(version)):
                wording = _("a {model} row differs from its history")
                yield Fault.of(_subject(versions.as_row(version)), wording, model=label)
    for version in newest.filter(~Exists(model.objects.filter(pk=OuterRef("id")))).iterator(BATCH):
        wording = _("a {model} row was removed")
        yield Fault.of(_subject(versions.as_row(version)), wording, model=label)


def _subject(row: Tracked) -> str:
    try:
        return row.audit_subject
    except ObjectDoesNotExist:
        return f"{row._meta.label_lower}:{row.pk}"
