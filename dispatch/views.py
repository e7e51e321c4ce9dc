"""The case list and the case page."""

from django.core.exceptions import BadRequest, ValidationError
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from accounts.requests import actor
from accounts.roles import Permission
from audit import trail
from audit.conflicts import Conflict

from . import search
from .access import visible_case, visible_cases
from .account import account_of
from .actions import cases
from .forms import FORMS, CaseForm, SearchForm
from .models import Case
from .repeats import attached
from .timeline import runs

PAGE = 50


@require_safe
def case_list(request: HttpRequest) -> HttpResponse:
    user = actor(request)
    found = visible_cases(user)
    form = SearchForm(request.GET, user.centre.zone)
    page, similar, period = [], [], None
    if form.is_valid():
        asked = form.cleaned_data
        if before := asked.pop("before"):
            last = found.filter(pk=before).values_list("opened_at", flat=True).first()
            older = Q(opened_at__lte=last) & ~Q(opened_at=last, pk__gte=before)
            found = found.filter(older if last else Q(pk__lt=before))
        found = found.order_by("-opened_at", "-pk")
        exact = search.matching(found, user.centre.phone_region, **asked, enough=PAGE + 1)
        page = list(exact.prefetch_related("patients")[: PAGE + 1])
        if len(page) <= PAGE and not before:
            alike = search.resembling(found, **asked, enough=PAGE)
            similar = list(alike.prefetch_related("patients")[:PAGE])
        if period := asked["period"]:
            search.log_dated(user, page[:PAGE] + similar, asked["q"], period)
    context = {
        "form": form,
        "cases": page[:PAGE],
        "similar": similar,
        "period": period,
        "older": page[PAGE - 1].pk if len(page) > PAGE else None,
    }
    return render(request, "dispatch/case_list.html", context)


@require_POST
def new_call(request: HttpRequest) -> HttpResponse:
    try:
        case = cases.open_case(actor(request))
    except Conflict as conflict:
        return render(request, "refusal.html", {"message": conflict}, status=409)
    return redirect("console", case.reference)


@require_http_methods(["GET", "HEAD", "POST"])
def case_page(request: HttpRequest, reference: str) -> HttpResponse:
    user = actor(request)
    case = visible_case(user, reference)
    if request.method != "POST":
        return _render_case(request, case, {})

    user.require(Permission.WORK_CASES)
    name = request.POST.get("form", "")
    if name not in FORMS:
        raise BadRequest
    form = FORMS[name](case, request.POST.copy(), prefix=name)
    if form.is_valid():
        try:
            form.perform(user)
        except ValidationError as error:
            form.add_error(None, error)
        except Conflict as conflict:
            form.add_error(None, str(conflict))
        else:
            if name == "requalify":
                console = reverse("console", args=[case.reference])
                return redirect(f"{console}?patient={form.cleaned_data['patient']}")
            return redirect(case)
    return _render_case(request, visible_case(user, reference), {name: form})


def _render_case(request: HttpRequest, case: Case, refused: dict[str, CaseForm]) -> HttpResponse:
    events = list(trail.events(case.audit_subject))
    revision = events[-1].sequence if events else 0
    names = ["note", "requalify", "close"] if case.is_open else ["note", "reopen"]
    forms = {name: FORMS[name](case, prefix=name, initial={"revision": revision}) for name in names}
    if "close" in refused:
        # The page now shows the case as it stands, so a second try may go through.
        refused["close"].data["close-revision"] = revision  # type: ignore[index]
    context = {
        "case": case,
        "book": case.book,
        "account": account_of(case, actor(request)),
        "steps": runs.steps(case, events),
        "notes": case.notes.select_related("written_by"),
        "merges": attached(case),
        "merged": case.merged_into.filter(undone_at=None).first(),
        "forms": forms | refused,
    }
    return render(request, "dispatch/case.html", context, status=400 if refused else 200)
