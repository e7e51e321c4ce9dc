"""The duty GP's page: the patients of their posts, in order of deadline."""

from datetime import timedelta

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils import timezone
from django.views.decorators.http import require_safe

from accounts.requests import actor
from dispatch.access import looks_at, own_posts, visible_referrals
from dispatch.fetching import with_parts
from dispatch.models import Case, Referral
from dispatch.posts import is_overtaken
from dispatch.story import Story

from .briefing import briefing, with_briefing
from .live import fragment

# So long, a patient who is no longer the post's stays at the foot of its list.
LINGERS = timedelta(hours=12)
# So long, one whom the room took back stays at its head: the GP may be on the way there.
WARNS = timedelta(minutes=30)


@require_safe
def page(request: HttpRequest) -> HttpResponse:
    own_posts(actor(request))
    return render(request, "duty/page.html")


@require_safe
def state(request: HttpRequest) -> HttpResponse:
    user, now = actor(request), timezone.now()
    posts = list(own_posts(user))
    found = visible_referrals(user).filter(post__in=posts)
    related = found.select_related("post", "patient", "case", "sent_by", "accepted_by", "ended_by")
    pending = sorted(related.filter(ended_at=None), key=lambda r: (r.due_at, r.pk))
    ended = list(related.filter(ended_at__gt=now - LINGERS).order_by("-ended_at"))
    withdrawn = [r for r in ended if r.state == Referral.State.WITHDRAWN]
    context = {
        "posts": posts,
        "cards": _cards(pending),
        "to_accept": sum(referral.is_waiting for referral in pending),
        "taken_back": [r for r in withdrawn if r.ended_at and r.ended_at > now - WARNS],
        "ended": ended,
    }
    return fragment(request, render_to_string("duty/list.html", context))


def _cards(referrals: list[Referral]) -> list[str]:
    found = Case.objects.filter(pk__in=[r.case_id for r in referrals]).select_related("centre")
    cases = {case.pk: case for case in with_parts(with_briefing(list(found)), "engagements")}
    looks_at(case.audit_subject for case in cases.values())
    return [_card(referral, cases[referral.case_id]) for referral in referrals]


def _card(referral: Referral, case: Case) -> str:
    """The case's other patients are not the GP's."""
    told = briefing(case)
    theirs = [n for n in told["standing_notes"] if n.patient_id in (None, referral.patient_id)]
    context = {
        "referral": referral,
        "story": Story(referral.patient, case),
        "standing_notes": theirs,
        "is_overdue": referral.due_at <= timezone.now(),
        "help_was_sent": any(not e.ended_at for e in case.engagements.all()),
        "is_overtaken": is_overtaken(case, referral),
        "modes": Referral.Mode.choices,
        "outcomes": Referral.Outcome.choices,
    }
    return render_to_string("duty/card.html", told | context)
