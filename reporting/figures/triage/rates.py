"""Counts and shares of a selection of patients, worked out by PostgreSQL."""

from collections.abc import Mapping
from math import sqrt
from statistics import NormalDist
from typing import Any, NamedTuple

from django.db.models import Count, F, Func, Q, QuerySet, TextField

from reporting.figures.models import CaseFigures, PatientFigures
from reporting.figures.summary import Percentiles, Spread
from reporting.reviews.models import Verdict

Z = NormalDist().inv_cdf(0.975)
ARREST_TIMES = ("to_recognition", "to_cpr", "to_arrival")


class Share(NamedTuple):
    part: int
    whole: int

    @property
    def percent(self) -> float:
        return 100 * self.part / self.whole if self.whole else 0

    @property
    def interval(self) -> tuple[float, float]:
        """Wilson's, at 95 %, as percentages. Unlike the usual one, it holds for few cases."""
        part, whole = self
        if not whole:
            return 0, 100
        middle = part + Z**2 / 2
        margin = Z * sqrt(part * (whole - part) / whole + Z**2 / 4)
        low, high = (100 * (middle + side) / (whole + Z**2) for side in (-margin, margin))
        return max(low, 0), min(high, 100)


class Rates(NamedTuple):
    """Of the patients who have both an outcome and a decision."""

    under: Share
    over: Share
    below_proposal: int

    @classmethod
    def of(cls, counts: Mapping[str, Any]) -> "Rates":
        whole = counts["judged"]
        return cls(Share(counts["under"], whole), Share(counts["over"], whole), counts["lowered"])


class Arrests(NamedTuple):
    recognised: Share
    # By the name of a time: for how many patients it is known, and its spread.
    times: dict[str, tuple[int, Spread | None]]


_COUNTS = {
    "judged": Count("pk"),
    "under": Count("pk", filter=Q(verdict=Verdict.UNDER)),
    "over": Count("pk", filter=Q(verdict=Verdict.OVER)),
    "lowered": Count("pk", filter=Q(below_proposal=True)),
}


def _judged(patients: QuerySet[PatientFigures]) -> QuerySet[PatientFigures]:
    return patients.exclude(verdict="")


def overall(patients: QuerySet[PatientFigures]) -> Rates:
    return Rates.of(_judged(patients).aggregate(**_COUNTS))


def by(patients: QuerySet[PatientFigures], column: str) -> dict[Any, Rates]:
    """Where the column is a list, a patient counts under each of its items."""
    is_list = column in ("protocols", "rows", "flags")
    key = Func(column, function="unnest", output_field=TextField()) if is_list else F(column)
    groups = _judged(patients).annotate(key=key).values("key").annotate(**_COUNTS)
    return {counts["key"]: Rates.of(counts) for counts in groups}


def by_levels(patients: QuerySet[PatientFigures]) -> dict[tuple[str, str], int]:
    """By the level decided and the level needed."""
    pairs = _judged(patients).values_list("level", "needed_level").annotate(Count("pk"))
    return {(decided, needed): count for decided, needed, count in pairs}


def coverage(cases: QuerySet[CaseFigures]) -> dict[str, Share]:
    """By the case's level, the share that has an outcome."""
    known = Count("pk", filter=Q(has_outcome=True))
    groups = cases.values_list("level").annotate(known=known, whole=Count("pk"))
    return {level: Share(part, whole) for level, part, whole in groups}


def arrests(patients: QuerySet[PatientFigures]) -> Arrests:
    totals = patients.filter(found_in_arrest=True).aggregate(
        found=Count("pk"),
        **{f"count_{name}": Count(name) for name in ARREST_TIMES},
        **{f"spread_{name}": Percentiles(name) for name in ARREST_TIMES},
    )
    times = {
        name: (
            totals[f"count_{name}"],
            Spread(*pair) if (pair := totals[f"spread_{name}"]) else None,
        )
        for name in ARREST_TIMES
    }
    return Arrests(Share(totals["count_to_recognition"], totals["found"]), times)
