"""The page on which an amendment is weighed: its difference, its replay, and the decision."""

from datetime import timedelta
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from accounts.requests import actor
from audit.conflicts import Conflict
from protocols.access import visible_amendment, visible_amendments
from protocols.actions.review import send_back
from protocols.actions.states import steps_for
from protocols.candidates import Candidate, candidate_of, overtaken
from protocols.editions import latest_edition
from protocols.editor.difference import Difference
from protocols.editor.pages import (
    declined,
    findings,
    sign_offs_lost,
    telling_refusals,
    whole_number,
)
from protocols.models import Amendment

from . import actions
from .models import Replay
from .report import less_help, report, under_triaged_calls

STALLED_AFTER = timedelta(seconds=20)


@require_http_methods(["GET", "HEAD", "POST"])
def review(request: HttpRequest, pk: int) -> HttpResponse:
    user = actor(request)
    amendment = visible_amendment(user, pk)
    if request.method == "POST":
        with telling_refusals(request):
            _decide(request, amendment)
            return redirect(amendment)

    candidate = candidate_of(amendment)
    context = {
        **_replay(request, amendment, candidate),
        "may": steps_for(user, amendment),
        "is_author": user.pk in amendment.author_ids,
        "difference": Difference(candidate.old, candidate.book, candidate.contents),
        "declined": declined(amendment, candidate),
        "sign_offs_lost": sign_offs_lost(amendment, candidate),
        "findings": findings(candidate, amendment),
        "is_overtaken": bool(overtaken(amendment)),
        "rivals": visible_amendments(user)
        .filter(
            state=Amendment.State.SCHEDULED,
            all_drafts__number__in=candidate.contents,
            all_drafts__dropped=False,
        )
        .distinct(),
        "typed": {name: request.POST.get(name, "") for name in ("reason", "at")},
    }
    return render(request, "replay/review.html", context)


def _decide(request: HttpRequest, amendment: Amendment) -> None:
    user, asked = actor(request), request.POST
    reason = asked.get("reason", "")
    if "send_back" in asked:
        send_back(user, amendment, reason)
        return
    replay = whole_number(asked, "replay")
    # Before a first rulebook there has been no call to replay.
    if replay is None and "unreplayed" not in asked and latest_edition(user.centre_id):
        raise ValidationError(_("Replay past calls first, or tick that you publish without that."))
    at = forms.DateTimeField(required=False).clean(asked.get("at"))
    actions.publish(user, amendment, reason, at, asked.get("seen", ""), replay)
    if not at:
        messages.success(request, _("Published. New calls use it; calls in progress keep theirs."))


@require_http_methods(["GET", "HEAD", "POST"])
def replay(request: HttpRequest, pk: int) -> HttpResponse:
    """The replay's part of the page, which its script asks for until it has ended."""
    amendment = visible_amendment(actor(request), pk)
    refusal = ""
    if request.method == "POST":
        try:
            days = min(whole_number(request.POST, "days") or 0, actions.MAX_DAYS)
            actions.start_replay(actor(request), amendment, days)
        except Conflict as conflict:
            refusal = str(conflict)
    context = _replay(request, amendment, candidate_of(amendment))
    return render(request, "replay/panel.html", context | {"refusal": refusal})


def _replay(request: HttpRequest, amendment: Amendment, candidate: Candidate) -> dict[str, Any]:
    latest = actions.replays_of(amendment).last() if amendment.is_undecided else None
    current = latest if latest and latest.fingerprint == candidate.fingerprint else None
    done = current if current and current.state == Replay.State.DONE else None
    figures = done.figures if done else amendment.replay
    context = {
        "amendment": amendment,
        "candidate": candidate,
        "replay": current,
        "outdated": latest and not current,
        "stalled": current and timezone.now() - current.advanced_at > STALLED_AFTER,
        "report": figures and report(candidate, figures),
        "under_triaged": figures and under_triaged_calls(actor(request), figures["id"]),
        "refusal": "",
    }
    page = request.GET.get("page", "")
    return context | {"less": figures and less_help(actor(request), candidate, figures["id"], page)}
