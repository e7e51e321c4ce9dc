"""Repeat calls that were entered as cases of their own, found by what the cases share."""

import hashlib
from collections.abc import Collection, Iterator
from datetime import datetime

from dispatch.identity import Identity, differ, real_name
from dispatch.models import Case
from dispatch.repeats import RECENT
from dispatch.streets import street_of
from protocols.engine.search import words

from .models import Trace

MOST = 50


def retrace(watches: dict[Case, datetime | None]) -> set[str]:
    """Store what identifies each case. Returns the subjects of earlier cases to look at again."""
    stored = Trace.objects.filter(case__in=watches)
    before = set(stored.values_list("case", "key"))
    stored.delete()
    traces = Trace.objects.bulk_create(
        Trace(case=case, key=key, opened_at=case.opened_at, watched_until=until)
        for case, until in watches.items()
        for key in _keys(case)
    )
    # A number that was mistyped and is now corrected concerns two earlier cases.
    after = {(trace.case_id, trace.key) for trace in traces}
    changed = {case_id for case_id, _key in before ^ after}
    concerned = [(case_id, key) for case_id, key in before | after if case_id in changed]
    if not concerned:
        return set()
    opened = {case.pk: case.opened_at for case in watches}
    watching = Trace.objects.filter(
        key__in={key for _case_id, key in concerned},
        watched_until__gte=min(opened.values()),
        opened_at__lt=max(opened.values()),
    ).exclude(case__in=watches)
    return {
        Case(reference=r).audit_subject for r in watching.values_list("case__reference", flat=True)
    }


def later_cases(case: Case, decided_at: datetime) -> Iterator[Case]:
    """A care home has one phone and one address, so patients known to differ are ruled out."""
    traces = Trace.objects.filter(
        key__in=_keys(case), opened_at__gt=decided_at, opened_at__lte=decided_at + RECENT
    )
    if found := set(traces.order_by("opened_at").values_list("case", flat=True)[:MOST]):
        ours = _identities(case)
        for other in Case.objects.filter(pk__in=found).order_by("pk").prefetch_related("patients"):
            if any(not differ(one, two) for one in ours for two in _identities(other)):
                yield other


def _identities(case: Case) -> list[Identity]:
    return [Identity.of(patient) for patient in case.patients.all() if not patient.detached]


def _keys(case: Case) -> Collection[int]:
    texts = {call.phone_e164 for call in case.calls.all() if call.phone_e164 and not call.detached}
    for identity in _identities(case):
        (given, family), born = identity.names, identity.birth_date
        if family and given:
            texts.add(" ".join(sorted(words(f"{given} {family}"))))
        if family and born:
            texts.add(f"{born} {words(family)}")
    street, numbers = street_of(case.address)
    if real_name(street):
        texts |= {f"{street} {number} {words(case.municipality)}" for number in numbers}
    digests = (hashlib.sha256(f"{case.centre_id} {text}".encode()).digest() for text in texts)
    return {int.from_bytes(digest[:8], signed=True) for digest in digests}
