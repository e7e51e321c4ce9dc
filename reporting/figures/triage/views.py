"""The page of triage against outcomes, and the patients behind a figure."""

from typing import Any

from django import forms
from django.db.models import Q, QuerySet, prefetch_related_objects
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_safe

from reporting.figures import upkeep
from reporting.figures.forms import Selection
from reporting.figures.models import PatientFigures
from reporting.figures.views import refuse_form
from reporting.outcomes import standing
from reporting.outcomes.arrests import CPR
from reporting.reviews.models import Verdict
from reporting.reviews.views import page_of, reviewer

from .report import FEWEST_FOR_A_PERSON, Report

GROUPS: dict[str, tuple[Any, Q]] = {
    "": (gettext_lazy("Patients with an outcome"), ~Q(verdict="")),
    **{verdict.value: (verdict.label, Q(verdict=verdict)) for verdict in Verdict},
    "arrests": (gettext_lazy("Arrests found on scene"), Q(found_in_arrest=True)),
    "unrecognised": (
        gettext_lazy("Arrests not recognised on the call"),
        Q(found_in_arrest=True, to_recognition=None),
    ),
}
_LISTS = {"row": "rows", "flag": "flags"}


class Detail(Selection):
    """The patients behind one figure. A protocol may be one that is never chosen, or is gone."""

    protocol = forms.CharField(max_length=20, required=False)  # type: ignore[assignment]
    group = forms.ChoiceField(choices=[(key, key) for key in GROUPS], required=False)
    row = forms.CharField(max_length=80, required=False)
    flag = forms.CharField(max_length=80, required=False)
    needed = forms.CharField(max_length=80, required=False)

    def patients(self) -> QuerySet[PatientFigures]:
        asked = self.asked
        test = GROUPS[asked.get("group", "")][1]
        test &= Q(**{f"{_LISTS[name]}__contains": [asked[name]] for name in _LISTS.keys() & asked})
        test &= Q(needed_level=asked["needed"]) if "needed" in asked else Q()
        return super().patients().filter(test).order_by("-day", "-case", "number")


@require_safe
def page(request: HttpRequest) -> HttpResponse:
    centre = reviewer(request).centre
    form = Selection(centre, request.GET)
    context = {
        "form": form,
        "backlog": upkeep.backlog(centre),
        "report": Report(form, request.GET.get("in_full", "")) if form.is_valid() else None,
        "fewest": FEWEST_FOR_A_PERSON,
        "guides_cpr": CPR in form.book.actions,
    }
    return render(request, "figures/triage.html", context, status=400 if form.errors else 200)


@require_safe
def patients(request: HttpRequest) -> HttpResponse:
    form = Detail(reviewer(request).centre, request.GET)
    if not form.is_valid():
        return refuse_form(request, form)
    shown = page_of(request, form.patients().prefetch_related("case__reviews", "call_taker"))
    prefetch_related_objects([figures.case for figures in shown], *standing.PARTS)
    group, words = form.cleaned_data["group"], form.in_words()
    if needed := form.cleaned_data["needed"]:
        words.append(f"{_('Level needed')} {needed}")
    context = {
        "title": GROUPS[group][0],
        "words": words,
        "page": shown,
        "rows": [(figures, _outcome(figures)) for figures in shown],
        "of_arrests": group in ("arrests", "unrecognised"),
    }
    return render(request, "figures/patients.html", context)


def _outcome(figures: PatientFigures) -> object:
    case = figures.case
    patient = next(patient for patient in case.patients.all() if patient.number == figures.number)
    return next(iter(standing.standing(standing.outcomes_of(case, patient))), None)
