"""A trainee's pages: the calls to take, past attempts and the debrief."""

from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from accounts.requests import actor
from protocols.candidates import candidate_of
from protocols.editor.pages import telling_refusals
from protocols.engine.rulebook import Rulebook
from protocols.models import Amendment
from reporting.reviews.views import page_of

from . import access, caller, catalogue, progress
from .actions import attempts
from .debrief import Debrief
from .models import Assignment, Attempt


def row_id(text: str) -> int:
    if not (text.isascii() and text.isdecimal() and len(text) < 19):
        raise Http404
    return int(text)


def chosen_draft(request: HttpRequest) -> Amendment | None:
    """It may have been published or discarded since the page was drawn. The actions say so."""
    user, chosen = actor(request), request.POST.get("draft") or request.GET.get("draft")
    if not chosen:
        return None
    found: Amendment = get_object_or_404(Amendment, centre=user.centre_id, pk=row_id(chosen))
    return found


def rulebook_choice(request: HttpRequest) -> tuple[Rulebook | None, Amendment | None]:
    """No rulebook if it cannot be played, and the page then says why."""
    draft, book = chosen_draft(request), None
    with telling_refusals(request):
        access.check_draft(actor(request), draft)
        book = catalogue.book_of(actor(request).centre, draft)
    return book, draft


@require_safe
def calls(request: HttpRequest) -> HttpResponse:
    user = access.check_trainee(actor(request))
    book, draft = rulebook_choice(request)
    assigned = progress.assigned_to(user)
    offers = progress.offered_to(user, book, draft) if book else []
    context = {
        "draft": draft,
        "drafts": access.playable_drafts(user),
        "assigned": assigned,
        "unfinished": progress.unfinished(user),
        "offers": offers,
        "suggested": next(iter(assigned + progress.worth_taking(offers)), None),
    }
    return render(request, "practice/calls.html", context)


@require_POST
def start(request: HttpRequest) -> HttpResponse:
    user = access.check_trainee(actor(request))
    with telling_refusals(request):
        return redirect(attempts.start(user, request.POST.get("call", ""), chosen_draft(request)))
    return redirect("practice")


def attempts_page(
    request: HttpRequest, title: object, found: QuerySet[Attempt], waiting: QuerySet[Assignment]
) -> HttpResponse:
    scripts = catalogue.every_call(actor(request).centre)
    finished = found.exclude(ended_at=None).select_related("trainee").order_by("-ended_at", "-pk")
    waiting = waiting.filter(call__in=scripts).select_related("trainee", "amendment")
    context = {
        "title": title,
        "page": page_of(request, finished),
        "waiting": [(assignment, scripts[assignment.call]) for assignment in waiting],
    }
    return render(request, "practice/attempts.html", context)


@require_safe
def mine(request: HttpRequest) -> HttpResponse:
    user = actor(request)
    return attempts_page(
        request, user.full_name, access.own_attempts(user), Assignment.objects.none()
    )


@require_safe
def debrief(request: HttpRequest, pk: int) -> HttpResponse:
    user = actor(request)
    attempt = get_object_or_404(access.visible_attempts(user), pk=pk)
    is_own = attempt.trainee_id == user.pk
    if not attempt.ended_at:
        return redirect(attempt if is_own else "practice-progress")
    draft = access.playable_drafts(user).filter(pk=attempt.amendment_id or 0).first()
    context = {
        "attempt": attempt,
        "book": attempt.book,
        "debrief": Debrief(attempt),
        "opening": caller.opening(attempt.truth),
        "is_own": is_own,
        "draft": draft,
        "draft_has_changed": draft and candidate_of(draft).fingerprint != attempt.draft_copy_id,
        "next": is_own and progress.next_call(attempt, draft),
    }
    return render(request, "practice/debrief.html", context)
