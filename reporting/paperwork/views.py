"""The pages. Forms are written through the API."""

import json
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import F
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_http_methods, require_safe

from accounts.models import User
from accounts.requests import actor
from accounts.roles import Permission
from audit.conflicts import Conflict
from dispatch.access import visible_case, visible_units
from dispatch.models import Patient
from dispatch.room.live import versioned

from . import (
    access,
    controls,
    for_pages,
    late_forms,
    merged,
    outstanding,
    prefill,
    printouts,
    rules,
    scans,
)
from .actions import late
from .local import Local, country_of
from .models import Form, Printout
from .papers.parts import remarks
from .rules import transport
from .rules.verdict import Finding, Verdict
from .sheet import Sheet

SMUR = "smur"
# Deadlines, the fleet and the centre's limits change with no event on the case.
STATE_SECONDS = 20
SIGN_LABELS: dict[str, Any] = {
    Form.Kind.REFUSAL: gettext_lazy("Record the refusal"),
    Form.Kind.ADMISSION: gettext_lazy("Issue the papers"),
    Form.Kind.WITHOUT_CONSENT: gettext_lazy("Sign the record"),
}


def _documents(user: User, **only: Any) -> Any:
    return access.visible_documents(user).filter(**only).order_by(F("replaced"), "pk")


@require_safe
def case_paperwork(request: HttpRequest, reference: str) -> HttpResponse:
    user = actor(request)
    case = visible_case(user, reference)
    local = Local(case.centre)
    patients = [
        (patient, _forms_of(user, patient, local))
        for patient in case.patients.all()
        # One who went back to another case is kept only for what was written here.
        if not patient.detached or patient.forms.exists()
    ]
    documents = _documents(user, case__in=merged.cases_with_earlier(case))
    context = {"case": case, "patients": patients, "documents": documents}
    return render(request, "paperwork/case.html", context)


def _forms_of(user: User, patient: Patient, local: Local) -> list[tuple[Form, str]]:
    people = merged.with_earlier(patient)
    kinds, stored = for_pages.readable(user, people)
    latest = merged.latest_of(people, stored)
    return [(latest.get(kind) or Form(kind=kind), local.title(kind)) for kind in kinds]


@require_safe
def patient_file(request: HttpRequest, reference: str, number: int) -> HttpResponse:
    """What a crew's phone keeps of a patient's forms."""
    user = actor(request)
    patient = get_object_or_404(visible_case(user, reference).patients, number=number)
    return JsonResponse(for_pages.file(user, patient))


def _patient(user: User, reference: str, number: int, kind: str) -> Patient:
    case = visible_case(user, reference)
    access.require(access.may_read(user, case, kind))
    patient: Patient = get_object_or_404(case.patients, number=number)
    return patient


def _form_context(user: User, patient: Patient, kind: str) -> dict[str, Any]:
    case, file = patient.case, for_pages.file(user, patient)
    if kind not in file["kinds"]:
        raise Http404
    form = prefill.current(user, patient, kind)
    sheet = Sheet(form)
    verdict = rules.judge(sheet)
    writes = access.may_write(user, case, kind)
    engagements = case.engagements.filter(ended_at=None, unit__in=visible_units(user))
    can_ask = writes and SMUR in case.book.resources
    people = merged.with_earlier(patient)
    return {
        "case": case,
        "patient": patient,
        "form": form,
        "title": sheet.local.title(kind),
        "sheet": sheet,
        "verdict": verdict,
        **_conclusions(sheet, verdict, writes),
        "words": sheet.local.words(),
        "file": json.dumps(file),
        "writes": writes,
        "summary": sheet.sections() if form.signed_at or not writes else [],
        "documents": _documents(user, form__patient__in=people, form__kind=kind),
        "engagement": engagements.first() if can_ask else None,
        "smur_request": case.reports.filter(resource=SMUR).last(),
    }


def _conclusions(sheet: Sheet, verdict: Verdict, writes: bool) -> dict[str, Any]:
    """Less those that the page of someone who writes the form works out for itself."""
    findings = verdict.findings
    if writes and sheet.form.kind == Form.Kind.REFUSAL:
        findings = []
    elif verdict.alarms and not writes:
        findings = [Finding(_("Warning signs"), verdict.alarms, "bad"), *findings]
    known = set(map(str, (for_pages.PROBLEMS | transport.PROBLEMS).values()))
    return {
        "findings": [*findings, *remarks(sheet, verdict)],
        "advice": [text for text in verdict.advice if text != sheet.local.word("cannot_refuse")],
        "problems": {name: text for name, text in verdict.problems.items() if text not in known},
    }


@require_safe
def form_page(request: HttpRequest, reference: str, number: int, kind: str) -> HttpResponse:
    user = actor(request)
    context = _form_context(user, _patient(user, reference, number, kind), kind)
    context["sections"] = controls.sections(context["sheet"]) if context["writes"] else []
    context["rules"] = for_pages.rules(user, context["sheet"])
    context["sign_label"] = SIGN_LABELS.get(kind) or _("Sign the bilan")
    context["scan_limit"] = scans.MAX_MB
    return render(request, "paperwork/form.html", context)


@require_safe
def form_state(request: HttpRequest, reference: str, number: int, kind: str) -> HttpResponse:
    """Judging a form takes some forty queries, which are spared while its case has no new event."""
    user, now = actor(request), int(timezone.now().timestamp())
    patient = _patient(user, reference, number, kind)
    stamp, shown = merged.stamp(merged.going_on(patient).case), request.GET.get("version", "")
    if shown in (f"{stamp}.{now - age}" for age in range(STATE_SECONDS)):
        return versioned(HttpResponse(status=204), shown)
    html = render_to_string("paperwork/state.html", _form_context(user, patient, kind))
    return versioned(HttpResponse(html), f"{stamp}.{now}")


@require_safe
def overview(request: HttpRequest) -> HttpResponse:
    """What is outstanding in the centre, and the papers for an outage."""
    user = actor(request)
    user.require(Permission.SEE_ALL_CASES)
    forms = access.visible_forms(user)
    unsigned = forms.filter(signed_at=None, started_at__gte=timezone.now() - outstanding.RECENT)
    unsigned = (
        merged.not_continued(unsigned)
        .exclude(kind=Form.Kind.ADMISSION)
        .select_related("case", "patient")
    )
    ready = printouts.up_to_date(user.centre)
    context = {
        "deadlines": outstanding.unmet(forms),
        "has_admissions": Form.Kind.ADMISSION in country_of(user.centre.phone_region).forms,
        "unsigned": unsigned.defer("values", "signatures"),
        "documents": _documents(user, due_at__isnull=False)[:100],
        "printouts": [(kind, ready.get(kind)) for kind in Printout.Kind],
    }
    return render(request, "paperwork/overview.html", context)


@require_safe
def printout(request: HttpRequest, kind: str) -> HttpResponse:
    user = actor(request)
    user.require(Permission.SEE_ALL_CASES)
    if kind not in Printout.Kind.values:
        raise Http404
    found = printouts.up_to_date(user.centre).get(kind)
    if not found or not found.content:
        return redirect("paperwork")
    response = HttpResponse(bytes(found.content), "application/pdf")
    name = f"{user.centre.code}-{kind}.pdf"
    response["Content-Disposition"] = content_disposition_header(True, name) or ""
    return response


@require_http_methods(["GET", "HEAD", "POST"])
def late_entry(request: HttpRequest) -> HttpResponse:
    user = actor(request)
    user.require(Permission.WORK_CASES)
    data = request.POST if request.method == "POST" else None
    try:
        sheet = late_forms.CallSheet(user.centre, data)
    except Conflict as conflict:
        return render(request, "refusal.html", {"message": conflict}, status=409)
    missions = late_forms.Missions(data, form_kwargs={"centre": user.centre})
    if sheet.is_valid() and missions.is_valid():
        values = sheet.cleaned_data
        try:
            return redirect(
                late.enter(user, values["key"], values, [m for m in missions.cleaned_data if m])
            )
        except ValidationError as error:
            sheet.add_error(None, error.messages)
        except Conflict as conflict:
            sheet.add_error(None, str(conflict))
    context = {"sheet": sheet, "missions": missions}
    return render(request, "paperwork/late.html", context, status=200 if data is None else 400)
