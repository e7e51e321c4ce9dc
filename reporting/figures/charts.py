"""A summary, laid out as bars and cells. Each carries the query of the cases behind it."""

from collections import Counter
from collections.abc import Iterable
from datetime import date, timedelta
from typing import Any, NamedTuple

from django.urls import reverse
from django.utils.dates import WEEKDAYS_ABBR
from django.utils.http import urlencode

from .forms import Selection
from .groups import BANDS, GROUPS, TIMES
from .summary import Summary


class Bar(NamedTuple):
    label: Any
    value: int
    # A percentage: of the whole for a share, of the largest otherwise.
    size: float
    url: str
    key: str = ""


def percent(part: float, whole: float) -> float:
    return 100 * part / whole if whole else 0


class Charts:
    def __init__(self, selection: Selection, summary: Summary) -> None:
        self.book, self.asked, self.summary = selection.book, selection.asked, summary
        self.total = sum(summary.by_hour.values())
        self._list = reverse("figure-cases")

    def url(self, **detail: Any) -> str:
        return f"{self._list}?{urlencode(self.asked | detail)}"

    def _bar(self, key: str, whole: int, label: str = "") -> Bar:
        count = self.summary.counts[key]
        size = percent(count, whole)
        return Bar(label or GROUPS[key].label, count, size, self.url(group=key), key)

    def _shares(self, *keys: str) -> dict[str, Bar]:
        whole = sum(self.summary.counts[key] for key in keys)
        return {key: self._bar(key, whole) for key in keys} if whole else {}

    def adherence(self) -> dict[str, Bar]:
        return self._shares("followed", "raised", "lowered")

    def triage(self) -> dict[str, Bar]:
        return self._shares("agreed", "over", "under")

    def callbacks(self) -> dict[str, Bar]:
        return self._shares("on_time", "late")

    def groups(self) -> dict[str, Bar]:
        """Each as a share of the cases that were decided."""
        return {key: self._bar(key, self.summary.counts["to_decision"]) for key in GROUPS}

    def bands(self) -> list[Bar]:
        labels = {f"band_{n}": label for n, label in enumerate(BANDS)}
        most = max(self.summary.counts[key] for key in labels)
        return [self._bar(key, most, label) for key, label in labels.items()]

    def times(self) -> list[dict[str, Any]]:
        spreads = self.summary.times
        longest = max((spread.p90 for spread in spreads.values()), default=0)
        return [
            {
                "cases": self._bar(name, self.total),
                "spread": spreads.get(name),
                "sizes": [percent(seconds, longest) for seconds in spreads.get(name, ())],
            }
            for name in TIMES
        ]

    def days(self) -> list[Bar]:
        counts = Counter[date]()
        for (day, _hour), count in self.summary.by_hour.items():
            counts[day] += count
        start, end = self.asked["start"], self.asked["end"]
        days = (start + timedelta(days=n) for n in range((end - start).days + 1))
        return self._scaled(
            (f"{day:%d/%m}", counts[day], {"start": day, "end": day}) for day in days
        )

    def week(self) -> dict[str, Any]:
        cells, hours, weekdays = Counter[tuple[int, int]](), Counter[int](), Counter[int]()
        for (day, hour), count in self.summary.by_hour.items():
            cells[day.weekday(), hour] += count
            hours[hour] += count
            weekdays[day.weekday()] += count
        grid = self._scaled(
            (f"{name} {hour:02}:00", cells[n, hour], {"weekday": n + 1, "hour": hour})
            for n, name in WEEKDAYS_ABBR.items()
            for hour in range(24)
        )
        totals = self._scaled(
            (name, weekdays[n], {"weekday": n + 1}) for n, name in WEEKDAYS_ABBR.items()
        )
        return {
            "rows": [(total, grid[24 * n : 24 * (n + 1)]) for n, total in enumerate(totals)],
            "hours": self._scaled((f"{h:02}:00", hours[h], {"hour": h}) for h in range(24)),
        }

    def _scaled(self, entries: Iterable[tuple[Any, int, dict[str, Any]]]) -> list[Bar]:
        entries = list(entries)
        most = max(count for _label, count, _detail in entries)
        return [Bar(label, n, percent(n, most), self.url(**detail)) for label, n, detail in entries]

    def overrides(self) -> list[dict[str, Any]]:
        return [
            {
                **override._asdict(),
                # None for a row that the rulebook in force no longer has.
                "node": self.book.nodes.get(override.row),
                "url": self.url(row=override.row),
                "lowered_size": percent(override.lowered, override.proposed),
                "raised_size": percent(override.raised, override.proposed),
            }
            for override in self.summary.overrides
        ]
