"""The pages. Forms are written through the API."""

import json
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Exists, OuterRef
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_http_methods, require_safe

from accounts.models import User
from accounts.requests import actor
from accounts.roles import Permission
from audit.conflicts import Conflict
from dispatch.access import visible_case, visible_units
from dispatch.room.live import fragment

from . import access, controls, late_forms, outstanding, prefill, printouts, rules
from .actions import documents, late
from .models import Document, Form, Printout
from .sheet import Sheet

SMUR = "smur"


def _documents(user: User, **only: Any) -> Any:
    replaced = Exists(Document.objects.filter(replaces=OuterRef("pk")))
    found = access.visible_documents(user).filter(**only).annotate(replaced=replaced)
    return found.order_by("replaced", "pk")


@require_safe
def case_paperwork(request: HttpRequest, reference: str) -> HttpResponse:
    user = actor(request)
    case = visible_case(user, reference)
    kinds = [kind for kind in Form.Kind.values if access.may_read(user, case, kind)]
    latest = {(form.patient_id, form.kind): form for form in case.forms.all()}
    patients = [
        (
            patient,
            [
                latest.get((patient.pk, k)) or Form(case=case, patient=patient, kind=k)
                for k in kinds
            ],
        )
        for patient in case.patients.all()
        # One who went back to another case is kept only for what was written here.
        if not patient.detached or any((patient.pk, kind) in latest for kind in kinds)
    ]
    context = {"case": case, "patients": patients, "documents": _documents(user, case=case)}
    return render(request, "paperwork/case.html", context)


def _form_context(user: User, reference: str, number: int, kind: str) -> dict[str, Any]:
    case = visible_case(user, reference)
    access.require(access.may_read(user, case, kind))
    # Read first: an older number on newer values does no harm, but the reverse would.
    revision = case.revision
    form = prefill.current(user, get_object_or_404(case.patients, number=number), kind)
    sheet = Sheet(form)
    state = {
        "revision": revision,
        "stage": [form.version, bool(form.signed_at)],
        "values": form.values,
        "safe": sheet.limits.safe_at(sheet.age),
    }
    writes = access.may_write(user, case, kind)
    engagements = case.engagements.filter(ended_at=None, unit__in=visible_units(user))
    can_ask = writes and SMUR in case.book.resources
    return {
        "case": case,
        "form": form,
        "sheet": sheet,
        "verdict": rules.judge(sheet),
        "state": json.dumps(state),
        "writes": writes,
        "editable": writes and not form.signed_at,
        "documents": _documents(user, form__patient=form.patient, form__kind=kind),
        "engagement": engagements.first() if can_ask else None,
        "smur_request": case.reports.filter(resource=SMUR).last(),
    }


@require_safe
def form_page(request: HttpRequest, reference: str, number: int, kind: str) -> HttpResponse:
    context = _form_context(actor(request), reference, number, kind)
    sheet = context["sheet"]
    context["sections"] = controls.sections(sheet) if context["editable"] else sheet.sections()
    context["scan_limit"] = documents.MAX_SCAN_MB
    return render(request, "paperwork/form.html", context)


@require_safe
def form_state(request: HttpRequest, reference: str, number: int, kind: str) -> HttpResponse:
    context = _form_context(actor(request), reference, number, kind)
    return fragment(request, render_to_string("paperwork/state.html", context))


@require_safe
def overview(request: HttpRequest) -> HttpResponse:
    """What is outstanding in the centre, and the papers for an outage."""
    user = actor(request)
    user.require(Permission.SEE_ALL_CASES)
    forms = access.visible_forms(user)
    unsigned = forms.filter(signed_at=None, started_at__gte=timezone.now() - outstanding.RECENT)
    unsigned = unsigned.exclude(kind=Form.Kind.ADMISSION).select_related("case", "patient")
    ready = printouts.up_to_date(user.centre)
    context = {
        "deadlines": outstanding.unmet(forms),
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
