from django import template

from accounts.models import User
from dispatch.repeats import attached
from reporting.reviews.access import unread_reviews
from reporting.reviews.transcript import transcripts

register = template.Library()
register.filter(attached)
register.filter(transcripts)


@register.filter
def unread_count(user: User) -> int:
    return unread_reviews(user).count()
