"""The trail is checked one table at a time, over all of its ids or over a span of them."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

from django.db import connection, transaction
from django.db.models import Max, Model, Q

from . import locks
from .faults import Fault

LOWEST, HIGHEST = -(2**63), 2**63 - 1
_LAST_GIVEN = "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s))"


class Span(NamedTuple):
    """The ids from `first` to `last`, both included."""

    first: int = LOWEST
    last: int = HIGHEST

    def of(self, column: str = "pk") -> Q:
        return Q(**{f"{column}__range": self})


EVERYTHING = Span()


@dataclass(frozen=True)
class Part:
    """Spans that together hold every id find the same faults as one span of them all."""

    name: str
    table: type[Model]
    # Call it before the snapshot is taken, as `SealCheck` needs, and read its faults within it.
    check: Callable[[Span], Iterable[Fault]]

    def next_id(self) -> int:
        """Where new rows will go. A row slipped in with a huge id does not move a sequence."""
        meta = self.table._meta
        if not meta.auto_field:
            last = self.table._base_manager.aggregate(last=Max("pk"))["last"]
        else:
            with connection.cursor() as cursor:
                cursor.execute(_LAST_GIVEN, [meta.db_table, meta.auto_field.column])
                (last,) = cursor.fetchone()
        return min((last or 0) + 1, HIGHEST)

    def end_of(self, span: Span, size: int) -> tuple[Span, int]:
        """The end of a span that holds at most `size` rows, and how many it holds."""
        ids = self.table._base_manager.filter(span.of()).order_by("-pk")
        found = list(ids.values_list("pk", flat=True)[: size + 1])
        if len(found) > size:
            return Span(found[size - 1], span.last), size
        return span, len(found)


@contextmanager
def snapshot() -> Iterator[None]:
    """One view of the database, so that people working meanwhile raise no false alarm."""
    outermost = not connection.in_atomic_block
    with transaction.atomic():
        if outermost:
            with connection.cursor() as cursor:
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            locks.lift_limits()
        yield


@contextmanager
def by_index() -> Iterator[None]:
    """A snapshot in which no table is read whole, whatever the planner believes of its size."""
    with snapshot():
        with connection.cursor() as cursor:
            for plan in ("enable_seqscan", "enable_hashjoin", "enable_mergejoin", "jit"):
                cursor.execute(f"SET LOCAL {plan} = off")
        yield
        # This undoes the settings for a caller that has a transaction of its own.
        transaction.set_rollback(True)
