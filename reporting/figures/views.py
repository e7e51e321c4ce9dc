"""The dashboard, the cases behind a figure, and their export."""

from django.db.models import Max
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import render
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from dispatch.access import log_export
from dispatch.models import Case
from reporting.reviews.views import page_of, reviewer

from . import exports, spreadsheets, upkeep
from .charts import Charts
from .forms import Detail, Selection
from .groups import GROUPS, TIMES
from .summary import summarise

FORMATS = {
    "csv": (spreadsheets.as_csv, "text/csv; charset=utf-8"),
    "xlsx": (spreadsheets.as_xlsx, spreadsheets.XLSX_TYPE),
}


@require_safe
def dashboard(request: HttpRequest) -> HttpResponse:
    centre = reviewer(request).centre
    form = Selection(centre, request.GET)
    context = {
        "form": form,
        "backlog": upkeep.backlog(centre),
        "charts": Charts(form, summarise(form.figures())) if form.is_valid() else None,
    }
    return render(request, "figures/dashboard.html", context, status=400 if form.errors else 200)


@require_safe
def cases(request: HttpRequest) -> HttpResponse:
    form = Detail(reviewer(request).centre, request.GET)
    if not form.is_valid():
        return refuse_form(request, form)
    group = GROUPS.get(form.cleaned_data["group"])
    time = group.time if group and group.time else "to_decision"
    found = form.figures().prefetch_related("case__reviews__decision", "call_taker")
    page = page_of(request, found)
    context = {
        "form": form,
        "title": group.label if group else _("Cases"),
        "time": TIMES[time],
        "page": page,
        "rows": [(figures, getattr(figures, time)) for figures in page],
    }
    return render(request, "figures/cases.html", context)


@require_safe
def export(request: HttpRequest, kind: str) -> HttpResponseBase:
    user = reviewer(request)
    centre = user.centre
    if kind not in FORMATS:
        raise Http404
    form = Detail(centre, request.GET)
    if not form.is_valid():
        return refuse_form(request, form)
    figures, identities = form.figures(), request.GET.get("identities") == "on"
    if kind == "xlsx" and figures.count() > spreadsheets.MAX_XLSX_ROWS:
        message = _("A workbook holds at most %(limit)s cases. Shorten the period, or choose CSV.")
        return _refuse(request, message % {"limit": spreadsheets.MAX_XLSX_ROWS})
    # A case opened once the export is logged must not slip into it.
    figures = figures.filter(pk__lte=figures.aggregate(last=Max("pk", default=0))["last"])
    log_export(user, Case.objects.filter(pk__in=figures.values("pk")), request.get_full_path())
    write, content_type = FORMATS[kind]
    pieces = write(exports.header(identities), exports.rows(figures, centre.zone, identities))
    name = f"{centre.code}-{form.asked['start']}-{form.asked['end']}.{kind}"
    return StreamingHttpResponse(
        exports.in_language(get_language(), pieces),
        content_type=content_type,
        headers={"Content-Disposition": f'attachment; filename="{name}"'},
    )


def refuse_form(request: HttpRequest, form: Selection) -> HttpResponse:
    problems = (f"{field.label}: {error}" for field in form for error in field.errors)
    return _refuse(request, " ".join(problems))


def _refuse(request: HttpRequest, message: str) -> HttpResponse:
    return render(request, "refusal.html", {"message": message}, status=400)
