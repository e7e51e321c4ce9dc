"""A form together with what its rules and its wording need to know of the case."""

from collections.abc import Sequence
from datetime import date, datetime
from fnmatch import fnmatchcase
from functools import cached_property
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from dispatch.birth_dates import age_on
from dispatch.models import Engagement, Hospital, Unit
from dispatch.models.regulations import says_none
from protocols import wording
from protocols.engine import durations

from . import merged
from .layout import INSTEAD, Field, Section, Values, layout_of
from .local import Local
from .models import Form

COLUMN_WIDTHS = {"time": 1.3, "text": 1.8, "choice": 1.6, "long": 3}


def known(value: Any) -> Any:
    """The value, or None where it is blank or something was said in its place."""
    return None if isinstance(value, str) and value in INSTEAD else value


def moment(value: str | None) -> datetime | None:
    return datetime.fromisoformat(value) if value and known(value) else None


def years_between(birth_date: str, day: date) -> int:
    """Someone born on 29 February ages on 1 March."""
    born = date.fromisoformat(birth_date)
    return max(day.year - born.year - ((day.month, day.day) < (born.month, born.day)), 0)


def whole_years(age: str) -> int:
    return int(durations.seconds(age) / durations.YEAR)


def content_of(form: Form | None) -> Values:
    return layout_of(form.kind).read(form.values) if form else {}


class Sheet:
    def __init__(self, form: Form, found_on_device: Sequence[str] = ()) -> None:
        # Obstacles to a refusal that a phone saw in entries which may not have arrived.
        self.found_on_device = found_on_device
        self.form, self.case, self.centre = form, form.case, form.case.centre
        self.local = Local(self.centre)
        self.layout, self.limits = self.local.layout(form.kind), self.local.limits
        self.content = content_of(form)

    def __getitem__(self, key: str) -> Any:
        """None for a field that is blank or does not apply."""
        return self.content.get(key)

    @cached_property
    def hospitals(self) -> dict[int, Hospital]:
        return {h.pk: h for h in Hospital.objects.filter(centre=self.centre)}

    @cached_property
    def units(self) -> dict[int, str]:
        cases = {patient.case_id for patient in merged.same_person(self.form.patient)}
        engaged = Engagement.objects.filter(case__in=cases).values_list("unit", flat=True)
        # The one that is named may be of a merge that has been undone since.
        stored = (self.form.values, self.form.overruled)
        units = Unit.objects.filter(pk__in=[*engaged, *(known(v.get("unit")) for v in stored)])
        return dict(units.order_by("name").values_list("pk", "name"))

    def day(self, at: datetime | None) -> date:
        return (at or timezone.now()).astimezone(self.centre.zone).date()

    def years_on(self, day: date) -> int | None:
        """By the date of birth alone."""
        return years_between(self["birth_date"], day) if known(self["birth_date"]) else None

    @cached_property
    def exact_age(self) -> str | None:
        """As a duration. Until a date of birth is given, the age on the form or the case counts."""
        if known(self["birth_date"]):
            day = self.day(moment(self["seen_at"]) or self.case.opened_at)
            return age_on(date.fromisoformat(self["birth_date"]), day)
        on_case: str | None = self.form.patient.facts.get("age")
        stated = self.form.values.get("age")
        if stated is None or (on_case and stated == whole_years(on_case)):
            return on_case
        return None if known(stated) is None else f"P{stated}Y"

    @property
    def age(self) -> int | None:
        return None if self.exact_age is None else whole_years(self.exact_age)

    @property
    def name(self) -> str:
        return " ".join(filter(None, (known(self["given_name"]), known(self["family_name"]))))

    def is_alarming(self, sign: Field, value: Any) -> bool:
        safe = self.limits.safe_at(self.age).get(sign.key)
        return bool(safe and known(value) is not None and not safe[0] <= value <= safe[1])

    def says_none(self, key: str) -> bool:
        """Whether "None" was pressed, or typed in other words."""
        return self[key] == "none" or says_none(known(self[key]) or "")

    def stands_out(self, key: str) -> bool:
        field = self.layout.fields[key]
        if key == "allergies":
            return bool(known(self[key])) and not self.says_none(key)
        return self[key] in (*field.alarming, *field.abnormal)

    def shortcut(self, section: Section) -> str:
        """What was declared in one tap. After an exception, that is only "the rest"."""
        if not (key := self[section.mark]):
            return ""
        shortcut = section.shortcuts[key]
        differs = any(
            str(value) != str(wanted)
            for answers in shortcut.sets
            if answers.only_if != "priority"
            for pattern, wanted in answers.values.items()
            for name, value in self.form.values.items()
            if fnmatchcase(name, pattern)
        )
        if differs:
            return wording.text(shortcut.rest)
        return self.layout.fields[section.mark].options[key]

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
                return wording.number(field.shown(value))
            case "date":
                return f"{date.fromisoformat(value):%d/%m/%Y}"
            case "time":
                return self.when(datetime.fromisoformat(value))
            case "hospital":
                return self.hospitals[value].name
            case "unit":
                return self.units[value]
        return field.translated(str(value))

    def asks(self, name: str) -> bool:
        """Whether a flat name is that of an answer which the form needs as it stands."""
        field = self.layout.field(name)
        applies = name.partition(".")[0] in self.content
        return bool(field and field.asked and not field.optional and applies)

    def overruled(self) -> list[str]:
        """What others had entered while the signer had no network, in words."""
        return [
            _("%(label)s: %(value)s") % {"label": field.name, "value": self.word(field, value)}
            for name, value in self.form.overruled.items()
            if (field := self.layout.field(name))
        ]

    def sections(self) -> list[dict[str, Any]]:
        """The form in words, to be printed or read: runs of boxes, and a table for each series."""
        sections = []
        for section in self.layout.sections:
            parts: list[dict[str, Any]] = []
            for field in section.fields:
                words = self.shortcut(section) if field.key == section.mark else None
                is_expected = field.asked and not field.optional
                if field.key not in self.content or words == "":
                    continue
                if self[field.key] is None and not is_expected:
                    continue
                if field.type == "series":
                    parts.append(self._table(field))
                    continue
                if not parts or "boxes" not in parts[-1]:
                    parts.append({"boxes": []})
                parts[-1]["boxes"].append(self._box(field, words or self.say(field.key)))
            if parts:
                sections.append({"title": wording.text(section.title), "parts": parts})
        return sections

    def _box(self, field: Field, words: str) -> dict[str, Any]:
        return {
            "label": field.name,
            "value": words,
            "wide": len(words) > 90 or "\n" in words,
            "alert": self.stands_out(field.key),
        }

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
