"""The hospital's pages: who is coming, who was handed over, and one patient."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils import timezone
from django.views.decorators.http import require_safe

from accounts.requests import actor
from dispatch.access import looks_at, own_hospitals
from dispatch.room.live import fragment
from reporting.paperwork.papers.parts import cell, remarks
from reporting.paperwork.rules.verdict import Verdict
from reporting.paperwork.sheet import Sheet, known

from . import access, arrivals
from .arrivals import Arrival


@require_safe
def page(request: HttpRequest) -> HttpResponse:
    hospitals = list(own_hospitals(actor(request)))
    return render(request, "outcomes/hospital/page.html", {"hospitals": hospitals})


@require_safe
def coming(request: HttpRequest) -> HttpResponse:
    hospitals = list(own_hospitals(actor(request)))
    found = arrivals.coming(hospitals)
    looks_at(arrival.case.audit_subject for arrival in found)
    context = {
        "cards": [_card(arrival) | {"several": len(hospitals) > 1} for arrival in found],
        "to_acknowledge": sum(not arrival.acknowledgement for arrival in found),
        "gone": arrivals.no_longer_coming(hospitals),
    }
    return fragment(request, render_to_string("outcomes/hospital/coming.html", context))


@require_safe
def handed_over(request: HttpRequest) -> HttpResponse:
    found = arrivals.handed_over(list(own_hospitals(actor(request))))
    context = {"arrivals": found, "hours": int(arrivals.RECENT.total_seconds() / 3600)}
    return fragment(request, render_to_string("outcomes/hospital/handed_over.html", context))


@require_safe
def patient_page(request: HttpRequest, reference: str, number: int) -> HttpResponse:
    arrival = _arrival(request, reference, number)
    return render(request, "outcomes/hospital/patient_page.html", {"arrival": arrival})


@require_safe
def patient_state(request: HttpRequest, reference: str, number: int) -> HttpResponse:
    card = _card(_arrival(request, reference, number)) | {"several": False}
    return fragment(request, render_to_string("outcomes/hospital/patient.html", {"card": card}))


def _arrival(request: HttpRequest, reference: str, number: int) -> Arrival:
    user = actor(request)
    arrival = access.arrival_of(user, access.known_patient(user, reference, number))
    if not (arrival and arrival.is_shown):
        raise Http404
    return arrival


def _card(arrival: Arrival) -> dict[str, Any]:
    return {
        "arrival": arrival,
        "bilans": [_bilan(sheet, verdict) for sheet, verdict in arrival.bilans],
        "is_due": bool(arrival.expected_at and arrival.expected_at < timezone.now()),
    }


def _bilan(sheet: Sheet, verdict: Verdict) -> dict[str, Any]:
    return {
        "form": sheet.form,
        "title": sheet.local.title(sheet.form.kind),
        "alarms": verdict.alarms,
        "severity": sheet.state("severity") if "severity" in sheet.content else "",
        "vitals": _last_vitals(sheet),
        "remarks": remarks(sheet, verdict),
        "allergies": sheet.say("allergies") if sheet.stands_out("allergies") else "",
        # Left uncalled, since the list does not show them.
        "sections": sheet.sections,
    }


def _last_vitals(sheet: Sheet) -> list[str]:
    signs = sheet.layout.fields["vitals"].fields
    return [
        f"{sign.name} {cell(sheet, sign, reading[sign.key])} {sign.unit}".strip()
        for reading in sheet.readings()[-1:]
        for sign in signs
        if known(reading.get(sign.key)) is not None
    ]
