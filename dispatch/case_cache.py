"""What a process has worked out about open cases, for the pages and passes of every second."""

from collections.abc import Iterable, Mapping
from datetime import datetime, timedelta
from typing import Generic, NamedTuple, TypeVar

from .models import Case

T = TypeVar("T")
# Changes to people, units and the centre's settings are in no case's chain.
KEPT_SECONDS = 30


class Kept(NamedTuple, Generic[T]):
    head: str
    since: datetime
    until: datetime
    value: T


class CaseCache(Generic[T]):
    """A value for each case, kept until the case changes or closes, or its time is up.

    Every change to a case is an event in its chain. Read the heads with `last_events` before the
    cases themselves, so that no value is older than the head that it is kept under.
    """

    def __init__(self) -> None:
        self._kept: dict[int, Kept[T]] = {}

    def current(self, heads: Mapping[int, str], now: datetime) -> dict[int, T]:
        """The values that still hold, by case id. The others are forgotten."""
        # Copied first, as another thread may add to it.
        holding = {
            pk: kept
            for pk, kept in self._kept.copy().items()
            if heads.get(pk) == kept.head and kept.since <= now < kept.until
        }
        values = {pk: kept.value for pk, kept in holding.items()}
        self._kept = holding
        return values

    def keep(self, pk: int, head: str, since: datetime, until: datetime, value: T) -> None:
        self._kept[pk] = Kept(head, since, until, value)


def good_until(
    case: Case, now: datetime, moments: Iterable[datetime | None], minutes: float = 1
) -> datetime:
    """The next of these moments, or under `minutes` from now. Cases read together lapse apart."""
    latest = now + timedelta(seconds=KEPT_SECONDS + case.pk % KEPT_SECONDS) * minutes
    return min(moment for moment in (*moments, latest) if moment and moment > now)
