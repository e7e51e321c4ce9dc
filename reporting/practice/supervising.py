"""A supervisor's pages: progress, assigning calls, and making calls from examples."""

from django.contrib import messages
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST, require_safe

from accounts.models import User
from audit.conflicts import Conflict
from protocols import wording
from protocols.editor.pages import telling_refusals
from reporting.reviews.views import read_or_write, reviewer

from . import access, catalogue, examples, progress
from .actions import assignments, making
from .models import Assignment, MadeCall, Verdict
from .truth import misfit
from .views import attempts_page, row_id, rulebook_choice


def _waiting(user: User) -> QuerySet[Assignment]:
    return Assignment.objects.filter(trainee__centre=user.centre_id, met_by=None)


@require_safe
def overview(request: HttpRequest) -> HttpResponse:
    user = reviewer(request)
    attempts, waiting = access.visible_attempts(user), _waiting(user)
    people, calls = (progress.tallies(attempts, waiting, by) for by in ("trainee_id", "call"))
    staff = [p for p in access.trainees(user.centre_id) if p.pk in people or p.may["work_cases"]]
    scripts = catalogue.every_call(user.centre)
    context = {
        "verdicts": Verdict.labels,
        "people": [(person, people.get(person.pk, progress.Tally())) for person in staff],
        "calls": [(script, calls[key]) for key, script in scripts.items() if key in calls],
    }
    return render(request, "practice/progress.html", context)


@require_safe
def of_person(request: HttpRequest, pk: int) -> HttpResponse:
    user = reviewer(request)
    person = get_object_or_404(User, centre=user.centre_id, pk=pk)
    attempts = access.visible_attempts(user).filter(trainee=person)
    return attempts_page(request, person.full_name, attempts, _waiting(user).filter(trainee=person))


@require_safe
def of_call(request: HttpRequest, call: str) -> HttpResponse:
    user = reviewer(request)
    if (script := catalogue.every_call(user.centre).get(call)) is None:
        raise Http404
    attempts, waiting = access.visible_attempts(user), _waiting(user)
    title = wording.text(script.title)
    return attempts_page(request, title, attempts.filter(call=call), waiting.filter(call=call))


@read_or_write
def assign(request: HttpRequest) -> HttpResponse:
    user = reviewer(request)
    book, draft = rulebook_choice(request)
    staff = access.trainees(user.centre_id)
    calls = request.POST.getlist("call") or request.GET.getlist("call")
    people = list(staff.filter(pk__in=map(row_id, request.POST.getlist("person"))))
    if book and request.method == "POST":
        with telling_refusals(request):
            count = len(assignments.assign(user, people, calls, draft))
            message = ngettext("%(count)s call assigned.", "%(count)s calls assigned.", count)
            messages.success(request, message % {"count": count})
            return redirect("practice-progress")
    scripts = catalogue.calls_on(user.centre, draft).values()
    context = {
        "book": book,
        "draft": draft,
        "drafts": access.playable_drafts(user),
        "staff": staff,
        "scripts": [(script, misfit(book, script)) for script in scripts] if book else [],
        "chosen_people": people,
        "chosen_calls": calls,
    }
    return render(request, "practice/assign.html", context)


@require_POST
def withdraw(request: HttpRequest, pk: int) -> HttpResponse:
    user = reviewer(request)
    assignment = get_object_or_404(Assignment, trainee__centre=user.centre_id, pk=pk)
    assignments.withdraw(user, assignment)
    return redirect("practice-person", assignment.trainee_id)


@read_or_write
def make(request: HttpRequest) -> HttpResponse:
    user = reviewer(request)
    book, draft = rulebook_choice(request)
    found = examples.listed(book, draft) if book else []
    chosen, opening = request.POST.get("example"), request.POST.get("opening", "")
    lesson = request.POST.get("lesson", "")
    if book and request.method == "POST":
        with telling_refusals(request):
            if (line := next((one for one in found if one.key == chosen), None)) is None:
                raise Conflict("no_example", _("This example has changed. Choose it again."))
            call = making.make_call(user, line.protocol, line.example, opening, draft, lesson)
            messages.success(request, _("The call is on the list. You can assign it now."))
            query = {"call": call.script["key"], "draft": draft.pk if draft else ""}
            return redirect(reverse("practice-assign", query=query))
    query_text = request.GET.get("q", "")
    matching = examples.matching(book, found, query_text) if book else []
    shown = matching[: examples.MOST_SHOWN]
    made = MadeCall.objects.filter(centre=user.centre_id, is_retired=False)
    context = {
        "book": book,
        "draft": draft,
        "drafts": access.playable_drafts(user),
        "q": query_text,
        "examples": [examples.preview(book, line) for line in shown] if book else [],
        "left_out": max(len(matching) - examples.MOST_SHOWN, 0),
        "chosen": chosen,
        "opening": opening,
        "lesson": lesson,
        "max_lesson": making.MAX_LESSON,
        "max_opening": making.MAX_OPENING,
        "made": made.select_related("amendment", "made_by").order_by("-pk"),
    }
    return render(request, "practice/make.html", context)


@require_POST
def retire(request: HttpRequest, pk: int) -> HttpResponse:
    user = reviewer(request)
    making.retire(user, get_object_or_404(MadeCall, centre=user.centre_id, pk=pk))
    return redirect("practice-make")
