"""The figures of a selection of cases, worked out by PostgreSQL."""

from collections import Counter
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

from django.contrib.postgres.fields import ArrayField
from django.db.models import Aggregate, Count, FloatField, Func, QuerySet, Sum, TextField

from .groups import GROUPS, TIMES
from .models import Adherence, CaseFigures

MOST_ROWS = 10


class Spread(NamedTuple):
    median: float
    p90: float


class Override(NamedTuple):
    row: str
    lowered: int
    raised: int
    proposed: int


@dataclass(frozen=True)
class Summary:
    by_hour: dict[tuple[date, int], int]
    # By group. Callbacks are counted one by one, all else by case.
    counts: dict[str, int]
    times: dict[str, Spread]
    overrides: list[Override]


class Percentiles(Aggregate):
    template = "percentile_cont(ARRAY[0.5, 0.9]) WITHIN GROUP (ORDER BY %(expressions)s)"
    output_field = ArrayField(FloatField())


def summarise(figures: QuerySet[CaseFigures]) -> Summary:
    counts: dict[str, Any] = {key: Count("pk", filter=group.test) for key, group in GROUPS.items()}
    counts["on_time"] = Sum("callbacks_on_time", default=0)
    counts["late"] = Sum("callbacks_late", default=0)
    totals = figures.aggregate(
        **{f"count_{key}": count for key, count in counts.items()},
        **{f"spread_{name}": Percentiles(name) for name in TIMES},
    )
    hours = figures.values_list("day", "hour").annotate(Count("pk"))
    return Summary(
        by_hour={(day, hour): count for day, hour, count in hours},
        counts={key: totals[f"count_{key}"] for key in GROUPS},
        times={name: Spread(*pair) for name in TIMES if (pair := totals[f"spread_{name}"])},
        overrides=_overrides(figures),
    )


def _overrides(figures: QuerySet[CaseFigures]) -> list[Override]:
    overridden = figures.filter(adherence__in=[Adherence.LOWERED, Adherence.RAISED])
    lowered, raised = Counter[str](), Counter[str]()
    for below, above, n in overridden.values_list("lowered_rows", "raised_rows").annotate(
        Count("pk")
    ):
        lowered.update(dict.fromkeys(below, n))
        raised.update(dict.fromkeys(above, n))
    both = lowered + raised
    most = sorted(both, key=lambda key: (-both[key], key))[:MOST_ROWS]
    if not most:
        return []
    each = Func("proposing_rows", function="unnest", output_field=TextField())
    proposed = dict(figures.annotate(row=each).values_list("row").annotate(Count("pk")))
    return [Override(key, lowered[key], raised[key], proposed[key]) for key in most]
