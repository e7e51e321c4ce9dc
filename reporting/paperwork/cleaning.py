"""Check what was typed, and give it the form in which it is stored."""

import re
from collections.abc import Mapping
from datetime import UTC, date, datetime, timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from protocols import wording

from .layout import Field, Values
from .sheet import Sheet, known, moment

MAX_LENGTH = {"text": 200, "long": 4000}
MAX_ENTRIES = 50
# A phone's clock may be a little ahead.
CLOCK_SLACK = timedelta(minutes=5)
EARLIEST_YEAR = 1900
PAD = (600, 240)
MAX_POINTS = 4000
_NUMBER = re.compile(r"-?[0-9]{1,6}(\.[0-9]{1,4})?")


def clean(sheet: Sheet, given: Mapping[str, Any]) -> Values:
    """None stands for a field that is cleared."""
    cleaned, errors = {}, {}
    for name, value in given.items():
        try:
            cleaned[name] = _clean(sheet, sheet.layout.field(name), value)
        except ValidationError as error:
            errors[name[:100]] = error
    if errors:
        raise ValidationError(errors)
    return cleaned


def _clean(sheet: Sheet, field: Field | None, value: Any) -> Any:
    if field is None:
        raise ValidationError(_("There is no such field."))
    value = value.strip() if isinstance(value, str) else value
    if value in (None, "", []):
        return None
    if value in field.instead:
        return value
    try:
        return _typed(sheet, field, value)
    except (ValueError, TypeError, OverflowError):
        message = _("%(field)s: this value cannot be read.")
        raise ValidationError(message % {"field": field.name}) from None


def _typed(sheet: Sheet, field: Field, value: Any) -> Any:
    match field.type:
        case "text" | "long":
            if not isinstance(value, str) or "\x00" in value:
                raise ValueError
            if len(value) > MAX_LENGTH[field.type]:
                message = _("Use at most %(limit)s characters.")
                raise ValidationError(message % {"limit": MAX_LENGTH[field.type]})
            return value
        case "number" | "decimal":
            return _number(field, value, field.range or sheet.limits.possible[field.key])
        case "date":
            day = date.fromisoformat(value)
            _check_past(field, day.year, day > sheet.day(None))
            return day.isoformat()
        case "time":
            return _time(sheet, field, datetime.fromisoformat(value))
        case "several" if isinstance(value, list) and set(value) <= field.options.keys():
            return [key for key in field.options if key in value]
        case "yes_no" if isinstance(value, bool):
            return "yes" if value else "no"
        case "yes_no" | "choice" if value in field.options:
            return value
        case "hospital" if int(str(value)) in sheet.hospitals:
            return int(value)
        case "unit" if int(str(value)) in sheet.units:
            return int(value)
    raise ValidationError(_("%(field)s: this is not one of the choices.") % {"field": field.name})


def _number(field: Field, value: Any, possible: tuple[float, float]) -> float:
    typed = str(value).replace(",", ".")
    if not _NUMBER.fullmatch(typed):
        raise ValueError
    amount = float(typed)
    if not possible[0] <= amount <= possible[1]:
        message = _("%(field)s: %(value)s is impossible. It lies between %(low)s and %(high)s.")
        given, low, high = (wording.number(field.shown(n)) for n in (amount, *possible))
        given = f"{given} {field.unit}" if field.scale != 1 else given
        raise ValidationError(
            message % {"field": field.name, "value": given, "low": low, "high": high}
        )
    if amount.is_integer():
        return int(amount)
    if field.type == "number":
        raise ValidationError(_("%(field)s: give a whole number.") % {"field": field.name})
    return amount


def _time(sheet: Sheet, field: Field, at: datetime) -> str:
    zone, latest = sheet.centre.zone, timezone.now() + CLOCK_SLACK
    if at.tzinfo is None:
        # On the night that clocks go back, an hour comes twice: take the last that has come.
        second = at.replace(tzinfo=zone, fold=1)
        at = second if second.astimezone(UTC) <= latest else at.replace(tzinfo=zone)
    _check_past(field, at.year, at > latest)
    return at.astimezone(zone).isoformat(timespec="minutes")


def _check_past(field: Field, year: int, future: bool) -> None:
    if future:
        raise ValidationError(_("%(field)s: this is in the future.") % {"field": field.name})
    if year < EARLIEST_YEAR:
        raise ValueError


def check_entries(sheet: Sheet) -> None:
    """What no single value shows."""
    for key in ("vitals", "injuries", "care", "certificates", "restraints"):
        names = (name for name in sheet.form.values if name.startswith(f"{key}."))
        if len({name.split(".")[1] for name in names}) > MAX_ENTRIES:
            message = _("A list holds at most %(limit)s entries.") % {"limit": MAX_ENTRIES}
            raise ValidationError({key: message})
    for entry in sheet["vitals"] or []:
        high, low = known(entry["systolic"]), known(entry["diastolic"])
        if high is not None and low and low >= high:
            message = _("The diastolic pressure must be below the systolic.")
            raise ValidationError({f"vitals.{entry['entry']}.diastolic": message})
    for entry in sheet["restraints"] or []:
        start, end = moment(entry["started_at"]), moment(entry["ended_at"])
        if start and end and end < start:
            message = _("A restraint cannot end before it began.")
            raise ValidationError({f"restraints.{entry['entry']}.ended_at": message})


def is_signature(strokes: Any) -> bool:
    """Strokes of [x, y] points on the pad, which amount to more than a touch."""

    def on_pad(point: Any) -> bool:
        return (
            isinstance(point, list)
            and len(point) == len(PAD)
            and all(type(n) is int and 0 <= n <= size for n, size in zip(point, PAD, strict=True))
        )

    if not isinstance(strokes, list) or not all(isinstance(s, list) and s for s in strokes):
        return False
    points = [point for stroke in strokes for point in stroke]
    if not 2 < len(points) <= MAX_POINTS or not all(map(on_pad, points)):
        return False
    return any(max(axis) - min(axis) >= 20 for axis in zip(*points, strict=True))
