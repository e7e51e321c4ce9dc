"""A form together with what its rules and its wording need to know of the case."""

from datetime import date, datetime
from functools import cached_property
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from dispatch.models import Hospital, Patient
from protocols import wording

from .layout import INSTEAD, Field, Values, layout_of
from .limits import limits_of
from .models import Form

COLUMN_WIDTHS = {"time": 1.2, "text": 1.6, "long": 4}


def known(value: Any) -> Any:
    """The value, or None where it is blank or something was said in its place."""
    return None if isinstance(value, str) and value in INSTEAD else value


def moment(value: str | None) -> datetime | None:
    return datetime.fromisoformat(value) if value and known(value) else None


def latest(patient: Patient, kind: str) -> Form | None:
    form: Form | None = patient.forms.filter(kind=kind).last()
    return form


def content_of(form: Form | None) -> Values:
    return layout_of(form.kind).read(form.values) if form else {}


class Sheet:
    def __init__(self, form: Form) -> None:
        self.form, self.case, self.centre = form, form.case, form.case.centre
        self.layout = layout_of(form.kind)
        self.limits = limits_of(self.centre)
        self.content = content_of(form)

    def __getitem__(self, key: str) -> Any:
        """None for a field that is blank or does not apply."""
        return self.content.get(key)

    @cached_property
    def hospitals(self) -> dict[int, Hospital]:
        return {h.pk: h for h in Hospital.objects.filter(centre=self.centre)}

    @cached_property
    def units(self) -> dict[int, str]:
        return dict(self.case.engagements.values_list("unit", "unit__name"))

    def day(self, at: datetime | None) -> date:
        return (at or timezone.now()).astimezone(self.centre.zone).date()

    def years_on(self, day: date) -> int | None:
        """By the date of birth alone. Someone born on 29 February ages on 1 March."""
        if not known(self["birth_date"]):
            return None
        born = date.fromisoformat(self["birth_date"])
        return max(day.year - born.year - ((day.month, day.day) < (born.month, born.day)), 0)

    @cached_property
    def age(self) -> int | None:
        years = self.years_on(self.day(moment(self["seen_at"]) or self.case.opened_at))
        return known(self["age"]) if years is None else years

    def when(self, at: datetime) -> str:
        return f"{at.astimezone(self.centre.zone):%d/%m/%Y %H:%M}"

    def say(self, key: str) -> str:
        return self.word(self.layout.fields[key], self[key])

    def state(self, key: str) -> str:
        """A field and its answer, as the grounds of a conclusion."""
        parts = {"label": self.layout.fields[key].name, "value": self.say(key) or _("not answered")}
        return _("%(label)s: %(value)s") % parts

    def word(self, field: Field, value: Any) -> str:
        """A value in the active language."""
        if value is None:
            return ""
        if isinstance(value, str) and value in field.instead:
            return field.stand_ins[value]
        match field.type:
            case "yes_no" | "choice":
                return field.options[value]
            case "several":
                return ", ".join(field.options[key] for key in value)
            case "number" | "decimal":
                return wording.number(value)
            case "date":
                return f"{date.fromisoformat(value):%d/%m/%Y}"
            case "time":
                return self.when(datetime.fromisoformat(value))
            case "hospital":
                return self.hospitals[value].name
            case "unit":
                return self.units[value]
        return str(value)

    def sections(self) -> list[dict[str, Any]]:
        """The form in words, to be printed or read: runs of boxes, and a table for each series."""
        sections = []
        for section in self.layout.sections:
            parts: list[dict[str, Any]] = []
            for field in section.fields:
                if field.key not in self.content:
                    continue
                if field.type == "series":
                    parts.append(self._table(field))
                    continue
                if not parts or "boxes" not in parts[-1]:
                    parts.append({"boxes": []})
                words = self.say(field.key)
                wide = len(words) > 90 or "\n" in words
                parts[-1]["boxes"].append({"label": field.name, "value": words, "wide": wide})
            if parts:
                sections.append({"title": wording.text(section.title), "parts": parts})
        return sections

    def _table(self, series: Field) -> dict[str, Any]:
        entries = sorted(self[series.key], key=lambda entry: _instant(entry.get("at")))
        return {
            "labels": [f"{field.name}\n{field.unit}".strip() for field in series.fields],
            "widths": [COLUMN_WIDTHS.get(field.type, 1) for field in series.fields],
            "rows": [[self.word(f, entry.get(f.key)) for f in series.fields] for entry in entries],
        }

    def readings(self) -> list[Values]:
        """The vital signs, oldest first."""
        return sorted(self["vitals"] or [], key=lambda entry: _instant(entry["at"]))


def _instant(value: str | None) -> float:
    at = moment(value)
    return at.timestamp() if at else float("inf")
