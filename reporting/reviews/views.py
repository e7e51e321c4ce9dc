"""The queue, the review form, finished reviews and the centre's policy."""

from typing import Any

from django.core.exceptions import BadRequest
from django.core.paginator import Page, Paginator
from django.db.models import Count, Q, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from accounts.models import User
from accounts.requests import actor
from accounts.roles import Permission
from audit.conflicts import Conflict
from dispatch.access import visible_case
from dispatch.models import Case
from protocols.editions import rulebook_in_force

from . import actions, examples, policies, queue, rules
from .access import own_reviews, unread_reviews, visible_reviews
from .forms import ExampleForm, PolicyForm, QueueFilter, ReplyForm, ReviewForm
from .models import ALWAYS, Reason, Review

PAGE = 50
read_or_write = require_http_methods(["GET", "HEAD", "POST"])


def reviewer(request: HttpRequest) -> User:
    user = actor(request)
    user.require(Permission.OVERSEE_RECORDS)
    return user


def page_of(request: HttpRequest, rows: QuerySet[Any]) -> Page[Any]:
    return Paginator(rows, PAGE).get_page(request.GET.get("page"))


def _posted(request: HttpRequest) -> Any:
    return request.POST if request.method == "POST" else None


@require_safe
def queue_page(request: HttpRequest) -> HttpResponse:
    user = reviewer(request)
    form = QueueFilter(request.GET)
    if not form.is_valid():
        raise BadRequest
    entries = queue.owed(user.centre_id)
    counts = entries.aggregate(
        all=Count("*"), **{r.value: Count("pk", filter=Q(reasons__contains=[r])) for r in Reason}
    )
    if chosen := form.cleaned_data["reason"]:
        entries = entries.filter(reasons__contains=[chosen])
    parts = ("call_taker", "case__calls", "case__decisions")
    page = page_of(request, entries.prefetch_related(*parts))
    context = {
        "page": page,
        "own": [entry.case for entry in page if user.pk in rules.people(entry.case)],
        "total": counts["all"],
        "reasons": [(reason, counts[reason]) for reason in Reason],
        "chosen": chosen,
        "grave": [str(reason.label) for reason in ALWAYS],
    }
    return render(request, "reviews/queue.html", context)


@require_safe
def finished(request: HttpRequest) -> HttpResponse:
    return _list(request, visible_reviews(reviewer(request)), _("Finished reviews"))


@require_safe
def mine(request: HttpRequest) -> HttpResponse:
    user = actor(request)
    user.require(Permission.WORK_CASES)
    return _list(request, own_reviews(user), _("Reviews of my calls"))


def _list(request: HttpRequest, reviews: QuerySet[Review], title: str) -> HttpResponse:
    parts = ("case", "decision", "call_taker", "reviewed_by", "replies")
    page = page_of(request, reviews.order_by("-pk").prefetch_related(*parts))
    return render(request, "reviews/list.html", {"page": page, "title": title})


@read_or_write
def reviewing(request: HttpRequest, reference: str) -> HttpResponse:
    user = reviewer(request)
    case = rules.with_record(Case.objects.all()).get(pk=visible_case(user, reference).pk)
    people = User.objects.in_bulk(rules.people(case))
    named = {people[pk].username: people[pk] for pk in rules.people(case)}
    person = named.get(request.GET.get("of") or next(iter(named), ""))
    if not named:
        message = _("Nobody has taken this call, so there is nothing to review.")
        return render(request, "refusal.html", {"message": message}, status=409)
    if person is None:
        raise Http404
    found = queue.findings(case, person.pk)
    earlier = [review for review in case.reviews.all() if review.call_taker == person]
    context = {
        "case": case,
        "person": person,
        "others": [other for other in named.values() if other != person],
        "reasons": [Reason(reason).label for reason in queue.reasons_in(found)],
        "repeats": list(dict.fromkeys(finding.repeat for finding in found if finding.repeat)),
        "earlier": earlier,
    }
    try:
        actions.check_reviewer(user, case)
    except Conflict as conflict:
        status = 409 if request.method == "POST" else 200
        context |= {"form": None, "refusal": conflict}
        return render(request, "reviews/reviewing.html", context, status=status)

    # The marks belong to the checklist that was on the page, even if it has been edited since.
    shown = request.POST.get("policy", "")[:9]
    policy = policies.in_force(user.centre_id)
    if shown.isdecimal():
        policy = policies.numbered(user.centre_id, int(shown))
    flagged = next((finding.decision.pk for finding in found if finding.decision), None)
    form = ReviewForm(_posted(request), case, person, policy, seen=len(earlier), decision=flagged)
    if review := form.attempt(user):
        return redirect(review)
    context["form"] = form
    return render(request, "reviews/reviewing.html", context, status=400 if form.errors else 200)


@read_or_write
def review_page(request: HttpRequest, pk: int) -> HttpResponse:
    user = actor(request)
    review = get_object_or_404(visible_reviews(user), pk=pk)
    is_example = "example" in request.POST
    form = ReplyForm(None if is_example else _posted(request), review)
    example = ExampleForm(request.POST if is_example else None, review)
    if form.attempt(user) or example.attempt(user):
        return redirect(review)
    context = {
        "review": review,
        "case": visible_case(user, review.case.reference),
        "replies": review.replies.select_related("written_by"),
        "unread": unread_reviews(user).filter(pk=pk).exists(),
        "newer": review.case.reviews.filter(call_taker=review.call_taker, pk__gt=pk).last(),
        "form": form,
        "example_form": example,
        "drafted": examples.drafted(review),
    }
    status = 400 if form.errors or example.errors else 200
    return render(request, "reviews/review.html", context, status=status)


@read_or_write
def policy_page(request: HttpRequest) -> HttpResponse:
    user = reviewer(request)
    policy = policies.in_force(user.centre_id)
    form = PolicyForm(_posted(request), policy, rulebook_in_force(user.centre_id))
    if form.attempt(user):
        return redirect("review-policy")
    context = {"form": form, "policy": policy}
    return render(request, "reviews/policy.html", context, status=400 if form.errors else 200)
