"""Which reviews a person may read."""

from django.db.models import Exists, OuterRef, QuerySet

from accounts.models import User
from accounts.roles import Permission

from .models import Reply, Review


def visible_reviews(user: User) -> QuerySet[Review]:
    if Permission.OVERSEE_RECORDS in user.permissions:
        return Review.objects.filter(case__centre_id=user.centre_id)
    user.require(Permission.WORK_CASES)
    return own_reviews(user)


def own_reviews(user: User) -> QuerySet[Review]:
    return Review.objects.filter(call_taker=user, case__centre_id=user.centre_id)


def unread_reviews(user: User) -> QuerySet[Review]:
    answered = Reply.objects.filter(review=OuterRef("pk"), written_by=user)
    return own_reviews(user).filter(~Exists(answered))
