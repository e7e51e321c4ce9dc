"""Ask people to take practice calls, and take that back."""

from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.roles import Permission
from audit.locks import lock
from protocols.models import Amendment
from reporting.practice import access, catalogue
from reporting.practice.models import Assignment


@transaction.atomic
def assign(
    actor: User, people: Sequence[User], calls: Sequence[str], amendment: Amendment | None = None
) -> list[Assignment]:
    """Returns those that are new: a call that already waits for someone is not doubled."""
    actor.require(Permission.OVERSEE_RECORDS, amendment.centre_id if amendment else None)
    if not (people and calls):
        raise ValidationError(_("Choose at least one person and one call."))
    if not set(people) <= set(access.trainees(actor.centre_id)):
        raise ValidationError(_("Choose people of your centre who take calls or edit protocols."))
    for call in calls:
        catalogue.playable(actor.centre, amendment, call)
    lock(f"practice:{actor.centre_id}")
    waiting = Assignment.objects.filter(trainee__in=people, amendment=amendment, met_by=None)
    known = set(waiting.values_list("trainee", "call"))
    shared = {"amendment": amendment, "assigned_by": actor, "assigned_at": timezone.now()}
    return Assignment.objects.bulk_create(
        Assignment(trainee=person, call=call, **shared)
        for person in dict.fromkeys(people)
        for call in dict.fromkeys(calls)
        if (person.pk, call) not in known
    )


def withdraw(actor: User, assignment: Assignment) -> None:
    actor.require(Permission.OVERSEE_RECORDS, assignment.trainee.centre_id)
    Assignment.objects.filter(pk=assignment.pk, met_by=None).delete()
