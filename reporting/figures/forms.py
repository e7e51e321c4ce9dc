"""Which cases the dashboard, its lists and its exports are about."""

from datetime import date, timedelta
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db.models import Q, QuerySet
from django.http import QueryDict
from django.utils import timezone
from django.utils.dates import WEEKDAYS
from django.utils.translation import gettext_lazy as _

from accounts.models import Centre, User
from accounts.roles import ROOM_ROLES
from protocols import wording
from protocols.editions import rulebook_in_force

from .groups import GROUPS
from .models import CaseFigures, PatientFigures

DEFAULT_DAYS = 30
MAX_DAYS = 366
_LOOKUPS = {
    "level": "level",
    "call_taker": "call_taker",
    "weekday": "day__iso_week_day",
    "hour": "hour",
}


class Day(forms.DateField):
    widget = forms.DateInput({"type": "date"})
    default_validators = [MinValueValidator(date(2000, 1, 1)), MaxValueValidator(date(2999, 1, 1))]


class Selection(forms.Form):
    """The filters of the dashboard."""

    start = Day(label=_("First day"))
    end = Day(label=_("Last day"))
    protocol = forms.ChoiceField(label=_("Protocol"), required=False)
    level = forms.ChoiceField(label=_("Level"), required=False)
    call_taker = forms.ChoiceField(label=_("Call-taker"), required=False)

    def __init__(self, centre: Centre, query: QueryDict) -> None:
        today = timezone.localdate(timezone=centre.zone)
        period = {"start": str(today - timedelta(days=DEFAULT_DAYS - 1)), "end": str(today)}
        super().__init__(period | {k: v for k, v in query.dict().items() if v}, label_suffix="")
        self.centre = centre
        self.book = book = rulebook_in_force(centre.pk)
        # Those who have left the room keep their past calls.
        once = User.history.filter(centre_id=centre.pk, roles__overlap=ROOM_ROLES).values("id")
        staff = User.objects.filter(pk__in=once).order_by("full_name")
        choices = {
            "protocol": [(number, wording.protocol(book, number)) for number in book.choosable],
            "level": [(key, wording.level(book, key)) for key in book.levels],
            "call_taker": [(str(user.pk), user.full_name) for user in staff],
        }
        for name, options in choices.items():
            self.fields[name].choices = [("", _("All")), *options]  # type: ignore[attr-defined]

    def clean(self) -> None:
        start, end = self.cleaned_data.get("start"), self.cleaned_data.get("end")
        if start and end and not 0 <= (end - start).days < MAX_DAYS:
            message = _("Choose a period of 1 to %(limit)s days, the earlier date first.")
            raise ValidationError({"end": message % {"limit": MAX_DAYS}})

    @property
    def asked(self) -> dict[str, Any]:
        return {name: value for name, value in self.cleaned_data.items() if value not in ("", None)}

    def figures(self) -> QuerySet[CaseFigures]:
        return CaseFigures.objects.filter(self._test)

    def patients(self) -> QuerySet[PatientFigures]:
        """Here the protocol, the level and the call-taker are those of the decision judged."""
        return PatientFigures.objects.filter(self._test)

    @property
    def _test(self) -> Q:
        asked = self.asked
        test = Q(centre=self.centre, day__range=(asked["start"], asked["end"]))
        test &= Q(**{lookup: asked[name] for name, lookup in _LOOKUPS.items() if name in asked})
        if "protocol" in asked:
            test &= Q(protocols__contains=[asked["protocol"]])
        return test

    def in_words(self) -> list[str]:
        asked = self.asked
        words = [f"{asked['start']:%d/%m/%Y} – {asked['end']:%d/%m/%Y}"]
        for name in ("protocol", "level", "call_taker"):
            if name in asked:
                labels = dict(self.fields[name].choices)  # type: ignore[attr-defined]
                words.append(labels.get(asked[name], asked[name]))
        if "weekday" in asked:
            words.append(str(WEEKDAYS[asked["weekday"] - 1]))
        if "hour" in asked:
            words.append(f"{asked['hour']:02}:00–{asked['hour']:02}:59")
        if row := asked.get("row") or asked.get("flag"):
            words.append(wording.row(self.book, row) if row in self.book.nodes else row)
        return words


class Detail(Selection):
    """The cases behind one figure."""

    group = forms.ChoiceField(choices=[(key, key) for key in GROUPS], required=False)
    weekday = forms.IntegerField(min_value=1, max_value=7, required=False)
    hour = forms.IntegerField(min_value=0, max_value=23, required=False)
    row = forms.CharField(max_length=80, required=False)

    def figures(self) -> QuerySet[CaseFigures]:
        asked, figures = self.asked, super().figures().order_by("-day", "-hour", "-pk")
        if "row" in asked:
            # With a row, `lowered` and `raised` speak of that row and not of the whole case.
            column = asked["group"] if asked.get("group") in ("lowered", "raised") else "proposing"
            figures = figures.filter(**{f"{column}_rows__contains": [asked["row"]]})
            if column != "proposing":
                return figures
        if group := GROUPS.get(asked.get("group", "")):
            figures = figures.filter(group.test)
            return figures.order_by(f"-{group.time}", "-pk") if group.time else figures
        return figures
