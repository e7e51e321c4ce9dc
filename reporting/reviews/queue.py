"""The reviews that are owed: what the rules find, less what has been reviewed."""

from collections.abc import Iterable

from dispatch.models import Case

from . import policies, recalls, rules
from .models import Policy, QueueEntry, Reason


def policies_of(cases: list[Case]) -> dict[Case, Policy]:
    """A case keeps the policy under which it was opened."""
    known = {case.centre_id: policies.of_centre(case.centre_id) for case in cases}
    return {case: policies.at(case.opened_at, known[case.centre_id], case.book) for case in cases}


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
            if owed := [reason for reason in reasons_in(found) if reason not in covered]:
                entry = QueueEntry(case=case, call_taker_id=person, reasons=owed)
                entry.centre_id, entry.opened_at = case.centre_id, case.opened_at
                entries.append(entry)
    QueueEntry.objects.filter(case__in=cases).delete()
    QueueEntry.objects.bulk_create(entries)
    return others
