"""The regulating doctor's page: the record of one patient, beside all that is known of them."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.views.decorators.http import require_safe

from accounts.requests import actor
from accounts.roles import Permission
from audit import failovers
from dispatch import recognising
from dispatch.access import visible_case
from dispatch.actions.records import record_of, suggested
from dispatch.models import Case, MedicalRecord, Patient
from dispatch.models.regulations import MAX_FIELD
from dispatch.story import Story
from protocols import diagnoses

from .desk import desk
from .live import fragment

MAX_QUERY = 100
# What stays true of a patient from one call to the next.
LASTING = ("illnesses", "treatments", "allergies")


def _patient(request: HttpRequest, reference: str, number: int) -> Patient:
    user = actor(request)
    case = visible_case(user, reference)
    user.require(Permission.REGULATE)
    patient: Patient | None = case.patients.filter(number=number, detached=False).first()
    if patient is None:
        raise Http404
    return patient


@require_safe
def page(request: HttpRequest, reference: str, number: int) -> HttpResponse:
    patient = _patient(request, reference, number)
    return render(request, "record/page.html", {"case": patient.case, "patient": patient})


@require_safe
def state(request: HttpRequest, reference: str, number: int) -> HttpResponse:
    patient = _patient(request, reference, number)
    context = desk(actor(request), patient.case)
    case: Case = context["case"]
    record, earlier = record_of(patient), _earlier(patient)
    known = {entry["case"].pk for entry in earlier}
    context |= {
        "patient": patient,
        "story": Story(patient, case),
        "record": record,
        "fields": [_field(record, name, earlier) for name in MedicalRecord.TEXTS],
        "max_field": MAX_FIELD,
        "survival": failovers.survival_of(case.audit_subject),
        "suggested": {c: text for c, text in suggested(patient).items() if c not in record.codes},
        "earlier": earlier,
        "earlier_cases": [other for other in context["earlier_cases"] if other.pk not in known],
        "concluded": [r for r in case.regulations.all() if r.patient_id == patient.pk],
    }
    return fragment(request, render_to_string("record/state.html", context))


def _earlier(patient: Patient) -> list[dict[str, Any]]:
    selves = recognising.earlier_selves(patient)
    records = {r.patient_id: r for r in MedicalRecord.objects.filter(patient__in=selves)}
    return [{"case": p.case, "patient": p, "record": records.get(p.pk)} for p in selves]


def _field(record: MedicalRecord, name: str, earlier: list[dict[str, Any]]) -> dict[str, Any]:
    """An empty field offers what an earlier record said. The doctor checks it, then takes it."""
    value = getattr(record, name)
    offers = (entry for entry in earlier if getattr(entry["record"], name, ""))
    offer = next(offers, None) if name in LASTING and not value else None
    return {
        "name": name,
        "label": getattr(MedicalRecord._meta.get_field(name), "verbose_name", name),
        "value": value,
        "is_lasting": name in LASTING,
        "earlier_case": offer and offer["case"],
        "earlier_text": offer and getattr(offer["record"], name),
    }


@require_safe
def find_diagnosis(request: HttpRequest, reference: str, number: int) -> HttpResponse:
    centre_id = _patient(request, reference, number).case.centre_id
    query = request.GET.get("words", "")[:MAX_QUERY]
    found, code = diagnoses.search(centre_id, query), diagnoses.normal_code(query)
    is_unlisted = code and not diagnoses.labels(centre_id, [code])
    context = {
        "found": found,
        "unlisted": code if is_unlisted and not diagnoses.has_own_list(centre_id) else "",
    }
    return render(request, "record/diagnoses.html", context)
