"""Read a date of birth in its usual spellings, and compare it with a stated age."""

import re
from datetime import date, timedelta

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from protocols.engine import durations
from protocols.engine.search import words

OLDEST = 125

_MONTHS = (
    "janvier januari january",
    "fevrier februari february",
    "mars maart march mrt",
    "avril april",
    "mai mei may",
    "juin juni june",
    "juillet juli july",
    "aout augustus august",
    "septembre september",
    "octobre oktober october",
    "novembre november",
    "decembre december",
)
_FILLERS = frozenset(
    {"ne", "nee", "e", "le", "er", "born", "on", "of", "st", "nd", "rd", "th", "geboren", "op"}
)


def read(typed: str, today: date) -> date:
    """The day comes first, unless a year of four digits does. Raises ValueError.

    A year of two digits is the latest that is not in the future.
    """
    parts = [p for p in re.findall("[0-9]+|[^ 0-9]+", " ".join(words(typed))) if p not in _FILLERS]
    if len(parts) == 1 and parts[0].isdecimal():
        parts = _split(parts[0])
    day, month, year = parts
    if len(day) == 4 and day.isdecimal():
        day, year = year, day
    elif not day.isdecimal():
        day, month = month, day
    if len(year) not in (2, 4) or len(day) > 2:
        raise ValueError(f"{typed!r} is not a date")
    if len(year) == 4:
        return date(int(year), _month(month), int(day))
    recent = date(today.year // 100 * 100 + int(year), _month(month), int(day))
    return recent if recent <= today else recent.replace(year=recent.year - 100)


def _split(digits: str) -> list[str]:
    """No month is 19 or 20, which tells `12031945` from `19450312`."""
    if len(digits) == 8 and digits[4:6] not in ("19", "20") and digits[:2] in ("19", "20"):
        return [digits[:4], digits[4:6], digits[6:]]
    return [digits[:2], digits[2:4], digits[4:]]


def _month(word: str) -> int:
    if word.isdecimal() and len(word) <= 2:
        return int(word)
    (number,) = (
        number
        for number, names in enumerate(_MONTHS, start=1)
        if len(word) >= 3 and any(name.startswith(word) for name in names.split())
    )
    return number


def check_plausible(born: date | None, day: date, today: date) -> None:
    """`day` is that of the call. A baby may have been born since."""
    if born and (born > today or born.year <= day.year - OLDEST):
        raise ValidationError({"birth_date": _("This date of birth is not plausible.")})


def age_on(born: date | None, day: date) -> str | None:
    if born is None:
        return None
    months = (day.year - born.year) * 12 + day.month - born.month - (day.day < born.day)
    if months < 1:
        return f"P{max((day - born).days, 0)}D"
    return f"P{months}M" if months < 24 else f"P{months // 12}Y"


def contradicts(age: str, born: date, day: date) -> bool:
    """An age stands for a whole year, month or day, and may have been rounded up or down."""
    stated = durations.seconds(age)
    unit = min(durations.SECONDS[name] for name in durations.parts(age))
    slack = min(unit, stated / 4) + timedelta(days=1).total_seconds()
    return not stated - slack <= (day - born).total_seconds() <= stated + unit + slack
