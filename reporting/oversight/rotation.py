"""Choose the stretches for one check: what is recent, then what has waited longest."""

from collections import deque
from collections.abc import Iterable
from datetime import datetime
from itertools import groupby
from operator import attrgetter

from django.db.models import QuerySet
from django.utils import timezone

from audit import seals
from audit.parts import Part

from . import stretches
from .models import Stretch

# A stretch takes a few queries however few rows it has, so it counts for at least this many.
LEAST_COST = 50


class Rotation:
    """No stretch is checked twice since `started_at`, so one that was killed can be taken up."""

    def __init__(self, parts: Iterable[Part], started_at: datetime) -> None:
        self.parts = {part.name: part for part in parts}
        self.started_at = started_at
        self.recent_rows = self.older_rows = 0
        self._cost = 0

    def run(self, allowance: float) -> None:
        """Check up to `allowance` recent rows, and as many older ones."""
        now = timezone.now()
        # A clock that was once ahead must not excuse a stretch from its turn.
        Stretch.objects.filter(checked_at__gt=now + seals.GRACE).update(checked_at=stretches.NEVER)
        for part in self.parts.values():
            stretches.mark_recent(part, now)
        self._check_recent(allowance)
        self._cost = 0
        # What was mended is cleared at once, but faults never stop the rest from having its turn.
        self._check_oldest(self._waiting().filter(fault_count__gt=0), allowance / 2)
        self._check_oldest(self._waiting(), allowance)

    @property
    def has_backlog(self) -> bool:
        return self._waiting().exclude(recent_until=None).exists()

    def _waiting(self) -> QuerySet[Stretch]:
        return Stretch.objects.filter(part__in=self.parts, checked_at__lt=self.started_at)

    def _check_recent(self, allowance: float) -> None:
        """The latest night first. The parts take turns, so a backlog in one hides no other."""
        recent = self._waiting().exclude(recent_until=None).order_by("-recent_until", "-first")
        for _night, of_one_night in groupby(recent, attrgetter("recent_until")):
            turns = deque(of_one_night)
            while turns and self._cost < allowance:
                rows, is_done = self._check(stretch := turns.popleft())
                self.recent_rows += rows
                if not is_done:
                    turns.append(stretch)

    def _check_oldest(self, waiting: QuerySet[Stretch], allowance: float) -> None:
        while self._cost < allowance and (stretch := waiting.order_by("checked_at").first()):
            self.older_rows += self._check(stretch)[0]

    def _check(self, stretch: Stretch) -> tuple[int, bool]:
        # The check may have been started by a machine whose clock is a little ahead.
        now = max(timezone.now(), self.started_at)
        rows, is_done = stretches.check(self.parts[stretch.part], stretch, now)
        self._cost += max(rows, LEAST_COST)
        return rows, is_done
