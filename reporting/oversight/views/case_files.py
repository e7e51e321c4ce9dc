"""A case's files and legal holds."""

from collections.abc import Callable
from functools import partial

from django import forms
from django.core.exceptions import BadRequest
from django.db.models import F
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import content_disposition_header
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods, require_safe

from accounts.requests import actor
from accounts.roles import Permission
from audit.conflicts import Conflict
from dispatch.access import visible_case
from dispatch.models import MAX_REASON, Case
from reporting.oversight import retention
from reporting.oversight.case_file import issuing

from .submitting import performed


class IssueForm(forms.Form):
    recipient = forms.CharField(label=_("Issued to"), max_length=MAX_REASON)
    patient = forms.IntegerField(label=_("Covers"), required=False, min_value=1, max_value=32_767)


class HoldForm(forms.Form):
    reason = forms.CharField(label=_("Reason"), max_length=MAX_REASON)


class ReleaseForm(HoldForm):
    pk = forms.IntegerField()


FORMS: dict[str, tuple[type[forms.Form], Callable[..., object]]] = {
    "issue": (IssueForm, issuing.issue),
    "hold": (HoldForm, retention.place_hold),
    "release": (ReleaseForm, retention.release_hold),
}


def _case(request: HttpRequest, reference: str) -> Case:
    actor(request).require(Permission.OVERSEE_RECORDS)
    return visible_case(actor(request), reference)


@require_http_methods(["GET", "HEAD", "POST"])
def page(request: HttpRequest, reference: str) -> HttpResponse:
    case, form = _case(request, reference), None
    if request.method == "POST":
        if request.POST.get("form") not in FORMS:
            raise BadRequest
        shape, action = FORMS[request.POST["form"]]
        form = shape(request.POST)
        if performed(form, partial(action, actor(request), case)):
            return redirect("case-files", case.reference)
    issued = case.case_files.select_related("patient", "issued_by").reverse()
    files = [(f, issuing.is_sealed(f)) for f in issued.annotate(left_out=F("file__left_out"))]
    context = {
        "case": case,
        "form": form,
        "refused": request.POST.get("form"),
        "files": files,
        "holds": case.holds.select_related("placed_by", "released_by").reverse(),
    }
    return render(request, "oversight/case_files.html", context, status=400 if form else 200)


@require_safe
def download(request: HttpRequest, reference: str, pk: int) -> HttpResponse:
    return _send(request, reference, pk, issuing.archive, "zip")


@require_safe
def read(request: HttpRequest, reference: str, pk: int) -> HttpResponse:
    return _send(request, reference, pk, issuing.printed, "pdf")


def _send(
    request: HttpRequest, reference: str, pk: int, content: Callable[..., bytes], kind: str
) -> HttpResponse:
    file = get_object_or_404(_case(request, reference).case_files, pk=pk)
    try:
        response = HttpResponse(content(actor(request), file), f"application/{kind}")
    except Conflict as conflict:
        return render(request, "refusal.html", {"message": conflict}, status=409)
    response["Content-Disposition"] = str(content_disposition_header(True, f"{file}.{kind}"))
    return response
