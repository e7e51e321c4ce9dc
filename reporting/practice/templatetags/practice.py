from django import template

from accounts.models import User
from reporting.practice.access import open_assignments

register = template.Library()


@register.filter
def assigned_count(user: User) -> int:
    return open_assignments(user).count()


@register.filter
def minutes(seconds: float | None) -> str:
    if seconds is None:
        return "–"
    whole, rest = divmod(round(seconds), 60)
    return f"{whole} min {rest:02} s" if whole else f"{rest} s"
