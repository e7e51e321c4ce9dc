"""Cut the trail into stretches, check one of them, and keep what was found until its next turn."""

import logging
from collections.abc import Iterator
from datetime import UTC, datetime

from django.conf import settings
from django.db import InterfaceError, OperationalError, transaction
from django.db.models import Max, Sum
from django.utils import timezone, translation
from django.utils.translation import gettext_lazy as _

from audit import keepers, seals
from audit.faults import SEALS, Fault
from audit.parts import HIGHEST, LOWEST, Part, Span, by_index

from .models import Stretch

logger = logging.getLogger(__name__)
SIZE = 5000
MAX_KEPT = 500
NEVER = datetime(1970, 1, 1, tzinfo=UTC)
UNFINISHED = Fault(SEALS, _("the verification could not finish: see the worker’s log"))
# The lock is then gone too. The run stays open, and a worker will go on with it.
DATABASE_IS_AWAY = (InterfaceError, OperationalError)


@transaction.atomic
def mark_recent(part: Part, now: datetime) -> None:
    """Cut off what was added since the last time, and leave the last stretch open for more.

    Ids commit out of order, and an entry is sealed after it is written. So a stretch stays recent
    until it has been checked at a time when nothing in it can still be on its way.
    """
    next_id, stretches = part.next_id(), Stretch.objects.filter(part=part.name)
    stretches.filter(first__gt=next_id).delete()
    stretches.get_or_create(part=part.name, first=LOWEST, defaults={"checked_at": NEVER})
    last = stretches.latest("first")
    last.recent_until = now + seals.GRACE
    last.save()
    if last.first < next_id:
        _split(last, next_id).save()


def _split(stretch: Stretch, first: int) -> Stretch:
    """The upper side. The faults stay with the lower one until that is checked too."""
    return Stretch(
        part=stretch.part,
        first=first,
        checked_at=stretch.checked_at,
        recent_until=stretch.recent_until,
    )


def check(part: Part, stretch: Stretch, now: datetime) -> tuple[int, bool]:
    """Check the newest rows of a stretch. Return how many, and whether that was all of them."""
    following = Stretch.objects.filter(part=part.name, first__gt=stretch.first).order_by("first")
    end = following.values_list("first", flat=True).first()
    with by_index():
        span, rows = part.end_of(Span(stretch.first, HIGHEST if end is None else end - 1), SIZE)
    checked = stretch if span.first == stretch.first else _split(stretch, span.first)
    checked.checked_at, checked.fault_count, checked.faults = now, 0, []
    if checked.recent_until and checked.recent_until <= now:
        checked.recent_until = None
    # The seal file may hold seals where the database has none.
    if rows or part.name.startswith(SEALS):
        for fault in _faults(part, span):
            _keep(checked, fault)
    checked.save()
    return rows, checked is stretch


def _faults(part: Part, span: Span) -> Iterator[Fault]:
    try:
        found = part.check(span)
        with by_index():
            yield from found
    except DATABASE_IS_AWAY:
        raise
    except Exception:
        # One stretch that cannot be read must not keep the others from their turn.
        logger.exception("The verification of %s from %s could not finish", part.name, span.first)
        yield UNFINISHED


def _keep(stretch: Stretch, fault: Fault) -> None:
    stretch.fault_count += 1
    if len(stretch.faults) < MAX_KEPT:
        logger.error("The audit trail is broken. %s: %s", *fault)
        stretch.faults.append(in_every_language(fault))


def in_every_language(fault: Fault) -> list[object]:
    worded = {}
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            worded[language] = str(fault.problem)
    return [fault.subject, worded]


def standing_faults() -> tuple[int, list[list[object]]]:
    """How many faults the stretches hold, whenever they were found, and the first of them."""
    faulty = Stretch.objects.filter(fault_count__gt=0)
    count = faulty.aggregate(count=Sum("fault_count", default=0))["count"]
    kept: list[list[object]] = []
    for stretch in faulty.order_by("part", "first").iterator(10):
        # Each machine's check of its seal file finds the same faults in the database.
        is_a_copy = stretch.part.startswith(SEALS)
        unseen = [fault for fault in stretch.faults if not (is_a_copy and fault in kept)]
        count -= len(stretch.faults) - len(unseen)
        kept += unseen
        if len(kept) >= MAX_KEPT:
            break
    return count, kept[:MAX_KEPT]


def forget_retired_folders(even_with_faults: bool) -> None:
    """The seal file of a machine that is gone would otherwise never count as covered."""
    copies = Stretch.objects.filter(part__startswith=SEALS).values("part")
    silent = copies.annotate(last=Max("checked_at"), found=Sum("fault_count")).filter(
        last__lt=timezone.now() - keepers.FORGOTTEN_AFTER
    )
    retired = [copy["part"] for copy in silent if even_with_faults or not copy["found"]]
    Stretch.objects.filter(part__in=retired).delete()
