"""Upload, preview, confirm. Until then the entries travel in the page, and nothing is stored."""

from typing import Any

from django import forms
from django.conf import settings
from django.core import signing
from django.core.exceptions import BadRequest, ValidationError
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop
from django.views.decorators.http import require_http_methods, require_safe

from accounts.models import User
from accounts.requests import actor
from accounts.roles import Permission
from audit.conflicts import Conflict
from dispatch.access import own_hospitals
from dispatch.models import Hospital
from protocols.tables.content import MAX_BYTES, MB, TableError
from reporting.figures.spreadsheets import as_csv
from reporting.outcomes import actions

from . import reading
from .matching import Match, match

# What is left of a request's limit for the entries.
MAX_CARRIED = (settings.DATA_UPLOAD_MAX_MEMORY_SIZE or 0) - 8192
COLUMNS = {
    "needed_level": gettext_lazy("Level needed"),
    "diagnosis": gettext_lazy("Diagnosis"),
    "code": gettext_lazy("ICD-10 code"),
    "fate": gettext_lazy("What became of the patient"),
    "arrest": gettext_lazy("Cardiac arrest"),
    "patient": gettext_lazy("Patient"),
    "family_name": gettext_lazy("Family name"),
    "birth_date": gettext_lazy("Date of birth"),
}


class UploadForm(forms.Form):
    hospital = forms.ModelChoiceField(Hospital.objects.none(), label=gettext_lazy("Hospital"))
    file = forms.FileField(label=gettext_lazy("Spreadsheet"))

    def __init__(self, hospitals: QuerySet[Hospital], data: Any = None, files: Any = None) -> None:
        only = hospitals[0] if len(hospitals) == 1 else None
        super().__init__(data, files, initial={"hospital": only}, label_suffix="")
        field: Any = self.fields["hospital"]
        field.queryset, field.empty_label = hospitals, _("Choose the hospital that sent it")


def _hospitals(user: User) -> QuerySet[Hospital]:
    if Permission.OVERSEE_RECORDS in user.permissions:
        return Hospital.objects.filter(centre_id=user.centre_id)
    return own_hospitals(user)


@require_http_methods(["GET", "HEAD", "POST"])
def page(request: HttpRequest) -> HttpResponse:
    user = actor(request)
    hospitals = _hospitals(user)
    form = UploadForm(hospitals)
    shown: dict[str, Any] = {"matches": [], "carried": "", "is_done": False}
    if "carried" in request.POST:
        shown |= _record(user, hospitals, request.POST["carried"])
    elif request.method == "POST":
        form = UploadForm(hospitals, request.POST, request.FILES)
        try:
            shown |= _preview(user, **form.cleaned_data) if form.is_valid() else {}
        except TableError as error:
            form.add_error("file", _(error.template) % error.params)
    limits = {"megabytes": MAX_BYTES // MB, "lines": reading.MAX_ENTRIES}
    context = {"form": form, "limits": limits, **shown, **_sorted(shown["matches"])}
    return render(request, "outcomes/import.html", context, status=400 if form.errors else 200)


def _preview(user: User, hospital: Hospital, file: Any) -> dict[str, Any]:
    data = file.read(MAX_BYTES + 1)
    entries, headings, passed_over = reading.read(data, file.name, user.centre.code)
    carried = signing.dumps([hospital.pk, file.name, entries], salt=_salt(user), compress=True)
    if len(carried) > MAX_CARRIED:
        raise TableError(gettext_noop("The file holds too much text to import at once. Split it."))
    return {
        "matches": match(user, hospital, entries),
        "carried": carried,
        "passed_over": passed_over,
        "is_unchecked": not {"family_name", "birth_date", "patient"} & headings.keys(),
        "hospital": hospital,
        "name": file.name,
        "headings": [(COLUMNS[field], heading) for field, heading in headings.items()],
    }


def _salt(user: User) -> str:
    return f"outcomes {user.pk}"


def _record(user: User, hospitals: QuerySet[Hospital], carried: str) -> dict[str, Any]:
    """Each line is a transaction of its own, so no case waits for the file. Safe to run twice."""
    try:
        pk, name, entries = signing.loads(carried, salt=_salt(user))
    except signing.BadSignature:
        raise BadRequest from None
    hospital = get_object_or_404(hospitals, pk=pk)
    matches = match(user, hospital, [reading.Entry(*entry) for entry in entries])
    for each in matches:
        if each.outcome and not each.is_known:
            line = actions.SheetLine(hospital, name, each.entry.line)
            try:
                actions.record_outcome(user, each.outcome.patient, each.values, line=line)
            except (Conflict, ValidationError) as refusal:
                each.outcome = None
                each.problem = " ".join(getattr(refusal, "messages", [str(refusal)]))
    return {"matches": matches, "is_done": True, "hospital": hospital, "name": name}


def _sorted(matches: list[Match]) -> dict[str, list[Match]]:
    return {
        "refused": [each for each in matches if each.problem],
        "known": [each for each in matches if each.is_known],
        "new": [each for each in matches if each.outcome and not each.is_known],
    }


@require_safe
def template(request: HttpRequest) -> HttpResponse:
    _hospitals(actor(request))
    header = [_("Reference"), *map(str, COLUMNS.values())]
    return HttpResponse(
        as_csv(header, []),
        content_type="text/csv; charset=utf-8",
        headers={"Content-Disposition": 'attachment; filename="outcomes.csv"'},
    )
