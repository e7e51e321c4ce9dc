"""Which drafts a person may see. Another centre's are not found."""

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404

from accounts.models import User
from accounts.roles import Permission

from .models import Amendment, Draft


def visible_amendments(user: User) -> QuerySet[Amendment]:
    user.require(Permission.EDIT_PROTOCOLS)
    return Amendment.objects.filter(centre_id=user.centre_id).select_related("centre")


def visible_amendment(user: User, pk: int) -> Amendment:
    return get_object_or_404(visible_amendments(user), pk=pk)


def visible_drafts(user: User) -> QuerySet[Draft]:
    drafts = Draft.objects.filter(amendment__in=visible_amendments(user), dropped=False)
    return drafts.select_related("amendment__centre")


def visible_draft(user: User, pk: int) -> Draft:
    return get_object_or_404(visible_drafts(user), pk=pk)
