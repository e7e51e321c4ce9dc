"""Which cases a person may see."""

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404

from accounts.models import User
from accounts.roles import Permission

from .models import Case


def visible_cases(user: User) -> QuerySet[Case]:
    if Permission.SEE_ALL_CASES in user.permissions:
        return Case.objects.filter(centre_id=user.centre_id)
    # A crew sees only the cases that its unit was engaged on, and Vigie engages no units.
    user.require(Permission.SEE_ENGAGED_CASES)
    return Case.objects.none()


def visible_case(user: User, reference: str) -> Case:
    """Another centre's case is not found, just like one that does not exist."""
    return get_object_or_404(visible_cases(user), reference=reference.upper())
