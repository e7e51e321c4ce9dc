"""The wait to announce to a caller who is put in a queue."""

from datetime import timedelta
from math import ceil
from statistics import median

from django.utils import timezone

from .models import Handover

RECENT = timedelta(hours=2)
SAMPLE = 10


def minutes_to_announce(handover: Handover) -> int:
    """The longer of the recent waits at this level, and that of those who are still ahead."""
    now, case = timezone.now(), handover.case
    in_queue = Handover.objects.filter(queue=handover.queue, ringing=False)
    taken = in_queue.filter(case__level=case.level, acknowledged_at__gte=now - RECENT)
    times = taken.order_by("-acknowledged_at").values_list("handed_at", "acknowledged_at")
    waits = [(end - start).total_seconds() for start, end in times[:SAMPLE]]

    rank = case.book.rank
    waiting = in_queue.filter(state=Handover.State.WAITING).values_list("case__level", "handed_at")
    ahead = [
        (now - since).total_seconds() for level, since in waiting if rank(level) <= rank(case.level)
    ]
    return max(1, ceil(max([median(waits or [0]), *ahead]) / 60))
