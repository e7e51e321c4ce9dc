"""Which cases and units a person may see."""

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404

from accounts.models import User
from accounts.roles import Permission

from .models import Case, Engagement, Unit


def visible_cases(user: User) -> QuerySet[Case]:
    if Permission.SEE_ALL_CASES in user.permissions:
        return Case.objects.filter(centre_id=user.centre_id)
    user.require(Permission.SEE_ENGAGED_CASES)
    engagements = Engagement.objects.filter(unit__in=visible_units(user))
    return Case.objects.filter(pk__in=engagements.values("case"))


def visible_units(user: User) -> QuerySet[Unit]:
    if Permission.SEE_ALL_CASES in user.permissions:
        return Unit.objects.filter(centre_id=user.centre_id)
    return own_units(user)


def own_units(user: User) -> QuerySet[Unit]:
    user.require(Permission.SEE_ENGAGED_CASES)
    return Unit.objects.filter(centre_id=user.centre_id, crew__contains=[user.pk])


def visible_case(user: User, reference: str) -> Case:
    """Another centre's case is not found, just like one that does not exist."""
    return get_object_or_404(visible_cases(user), reference=reference.upper())
