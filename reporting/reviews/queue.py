"""The reviews that are owed: what the rules find, less what has been reviewed."""

from collections.abc import Iterable
from datetime import timedelta

from django.db.models import BooleanField, ExpressionWrapper, Q, QuerySet
from django.utils import timezone

from dispatch.models import Case

from . import policies, recalls, rules
from .models import ALWAYS, Policy, QueueEntry, Reason

COMES_FIRST = timedelta(days=90)


def policies_of(cases: list[Case]) -> dict[Case, Policy]:
    """A case keeps the policy under which it was opened."""
    known = {case.centre_id: policies.of_centre(case.centre_id) for case in cases}
    return {case: policies.at(case.opened_at, known[case.centre_id], case.book) for case in cases}


def owed(centre_id: int) -> QuerySet[QueueEntry]:
    """An outcome comes days after its call, so it would otherwise be far down the list."""
    grave = Q(reasons__overlap=ALWAYS, opened_at__gt=timezone.now() - COMES_FIRST)
    is_grave = ExpressionWrapper(grave, BooleanField())
    entries = QueueEntry.objects.filter(centre_id=centre_id).alias(is_grave=is_grave)
    return entries.order_by("-is_grave", "-opened_at", "call_taker")


def findings(case: Case, person: int) -> list[rules.Finding]:
    return rules.findings(case, policies_of([case])[case]).get(person, [])


def reasons_in(found: Iterable[rules.Finding]) -> list[str]:
    given = {finding.reason for finding in found}
    return [reason.value for reason in Reason if reason in given]


def refresh(cases: list[Case]) -> set[str]:
    """For cases fetched `with_record`. Returns the subjects of others that this bears on."""
    applied = policies_of(cases)
    others = recalls.retrace({case: rules.watched_until(case, applied[case]) for case in cases})
    entries = []
    for case in cases:
        for person, found in rules.findings(case, applied[case]).items():
            reviews = [review for review in case.reviews.all() if review.call_taker_id == person]
            covered = {reason for review in reviews for reason in review.reasons}
            if left := [reason for reason in reasons_in(found) if reason not in covered]:
                entry = QueueEntry(case=case, call_taker_id=person, reasons=left)
                entry.centre_id, entry.opened_at = case.centre_id, case.opened_at
                entries.append(entry)
    QueueEntry.objects.filter(case__in=cases).delete()
    QueueEntry.objects.bulk_create(entries)
    return others
