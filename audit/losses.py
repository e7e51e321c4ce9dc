"""Notice that the database has lost seals which a seal file holds."""

import logging
from collections.abc import Iterable, Iterator
from datetime import datetime

from django.db.models import QuerySet
from django.utils import timezone

from . import access, signing
from .models import Leaf, Loss, Seal
from .seal_folder import Filed, SealFolder

logger = logging.getLogger(__name__)


def outstanding() -> QuerySet[Loss]:
    return Loss.objects.filter(accepted=False).order_by("first", "last")


def since(moment: datetime) -> QuerySet[Loss]:
    """Those that can bear on a chain begun at this moment, accepted or not."""
    return Loss.objects.filter(until__gte=moment).order_by("first", "last")


def of_chain(subject: str, begun_at: datetime) -> QuerySet[Loss]:
    return since(begun_at).filter(subjects__contains=[subject])


def periods(found: Iterable[Loss]) -> list[tuple[datetime, datetime]]:
    """From when to when, in order. Two machines may each have noticed a part of the same loss."""
    merged: list[tuple[datetime, datetime]] = []
    for start, end in sorted((loss.since, loss.until) for loss in found):
        if merged and start <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        else:
            merged.append((start, end))
    return merged


def seals_lost() -> int:
    """Two machines may each have noticed a part of the same loss."""
    count = counted_to = 0
    for first, last in outstanding().values_list("first", "last"):
        count += max(0, last - max(first - 1, counted_to))
        counted_to = max(counted_to, last)
    return count


def note(folder: SealFolder, last: Filed) -> None:
    """Record the run of lost seals with which the file ends, unless it is known."""
    if Loss.objects.filter(first__lte=last.number, last__gte=last.number).exists():
        return
    until = datetime.fromisoformat(last.statement["at"])
    loss = Loss(first=last.number, last=last.number, since=until, until=until)
    subjects = set()
    for seal in _lost_tail(folder):
        loss.first = seal.number
        loss.since = min([loss.since, *(datetime.fromisoformat(leaf[2]) for leaf in seal.leaves)])
        subjects.update(_subjects_that_lost_entries(seal))
    loss.subjects, loss.noticed_at = sorted(subjects), timezone.now()
    loss.save()
    logger.error("The database has lost %s. See Audit › Integrity.", loss)


def is_contradicted(folder: SealFolder, last: Filed, newest: Seal | None) -> bool:
    """Whether the database holds another seal under a number that the file has used."""
    if not newest:
        return False
    number = min(last.number, newest.number)
    stored = Seal.objects.filter(number=number).first()
    filed = next((seal for seal in folder.backwards() if seal.number <= number), None)
    if not (stored and filed and filed.number == number) or filed.statement == stored.statement:
        return False
    # Anything else is a forgery, which is the verification's to report.
    copies = (stored.statement, filed.statement)
    return all(signing.is_signed(statement, "seal", folder.trusted()) for statement in copies)


def _lost_tail(folder: SealFolder) -> Iterator[Filed]:
    for seal in folder.backwards():
        earlier_loss = Loss.objects.filter(last=seal.number, accepted=True)
        held = Seal.objects.filter(number=seal.number, statement=seal.statement)
        if held.exists() or earlier_loss.exists():
            return
        yield seal


def _subjects_that_lost_entries(seal: Filed) -> set[str]:
    entries = [leaf for leaf in seal.leaves if not leaf[0].startswith(access.LEAF_PREFIX)]
    found = Leaf.objects.filter(
        subject__in={leaf[0] for leaf in entries}, sequence__in={leaf[1] for leaf in entries}
    )
    kept = set(found.values_list("hash", flat=True))
    return {subject for subject, _sequence, _at, digest in entries if digest not in kept}
