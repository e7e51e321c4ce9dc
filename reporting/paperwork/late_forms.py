"""The page on which a paper call sheet is typed in."""

from datetime import datetime, timedelta
from typing import Any
from uuid import uuid4

from django import forms
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.models import Centre
from dispatch.models import Case, Engagement, Unit
from protocols import wording
from protocols.editions import rulebook_in_force

OLDEST = timedelta(days=366)


def _recent(moment: datetime) -> None:
    if moment < timezone.now() - OLDEST:
        raise forms.ValidationError(gettext("This time is not plausible."))


def _time(label: Any, required: bool = False) -> forms.DateTimeField:
    widget = forms.DateTimeInput({"type": "datetime-local"})
    return forms.DateTimeField(label=label, required=required, widget=widget, validators=[_recent])


def _text(label: Any, limit: int, **options: Any) -> forms.CharField:
    return forms.CharField(label=label, max_length=limit, required=False, **options)


class CallSheet(forms.Form):
    key = forms.UUIDField(initial=uuid4, widget=forms.HiddenInput)
    received_at = _time(_("Date and time of the call"), required=True)
    taken_by = forms.CharField(label=_("Taken by"), max_length=200)
    caller_name = _text(_("Caller’s name"), 200)
    phone = _text(_("Phone"), 100)
    address = _text(_("Address"), 300)
    municipality = _text(_("Municipality"), 100)
    access_notes = _text(_("Access notes"), 1000)
    family_name = _text(_("Family name"), 100)
    given_name = _text(_("Given name"), 100)
    birth_date = forms.DateField(
        label=_("Date of birth"), required=False, widget=forms.DateInput({"type": "date"})
    )
    complaint = _text(_("What is happening"), 1000)
    note = _text(_("Protocols, answers and advice given"), 5000, widget=forms.Textarea({"rows": 3}))
    level = forms.ChoiceField(label=_("Level decided"), required=False)
    decided_at = _time(_("Decided at"))
    outcome = forms.ChoiceField(
        label=_("Outcome"), required=False, choices=[("", _("Still open")), *Case.Outcome.choices]
    )
    closed_at = _time(_("Closed at"))

    def __init__(self, centre: Centre, *args: Any) -> None:
        super().__init__(*args)
        book = rulebook_in_force(centre.pk)
        fields: Any = self.fields
        fields["level"].choices = [("", "—"), *((k, wording.level(book, k)) for k in book.levels)]

    def clean(self) -> None:
        for pair in (("level", "decided_at"), ("outcome", "closed_at")):
            blank = [name for name in pair if not self.cleaned_data.get(name)]
            if len(blank) == 1 and blank[0] not in self.errors:
                self.add_error(blank[0], self.fields[blank[0]].error_messages["required"])


class Mission(forms.Form):
    def __init__(self, *args: Any, centre: Centre, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        units = Unit.objects.filter(centre=centre, is_active=True)
        self.fields["unit"] = forms.ModelChoiceField(units, label=_("Unit"))
        for status, column in Engagement.STEPS.items():
            self.fields[column] = _time(Engagement.Status(status).label, column == "engaged_at")


Missions = forms.formset_factory(Mission, extra=3, max_num=3, absolute_max=3)
