"""The console of a practice call: the real one's screen, drawn from an attempt."""

from datetime import date, datetime
from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_safe

from accounts.requests import actor
from dispatch import phones
from dispatch.console import finding
from dispatch.console.screen import FIELDS, Triage, layout, screen
from protocols import wording
from protocols.engine.danger import dangers_in
from protocols.engine.drafts import FRAME
from protocols.engine.triage import evaluate
from protocols.progress import signatures

from . import caller
from .access import own_attempts
from .actions.attempts import keep_time
from .models import Attempt


def own_attempt(request: HttpRequest, pk: int) -> Attempt:
    attempt = get_object_or_404(own_attempts(actor(request)), pk=pk)
    attempt.trainee = actor(request)
    return attempt


def details_of(attempt: Attempt) -> dict[str, Any]:
    blank = {f"{part}.{name}": "" for part in FIELDS for name in FIELDS[part]}
    details = {**blank, **attempt.details}
    born = details["patient.birth_date"]
    return details | {"patient.birth_date": date.fromisoformat(born) if born else None}


def state_of(attempt: Attempt) -> dict[str, Any]:
    book, centre, details = attempt.book, attempt.trainee.centre, details_of(attempt)
    decision, proposed = attempt.decisions.last(), evaluate(book, attempt.answers).level
    known = [decision.level, decision.proposed_level] if decision else []
    triage = Triage(
        centre=centre,
        book=book,
        day=timezone.localdate(),
        details=details,
        answers=attempt.answers,
        dangers=dangers_in(book, details["case.complaint"]),
        decision=decision,
        card_starts=[(s["card"], datetime.fromisoformat(s["at"])) for s in attempt.card_starts],
        is_outgrown=book.rank(proposed) < min(map(book.rank, known), default=1),
    )
    notes = [
        {**note, "written_at": datetime.fromisoformat(note["at"]), "written_by": attempt.trainee}
        for note in reversed(attempt.notes)
    ]
    context = {"notes": notes, "merges": [], "rises": [], "has_place": details["case.address"]}
    shown = screen(triage, context)
    doubt = phones.warning(details["call.phone"], centre.phone_region)
    return shown | {
        "revision": attempt.revision,
        "seconds": attempt.elapsed,
        "closed": bool(attempt.ended_at),
        "doubts": {"call.phone": doubt} if doubt else {},
    }


@require_safe
def page(request: HttpRequest, pk: int) -> HttpResponse:
    attempt = own_attempt(request, pk)
    if attempt.ended_at:
        return redirect(attempt)
    user = attempt.trainee
    keep_time(user, attempt)
    context = {
        **layout(
            attempt.book,
            user.centre,
            bool(signatures(user.centre_id, attempt.book)[FRAME].sign_off),
        ),
        "attempt": attempt,
        "opening": caller.opening(attempt.truth),
        "state": state_of(attempt),
    }
    return render(request, "practice/console.html", context)


@require_safe
def state(request: HttpRequest, pk: int) -> HttpResponse:
    attempt = own_attempt(request, pk)
    keep_time(attempt.trainee, attempt)
    if request.GET.get("revision") == str(attempt.revision):
        return HttpResponse(status=204)
    return JsonResponse(state_of(attempt))


@require_safe
def search(request: HttpRequest, pk: int) -> HttpResponse:
    return finding.results(request, own_attempt(request, pk).book)


@require_safe
def matches(request: HttpRequest, pk: int) -> HttpResponse:
    attempt = own_attempt(request, pk)
    return finding.matches(request, attempt.book, attempt.answers)


@require_safe
def reply(request: HttpRequest, pk: int) -> HttpResponse:
    """The caller's answer to one question. The page holds none that has not been asked."""
    attempt, name = own_attempt(request, pk), request.GET.get("field", "")
    said = caller.reply(attempt.truth, attempt.trainee.centre.rulebook, name)
    entry = attempt.book.askable.get(name.partition(".")[2]) if said else None
    about = wording.text(entry.question or entry.label) if entry else ""
    return JsonResponse({**said._asdict(), "question": about} if said else {})
