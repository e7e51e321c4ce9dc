from django import template

from accounts.models import User
from audit import trail
from dispatch.models import Case, Decision
from reporting.reviews.access import unread_reviews

register = template.Library()


@register.filter
def unread_count(user: User) -> int:
    return unread_reviews(user).count()


@register.filter
def decisions_and_events(case: Case) -> list[tuple[Decision, int]]:
    events = trail.events(case.audit_subject).filter(code="decision.recorded")
    return list(zip(case.decisions.all(), events.values_list("sequence", flat=True), strict=False))
