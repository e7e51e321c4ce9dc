"""The days that a search is limited to, read as people write them in a letter."""

from contextlib import suppress
from datetime import date, datetime, time, timedelta, tzinfo
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from protocols.engine.search import words

from . import birth_dates
from .models import Case

_DAYS_AGO = {"today": 0, "aujourd hui": 0, "vandaag": 0, "yesterday": 1, "hier": 1, "gisteren": 1}
_FILLERS = frozenset(
    """the du au van tot lundi mardi mercredi jeudi vendredi samedi dimanche
    maandag dinsdag woensdag donderdag vrijdag zaterdag zondag
    monday tuesday wednesday thursday friday saturday sunday""".split()  # noqa: SIM905
)
# Far enough to reach a 29 February.
_YEARS_TRIED = 8
_PLAUSIBLE_YEARS = range(1900, 2200)


class Period(NamedTuple):
    """Both days are included. Either may be left open."""

    first: date | None
    last: date | None
    zone: tzinfo

    def __str__(self) -> str:
        return "..".join(day.isoformat() if day else "" for day in (self.first, self.last))

    def narrow(self, cases: QuerySet[Case]) -> QuerySet[Case]:
        if self.first:
            cases = cases.filter(opened_at__gte=datetime.combine(self.first, time.min, self.zone))
        if self.last:
            after = self.last + timedelta(days=1)
            cases = cases.filter(opened_at__lt=datetime.combine(after, time.min, self.zone))
        return cases


def read(first: str, last: str, zone: tzinfo) -> Period | None:
    """None if both are blank. An error is filed under `from` or `to`.

    A day with no year is the latest that has begun, or for the last day, the next after the first.
    """
    today = timezone.localdate(timezone=zone)
    starts, ends = _readings("from", first, today), _readings("to", last, today)
    limit = ends[0] if len(ends) == 1 else today
    start = _latest(starts, limit)
    end = _latest(ends, today)
    if start and end:
        end = min((day for day in ends if day >= start), default=end)
        # `5 March` to `3 March` is a slip, and not a search of 363 days.
        if end < start or (len(ends) > 1 and end.month == start.month and end.day < start.day):
            raise ValidationError({"to": _("The last day is before the first.")})
    return Period(start, end, zone) if start or end else None


def _latest(days: list[date], limit: date) -> date | None:
    return max((day for day in days if day <= limit), default=days[0] if days else None)


def _readings(field: str, typed: str, today: date) -> list[date]:
    """The one day that is meant, or that day in each year if no year is given."""
    if not typed.strip():
        return []
    text = " ".join(word for word in words(typed) if word not in _FILLERS)
    if text in _DAYS_AGO:
        return [today - timedelta(days=_DAYS_AGO[text])]
    years = range(today.year - _YEARS_TRIED, today.year + 2)
    for spellings in ([text], [f"{text} {year}" for year in years]):
        days = []
        for spelling in spellings:
            with suppress(ValueError, OverflowError):
                days.append(birth_dates.read(spelling, date(years[-1], 12, 31)))
        if days and days[0].year in _PLAUSIBLE_YEARS:
            return days
    message = _("“%(typed)s” is not a day of the calendar. Write it as 03/03/2026 or 3 March.")
    raise ValidationError({field: message % {"typed": typed}})
