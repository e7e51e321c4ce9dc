from django import template

from accounts.models import User
from reporting.reviews.access import unread_reviews

register = template.Library()


@register.filter
def unread_count(user: User) -> int:
    return unread_reviews(user).count()
