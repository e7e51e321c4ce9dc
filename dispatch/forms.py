"""The forms of the case pages. Each that changes a case runs one action."""

from datetime import tzinfo
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from protocols import wording

from . import periods
from .actions import cases, triage
from .models import MAX_REASON, Case


class SearchForm(forms.Form):
    q = forms.CharField(label=_("Search"), max_length=200, required=False)
    state = forms.ChoiceField(
        label=_("State"), choices=[("", _("All")), *Case.State.choices], required=False
    )
    before = forms.IntegerField(required=False, min_value=1)

    def __init__(self, data: Any, zone: tzinfo) -> None:
        super().__init__(data)
        self.zone = zone
        # `from` cannot be the name of an attribute.
        for name, label in (("from", _("First day")), ("to", _("Last day"))):
            self.fields[name] = forms.CharField(label=label, max_length=50, required=False)
            self.fields[name].widget.attrs |= {"size": 11, "placeholder": _("dd/mm/yyyy")}

    def clean(self) -> dict[str, Any]:
        asked = self.cleaned_data
        asked["period"] = periods.read(asked.pop("from", ""), asked.pop("to", ""), self.zone)
        return asked


class CaseForm(forms.Form):
    title: Any

    def __init__(self, case: Case, data: Any = None, **options: Any) -> None:
        super().__init__(data, label_suffix="", **options)
        self.case = case

    def perform(self, user: User) -> None:
        raise NotImplementedError


class NoteForm(CaseForm):
    title = _("Add a note")
    text = forms.CharField(label=_("Note"), max_length=5000, widget=forms.Textarea({"rows": 3}))

    def perform(self, user: User) -> None:
        cases.add_note(user, self.case, **self.cleaned_data)


class RequalifyForm(CaseForm):
    title = _("Requalify")
    patient = forms.TypedChoiceField(label=_("Patient"), coerce=int)
    protocols = forms.ChoiceField(label=_("New protocol"))
    reason = forms.CharField(label=_("Reason"), max_length=MAX_REASON)

    def __init__(self, case: Case, data: Any = None, **options: Any) -> None:
        super().__init__(case, data, **options)
        book = case.book
        choices = {
            "patient": [(p.number, f"{p} {p.name}") for p in case.patients.filter(detached=False)],
            "protocols": [("", ""), *((n, wording.protocol(book, n)) for n in book.choosable)],
        }
        for name, options_of_field in choices.items():
            self.fields[name].choices = options_of_field  # type: ignore[attr-defined]

    def perform(self, user: User) -> None:
        values = self.cleaned_data
        triage.requalify(
            user, self.case, [values["protocols"]], values["reason"], values["patient"]
        )


class CloseForm(CaseForm):
    title = _("Close the case")
    outcome = forms.ChoiceField(label=_("Outcome"), choices=[("", ""), *Case.Outcome.choices])
    outcome_note = forms.CharField(label=_("Details"), max_length=MAX_REASON, required=False)
    hospital = forms.CharField(label=_("Hospital, if taken to one"), max_length=200, required=False)
    revision = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, case: Case, data: Any = None, **options: Any) -> None:
        super().__init__(case, data, **options)
        self.fields["hospital"].initial = cases.hospitals_reached(case)

    def perform(self, user: User) -> None:
        cases.close_case(user, self.case, **self.cleaned_data)


class ReopenForm(CaseForm):
    title = _("Reopen the case")
    reason = forms.CharField(label=_("Reason"), max_length=MAX_REASON)

    def perform(self, user: User) -> None:
        cases.reopen_case(user, self.case, **self.cleaned_data)


FORMS: dict[str, type[CaseForm]] = {
    "note": NoteForm,
    "requalify": RequalifyForm,
    "close": CloseForm,
    "reopen": ReopenForm,
}
